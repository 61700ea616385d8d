import * as is from "../../stats/forms.js";
import { compareText } from "../../stats/order.js";
import { requireRows, sequence, take } from "../dataset.js";
import { dot, sum, toShares } from "../vectors.js";
import { fitTree } from "./cart.js";
import { isTree, type Tree } from "./tree.js";

export interface CategorySet {
  readonly column: number;
  readonly categories: readonly string[];
}

/** A tree that may also ask whether a category is in a set. Each set is one more column of it, a flag, after the real ones. */
export interface CategoryTree extends Tree {
  readonly sets?: readonly CategorySet[];
}

/** Numbers, or categories. Neither has gaps. */
export type MixedColumn = Float64Array | readonly string[];

interface Limits {
  readonly maxDepth: number;
  readonly minSamplesLeaf: number;
  readonly weights?: Float64Array | undefined;
}

export function isCategoryTree(width: number): is.Form {
  const isSets = is.optional(is.list(is.record({ column: is.indexInto(width), categories: is.list(is.text) })));
  return is.record<CategoryTree>({ sets: isSets }, (tree) => isTree(width + (tree.sets?.length ?? 0))(tree));
}

/** Returns what turns a row's cells into the one reused vector that the tree reads. */
export function vectorReader(
  { sets = [] }: CategoryTree,
  width: number,
): (cells: ArrayLike<number | string>) => Float64Array {
  const vector = new Float64Array(width + sets.length);
  const members = sets.map(({ categories }) => new Set<number | string>(categories));
  return (cells) => {
    for (let i = 0; i < width; i++) vector[i] = typeof cells[i] === "number" ? (cells[i] as number) : 0;
    for (let i = 0; i < sets.length; i++) vector[width + i] = Number(members[i].has(cells[sets[i].column]));
    return vector;
  };
}

/** Each row's category as its rank by mean label. The best of all subsets is a cut in that order (Fisher 1958). */
function ranksByMean(categories: readonly string[], labels: Float64Array, weights: Float64Array): Float64Array {
  const totals = new Map<string, { labels: number; weight: number }>();
  for (const [i, category] of categories.entries()) {
    const total = totals.get(category) ?? { labels: 0, weight: 0 };
    totals.set(category, { labels: total.labels + weights[i] * labels[i], weight: total.weight + weights[i] });
  }
  const order = [...totals].sort(([a, x], [b, y]) => x.labels / x.weight - y.labels / y.weight || compareText(a, b));
  const ranks = new Map(order.map(([category], rank) => [category, rank]));
  return Float64Array.from(categories, (category) => ranks.get(category) ?? 0);
}

interface Division {
  readonly column: number;
  readonly threshold: number;
  readonly gain: number;
  /** The rows on the left and on the right. */
  readonly sides: readonly Int32Array[];
}

/** The best split of some rows. Of categories, the lighter side is the right one, so that a new one goes with most rows. */
function divide(
  columns: readonly MixedColumn[],
  target: Float64Array,
  rows: Int32Array,
  { minSamplesLeaf, weights: all }: Limits & { readonly weights: Float64Array },
): Division | undefined {
  const [labels, weights] = [take(target, rows), take(all, rows)];
  const local = columns.map((column) =>
    column instanceof Float64Array
      ? take(column, rows)
      : ranksByMean(
          Array.from(rows, (row) => column[row]),
          labels,
          weights,
        ),
  );
  const stump = fitTree(local, labels, { maxDepth: 1, minSamplesLeaf, weights });
  if (stump.column.length === 0) return undefined;
  const [[column], [threshold], [lowMean, highMean]] = [stump.column, stump.threshold, stump.values];
  const sides = [true, false].map((isLow) => rows.filter((_, i) => local[column][i] <= threshold === isLow));
  const [low, high] = sides.map((side) => sum(take(all, side)));
  const gain = ((low * high) / (low + high)) * (lowMean - highMean) ** 2;
  return {
    column,
    threshold,
    gain,
    sides: columns[column] instanceof Float64Array || high <= low ? sides : sides.reverse(),
  };
}

/** A regression tree (CART) on numbers and categories. */
export function fitCategoryTree(columns: readonly MixedColumn[], target: Float64Array, limits: Limits): CategoryTree {
  const { maxDepth, minSamplesLeaf, weights = new Float64Array(target.length).fill(1) } = limits;
  if (columns.every((column) => column instanceof Float64Array))
    return fitTree(columns, target, { maxDepth, minSamplesLeaf, weights });
  const [column, threshold, left, right, values, leafRows] = Array.from({ length: 6 }, (): number[] => []);
  const sets: CategorySet[] = [];
  const gains = columns.map(() => 0);
  const all: Int32Array = sequence(target.length).filter((row) => weights[row] > 0);
  requireRows(all.length);
  const pending = [{ rows: all, depth: 0, link: [0], parent: 0 }];
  for (let node = pending.pop(); node; node = pending.pop()) {
    const { rows, depth, link, parent } = node;
    const split = depth < maxDepth ? divide(columns, target, rows, { ...limits, weights }) : undefined;
    link[parent] = split === undefined ? ~leafRows.length : column.length;
    if (split === undefined) {
      const own = take(weights, rows);
      values.push(dot(own, take(target, rows)) / sum(own));
      leafRows.push(rows.length);
      continue;
    }
    const cells = columns[split.column];
    const below = { depth: depth + 1, parent: column.length };
    pending.push({ ...below, rows: split.sides[1], link: right }, { ...below, rows: split.sides[0], link: left });
    gains[split.column] += split.gain;
    column.push(cells instanceof Float64Array ? split.column : columns.length + sets.length);
    threshold.push(cells instanceof Float64Array ? split.threshold : 0.5);
    left.push(0);
    right.push(0);
    if (cells instanceof Float64Array) continue;
    const categories = [...new Set(Array.from(split.sides[1], (row) => cells[row]))].sort(compareText);
    sets.push({ column: split.column, categories });
  }
  const importances = toShares(Float64Array.from([...gains, ...sets.map(() => 0)]));
  const numbers = { threshold: Float64Array.from(threshold), values: Float64Array.from(values), importances };
  return { classes: 0, column, left, right, leafRows, sets, ...numbers };
}
