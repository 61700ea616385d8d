import { isNoise } from "../moments/moments.js";
import { countBelow } from "../search.js";
import { combine } from "./distribution.js";
import type { Quantiles } from "./quantiles.js";
import { Ranking } from "./ranking.js";

/** In normal data: the median absolute deviation over the standard one, and the standard one over the mean absolute. */
const MAD_PER_DEVIATION = 0.6745;
const DEVIATION_PER_MEAN_ABSOLUTE = 1.2533;

/**
 * The median, and a standard deviation that outliers do not move: from the median absolute deviation or, where that is
 * 0, from the mean one (Iglewicz and Hoaglin 1993). Both are NaN if there is no value.
 */
export function robustSpread(seen: Quantiles): { median: number; deviation: number } {
  const median = seen.quantile(0.5);
  if (seen.count === 0) return { median, deviation: Number.NaN };
  const { values, weights } = seen.distribution();
  const below = countBelow(values, median);
  const distances = values.map((x) => Math.abs(x - median));
  const total = weights.reduce((sum, weight) => sum + weight);
  const mean = distances.reduce((sum, distance, i) => sum + distance * (weights[i] / total), 0);
  const folded = combine(
    { values: distances.slice(0, below).reverse(), weights: weights.slice(0, below).reverse() },
    { values: distances.subarray(below), weights: weights.subarray(below) },
  );
  const { typicalWeight } = seen;
  const mad = new Ranking(folded).meanOver(Math.max(0, total - typicalWeight) / 2, typicalWeight);
  const isSpread = !isNoise(mad, median);
  return { median, deviation: isSpread ? mad / MAD_PER_DEVIATION : mean * DEVIATION_PER_MEAN_ABSOLUTE };
}

/**
 * The narrowest interval from one of the n values to the ceil(share × n)-th after it, or the last; the lowest on a tie.
 * Values that have decayed count for their weight.
 */
export function densestInterval(seen: Quantiles, share: number): [low: number, high: number] {
  const { values, weights } = seen.distribution();
  const needed = Math.ceil(share * weights.reduce((sum, weight) => sum + weight, 0)) + 1;
  let best: [number, number] = [values[0] ?? Number.NaN, values.at(-1) ?? Number.NaN];
  for (let start = 0, end = 0, held = 0; start < values.length; held -= weights[start++]) {
    while (held < needed && end < values.length) held += weights[end++];
    if (held < needed) break;
    if (start === 0 || values[end - 1] - values[start] < best[1] - best[0]) best = [values[start], values[end - 1]];
  }
  return best;
}
