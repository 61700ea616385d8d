import type { Histogram, Split } from "./histogram.js";

// There are so many ways to part categories that one always fits. These are LightGBM's guards against that.
/** The rows that a category needs to be placed at all, and the weight of 0 in its place in the order. */
const SMOOTHING = 10;
/** Shrinks the values of the two sides. */
export const CATEGORY_PENALTY = 10;
const MOST_ON_LEFT = 32;
/** The rows between one cut that is tried and the next. */
const FEWEST_IN_GROUP = 100;

/**
 * Sorts the categories by their mean gradient, and tries cuts near each end of that order (Fisher 1958).
 * Gaps, rare categories and the last bin go right. The column has the bins from `first` up to `end`.
 */
export function bestCategorySplit(
  { sums, gradient, hessian, count }: Histogram,
  column: number,
  [first, end]: readonly [number, number],
  fewest: number,
): Split | undefined {
  const order: number[] = [];
  for (let bin = first + 1; bin < end - 1; bin++) if (sums[3 * bin + 2] >= SMOOTHING) order.push(bin);
  const mean = (bin: number): number => sums[3 * bin] / (sums[3 * bin + 1] + SMOOTHING);
  order.sort((a, b) => mean(a) - mean(b));
  const most = Math.min(MOST_ON_LEFT, (order.length + 1) >> 1);
  let best: Split | undefined;
  for (const bins of [order, order.toReversed()]) {
    let [g, h, n, lastCut] = [0, 0, 0, 0];
    for (let i = 0; i < most; i++) {
      g += sums[3 * bins[i]];
      h += sums[3 * bins[i] + 1];
      n += sums[3 * bins[i] + 2];
      if (count - n < Math.max(fewest, FEWEST_IN_GROUP)) break;
      if (n < fewest || n - lastCut < FEWEST_IN_GROUP) continue;
      lastCut = n;
      const sides = g ** 2 / (h + CATEGORY_PENALTY) + (gradient - g) ** 2 / (hessian - h + CATEGORY_PENALTY);
      const gain = sides - gradient ** 2 / hessian;
      if (gain > (best?.gain ?? 0)) best = { gain, column, bin: 0, gapsGoLeft: false, leftBins: bins.slice(0, i + 1) };
    }
  }
  return best;
}
