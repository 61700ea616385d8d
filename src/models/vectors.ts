import { isNoise } from "../stats/moments/moments.js";
import type { Random } from "../stats/sampling/random.js";

export function dot(a: Float64Array, b: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

export function sum(values: Float64Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function squaredDistance(a: Float64Array, b: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += (a[i] - b[i]) * (a[i] - b[i]);
  return total;
}

/** A copy with a mean of 0. */
export function centered(values: Float64Array): Float64Array {
  const mean = sum(values) / values.length;
  return values.map((x) => x - mean);
}

/** Adds `factor` times `values` to `into`. */
export function addScaled(into: Float64Array, values: Float64Array, factor: number): void {
  for (let i = 0; i < into.length; i++) into[i] += factor * values[i];
}

/** The place of the greatest value, the first on a tie. */
export function argMax(values: Float64Array): number {
  let best = 0;
  for (let i = 1; i < values.length; i++) if (values[i] > values[best]) best = i;
  return best;
}

/** Rescales `values` in place to add up to 1, unless they are all 0. */
export function toShares(values: Float64Array): Float64Array {
  const total = sum(values);
  if (total > 0) for (let i = 0; i < values.length; i++) values[i] /= total;
  return values;
}

/** Whether the ends of a range differ by no more than rounding can explain. */
export function isFlat(low: number, high: number): boolean {
  return isNoise(high - low, Math.min(Math.abs(low), Math.abs(high)));
}

/** A place drawn at random, in proportion to its weight. */
export function drawWeighted(weights: Float64Array, random: Random): number {
  let rest = random.next() * sum(weights);
  for (let i = 0; i < weights.length; i++) {
    rest -= weights[i];
    if (rest < 0) return i;
  }
  return argMax(weights);
}
