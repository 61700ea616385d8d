import { Random } from "../../stats/sampling/random.js";
import { type Columns, requireRows, sequence, sortRows } from "../dataset.js";
import { sum, toShares } from "../vectors.js";
import { Gini, type Impurity, SquaredError } from "./impurity.js";
import { BestSplitter, RandomSplitter, type Span, type Split, type Splitter, weightedRows } from "./splitters.js";
import type { Tree } from "./tree.js";

export interface TreeOptions {
  /** How many classes the target has, to split by Gini impurity. The default, 0, splits by squared error. */
  readonly classes?: number;
  /** One a row, none negative. A row of weight 0 is left out. */
  readonly weights?: Float64Array;
  readonly maxDepth?: number;
  readonly minSamplesLeaf?: number;
  readonly minSamplesSplit?: number;
  /** The least fall in impurity worth a split, weighted by the node's share of all the rows. */
  readonly minImpurityDecrease?: number;
  /** A node tries this many of its varying columns, in a random order, which then also settles ties. */
  readonly maxFeatures?: number;
  /** `random` tries one random threshold a column. */
  readonly splitter?: "best" | "random";
  readonly random?: Random;
}

interface PendingNode extends Span {
  readonly depth: number;
  /** The list, `left` or `right`, in which the parent's entry must point here. */
  readonly link: number[];
  readonly parent: number;
}

/**
 * Grows a CART tree (Breiman, Friedman, Olshen and Stone 1984). Of equally good splits it takes
 * the first column, then the lowest threshold.
 */
export function fitTree(columns: Columns, target: Float64Array, options: TreeOptions = {}): Tree {
  return treeGrower(columns, target)(options);
}

/** For growing many trees on the same rows, which are then sorted only once. */
export function treeGrower(columns: Columns, target: Float64Array): (options: TreeOptions) => Tree {
  let sorted: Int32Array[] | undefined;
  return (options) => {
    const { classes = 0, minSamplesLeaf = 1, random = new Random(0) } = options;
    const weights = options.weights ?? new Float64Array(target.length).fill(1);
    const impurity = classes > 0 ? new Gini(target, weights, classes) : new SquaredError(target, weights);
    let splitter: Splitter;
    // With no column to sort by, only the random splitter has a list of the rows.
    if (options.splitter === "random" || columns.length === 0) {
      splitter = new RandomSplitter(columns, weights, impurity, minSamplesLeaf, random);
    } else {
      sorted ??= columns.map(sortRows);
      const orders = sorted.map((rows) => weightedRows(rows, weights));
      splitter = new BestSplitter(columns, orders, impurity, minSamplesLeaf);
    }
    return grow(columns, splitter, impurity, { ...options, weights, random });
  };
}

function grow(
  columns: Columns,
  splitter: Splitter,
  impurity: Impurity,
  options: TreeOptions & { weights: Float64Array; random: Random },
): Tree {
  const { classes = 0, maxDepth = Infinity, minSamplesLeaf = 1, minImpurityDecrease = 0, weights } = options;
  const fewestToSplit = Math.max(options.minSamplesSplit ?? 2, 2 * minSamplesLeaf);
  const [rows] = splitter.orders;
  requireRows(rows.length);
  const findSplit = splitFinder(splitter, columns.length, options.maxFeatures, options.random);
  const partition = partitioner(splitter.orders, weights.length);
  const leastGain = minImpurityDecrease > 0 ? minImpurityDecrease * sum(weights) : -Infinity;
  const column: number[] = [];
  const thresholds: number[] = [];
  const left: number[] = [];
  const right: number[] = [];
  const values: number[] = [];
  const leafRows: number[] = [];
  const gains = new Float64Array(columns.length);

  // A stack of its own, since a tree can be as deep as it has rows.
  const pending: PendingNode[] = [{ start: 0, end: rows.length, depth: 0, link: [], parent: 0 }];
  for (let node = pending.pop(); node; node = pending.pop()) {
    const { start, end, depth } = node;
    impurity.open(rows, start, end);
    const divisible = !impurity.pure && depth < maxDepth && end - start >= fewestToSplit;
    const split = divisible ? findSplit(node) : undefined;
    if (!split || split.gain + impurity.tolerance < leastGain) {
      node.link[node.parent] = ~leafRows.length;
      leafRows.push(end - start);
      impurity.writeLeaf(values);
      continue;
    }
    const parent = column.length;
    node.link[node.parent] = parent;
    column.push(split.column);
    thresholds.push(midway(split.low, split.high));
    left.push(0);
    right.push(0);
    if (split.gain > impurity.tolerance) gains[split.column] += split.gain;
    const middle = partition(node, columns[split.column], split.low);
    pending.push(
      { start: middle, end, depth: depth + 1, link: right, parent },
      { start, end: middle, depth: depth + 1, link: left, parent },
    );
  }
  return {
    classes,
    column,
    threshold: Float64Array.from(thresholds),
    left,
    right,
    values: Float64Array.from(values),
    leafRows,
    importances: toShares(gains),
  };
}

function splitFinder(
  splitter: Splitter,
  width: number,
  maxFeatures: number | undefined,
  random: Random,
): (node: Span) => Split | undefined {
  const candidates = sequence(width);
  return (node) => {
    const best: Split = { column: -1, gain: -Infinity, low: Number.NaN, high: Number.NaN };
    for (let i = 0, tried = 0; i < width && tried < (maxFeatures ?? width); i++) {
      const drawn = maxFeatures === undefined ? i : i + random.int(width - i);
      const column = candidates[drawn];
      candidates[drawn] = candidates[i];
      candidates[i] = column;
      if (splitter.search(column, node, best)) tried++;
    }
    return best.column >= 0 ? best : undefined;
  };
}

/** Makes a function that moves a node's rows up to `limit` to the front in every order, and says where they end. */
function partitioner(
  orders: readonly Int32Array[],
  rowCount: number,
): (node: Span, values: Float64Array, limit: number) => number {
  const goesLeft = new Uint8Array(rowCount);
  const aside = new Int32Array(rowCount);
  return ({ start, end }, values, limit) => {
    for (let i = start; i < end; i++) goesLeft[orders[0][i]] = values[orders[0][i]] <= limit ? 1 : 0;
    let middle = start;
    for (const rows of orders) {
      middle = start;
      // Each row is written to both sides, and one moves on: a branch here would be mispredicted half the time.
      for (let i = start; i < end; i++) {
        const row = rows[i];
        aside[i - middle] = row;
        rows[middle] = row;
        middle += goesLeft[row];
      }
      for (let i = middle; i < end; i++) rows[i] = aside[i - middle];
    }
    return middle;
  };
}

/**
 * The midpoint as one would write it. In binary, that of 0.1 and 0.7 falls just short of 0.4,
 * which would send 0.4 itself the wrong way.
 */
function midway(low: number, high: number): number {
  if (low === high) return low;
  const middle = low / 2 + high / 2;
  const unit = 10 ** Math.min(22, 14 - Math.floor(Math.log10(Math.max(-low, high))));
  const decimal = Math.round(middle * unit) / unit;
  if (Math.abs(decimal - middle) < (high - low) * 1e-6) return decimal;
  return middle < high ? middle : low;
}
