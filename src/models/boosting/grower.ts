import { type Row, sequence } from "../dataset.js";
import type { BinnedColumns } from "./bins.js";
import { bestCategorySplit, CATEGORY_PENALTY } from "./category-split.js";
import { type Derivatives, Histogram, LEAST_HESSIAN, type Split } from "./histogram.js";

/** A tree, or any node of one. A leaf has no children, and only its `value` counts. */
export interface Node {
  value: number;
  column: number;
  /** A value up to this goes left. */
  threshold: number;
  gapsGoLeft: boolean;
  /** The categories that go left, in place of a threshold. */
  categories: ReadonlySet<number> | undefined;
  left: Node | undefined;
  right: Node | undefined;
}

export interface GrowerOptions {
  readonly maxLeaves: number;
  readonly minSamplesLeaf: number;
  readonly learningRate: number;
}

interface Leaf {
  readonly node: Node;
  readonly rows: Int32Array;
  readonly histogram: Histogram;
  readonly split: Split | undefined;
}

export function treeValue(tree: Node, row: Row): number {
  let node = tree;
  while (node.left !== undefined && node.right !== undefined) {
    const x = row[node.column];
    const goesLeft = node.categories?.has(x) ?? (x <= node.threshold || (node.gapsGoLeft && Number.isNaN(x)));
    node = goesLeft ? node.left : node.right;
  }
  return node.value;
}

/** Grows trees on one set of rows, always splitting the leaf that gains most. */
export class Grower {
  /** For each column, the gain of all its splits so far. */
  readonly gains: Float64Array;
  private readonly histograms: Histogram[] = [];
  private readonly allRows: Int32Array;
  /** Every leaf's rows are a stretch of these. */
  private readonly rows: Int32Array;
  private readonly rightRows: Int32Array;
  /** By bin, 1 if the split in hand sends it right. */
  private readonly sides: Uint8Array;

  constructor(
    private readonly data: BinnedColumns,
    private readonly options: GrowerOptions,
  ) {
    this.gains = new Float64Array(data.bins.length);
    this.allRows = sequence(data.firstEntry.length - 1);
    this.rows = this.allRows.slice();
    this.rightRows = this.allRows.slice();
    this.sides = new Uint8Array(data.firstBin[data.bins.length]);
  }

  /** One Newton step on the loss, as a tree. It adds each row's value to `scores`. */
  grow(derivatives: Derivatives, scores: Float64Array): Node {
    this.rows.set(this.allRows);
    const leaves = [this.leafOf(this.rows, this.histogramOf(0, this.rows, derivatives))];
    const root = leaves[0].node;
    while (leaves.length < this.options.maxLeaves) {
      let best = 0;
      for (let i = 1; i < leaves.length; i++)
        if ((leaves[i].split?.gain ?? 0) > (leaves[best].split?.gain ?? 0)) best = i;
      const { node, rows, histogram, split } = leaves[best];
      if (split === undefined) break;
      const [left, right] = this.partition(rows, split);
      const isLeftSmaller = left.length < right.length;
      const smaller = this.histogramOf(leaves.length, isLeftSmaller ? left : right, derivatives);
      histogram.subtract(smaller);
      const penalty = split.leftBins === undefined ? 0 : CATEGORY_PENALTY;
      leaves[best] = this.leafOf(left, isLeftSmaller ? smaller : histogram, penalty);
      leaves.push(this.leafOf(right, isLeftSmaller ? histogram : smaller, penalty));
      this.branch(node, split, leaves[best].node, leaves[leaves.length - 1].node);
    }
    for (const { node, rows } of leaves) for (let i = 0; i < rows.length; i++) scores[rows[i]] += node.value;
    return root;
  }

  private histogramOf(leaf: number, rows: Int32Array, derivatives: Derivatives): Histogram {
    this.histograms[leaf] ??= new Histogram(this.data);
    this.histograms[leaf].fill(rows, derivatives);
    return this.histograms[leaf];
  }

  private leafOf(rows: Int32Array, histogram: Histogram, penalty = 0): Leaf {
    const { learningRate } = this.options;
    const value = (-learningRate * histogram.gradient) / Math.max(histogram.hessian + penalty, LEAST_HESSIAN);
    const node = {
      value,
      column: 0,
      threshold: Number.NaN,
      gapsGoLeft: false,
      categories: undefined,
      left: undefined,
      right: undefined,
    };
    return { node, rows, histogram, split: this.bestSplit(histogram) };
  }

  private bestSplit(histogram: Histogram): Split | undefined {
    const { categorical, firstBin } = this.data;
    const { minSamplesLeaf } = this.options;
    let best = histogram.bestSplit(minSamplesLeaf);
    for (const j of categorical) {
      const split = bestCategorySplit(histogram, j, [firstBin[j], firstBin[j + 1]], minSamplesLeaf);
      if (split !== undefined && split.gain > (best?.gain ?? 0)) best = split;
    }
    return best;
  }

  private branch(node: Node, { column, bin, gapsGoLeft, leftBins, gain }: Split, left: Node, right: Node): void {
    const { edges, firstBin } = this.data;
    // A split after the last bin parts the gaps from all the values.
    const threshold = edges[column].at(bin - firstBin[column] - 1) ?? Number.POSITIVE_INFINITY;
    const categories = leftBins && new Set(leftBins.map((own) => own - firstBin[column] - 1));
    Object.assign(node, { column, threshold, gapsGoLeft, categories, left, right });
    this.gains[column] += gain;
  }

  /** Moves the rows that go left to the front, and returns the two sides. */
  private partition(rows: Int32Array, { column, bin, gapsGoLeft, leftBins }: Split): [Int32Array, Int32Array] {
    const { rightRows, sides } = this;
    const bins = this.data.bins[column];
    const { firstBin } = this.data;
    sides.fill(1, firstBin[column], firstBin[column + 1]);
    if (leftBins === undefined) sides.fill(0, firstBin[column] + (gapsGoLeft ? 0 : 1), bin + 1);
    else for (const own of leftBins) sides[own] = 0;
    let lefts = 0;
    let rights = 0;
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      // A branch here could not be predicted, so the row is written to both sides, and one of them moves on.
      const goesRight = sides[bins[row]];
      rows[lefts] = row;
      rightRows[rights] = row;
      lefts += 1 - goesRight;
      rights += goesRight;
    }
    rows.set(rightRows.subarray(0, rights), lefts);
    return [rows.subarray(0, lefts), rows.subarray(lefts)];
  }
}
