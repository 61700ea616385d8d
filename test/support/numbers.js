import { expect } from "vitest";
import { Random } from "../../src/stats/sampling/random.js";

/** A list of `count` items, each made from its place: by default 0, 1, 2 and so on. */
export const listOf = (count, item = (i) => i) => Array.from({ length: count }, (_, i) => item(i));

/** The same, with a seeded generator to draw from. */
export function drawn(count, item, seed = 1) {
  const random = new Random(seed);
  return listOf(count, (i) => item(random, i));
}

export const rising = (values) => [...values].sort((a, b) => a - b);

export const sum = (items, term = (item) => item) => items.reduce((total, item) => total + term(item), 0);

export function deviations(values) {
  const mean = sum(values) / values.length;
  return values.map((x) => x - mean);
}

export function correlation(xs, ys) {
  const [dx, dy] = [deviations(xs), deviations(ys)];
  return sum(dx.map((x, i) => x * dy[i])) / Math.hypot(...dx) / Math.hypot(...dy);
}

/** For `toEqual`: these numbers, to so many decimals. NaN matches only itself. */
export const near = (values, digits) => Array.from(values, (x) => (Number.isNaN(x) ? x : expect.closeTo(x, digits)));
