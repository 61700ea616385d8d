import { take } from "../models/dataset.js";
import type { Predictions } from "../models/validation/metrics.js";
import { centered, dot, sum } from "../models/vectors.js";
import { Random } from "../stats/sampling/random.js";
import type { Splits } from "./folds.js";
import type { Labels } from "./labels.js";

/** Bootstrap resamples of the held-out rows, or of whole groups. Each gives, for every fold, places among its tests. */
export function* resamples({ folds, units }: Splits, count: number, seed: number): Generator<number[][]> {
  const random = new Random(seed);
  const distinct = [...new Set(units)];
  for (let round = 0; round < count; round++) {
    const draws = new Int32Array(units.length);
    for (const _ of distinct) draws[distinct[random.int(distinct.length)]]++;
    yield folds.map(({ test }) => {
      const places: number[] = [];
      for (let i = 0; i < test.length; i++) for (let n = draws[units[test[i]]]; n > 0; n--) places.push(i);
      return places;
    });
  }
}

/**
 * By how many standard errors the folds' predictions go with the labels. Unlike a score, it does not ask that they be
 * of the right size, which those of a model that overfits are not.
 */
export function skillOf(predicted: readonly Predictions[], { folds, units }: Splits, labels: Labels): number {
  const agreements = new Float64Array(units.length);
  for (const [fold, { test }] of folds.entries()) {
    const { values, probabilities } = predicted[fold];
    const target = take(labels.target, test);
    const pairs = probabilities?.map((shares, label) => [shares, target.map((own) => Number(own === label))]);
    for (const pair of pairs ?? [[values, target]]) {
      const [guess, truth] = pair.map(centered);
      for (const [i, row] of test.entries()) agreements[units[row]] += guess[i] * truth[i];
    }
  }
  return sum(agreements) / Math.sqrt(dot(agreements, agreements));
}
