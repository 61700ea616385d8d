import type { Random } from "../../stats/sampling/random.js";
import { type Columns, sequence } from "../dataset.js";
import type { Impurity } from "./impurity.js";

/** The best split of a node so far. */
export interface Split {
  column: number;
  gain: number;
  /** The threshold lies midway between these. */
  low: number;
  high: number;
}

/** Where a node's rows lie in each of a splitter's `orders`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Splitter {
  /** Lists of the rows. Whoever splits a node must partition each, keeping its order on both sides. */
  readonly orders: readonly Int32Array[];
  /** Improves on `best` with a split of this column, if it can. False if the column is constant in the node. */
  search(column: number, node: Span, best: Split): boolean;
}

/** A new list of those `rows` that have any weight. */
export function weightedRows(rows: Int32Array, weights: Float64Array): Int32Array {
  const kept = new Int32Array(rows.length);
  let count = 0;
  for (let i = 0; i < rows.length; i++) if (weights[rows[i]] > 0) kept[count++] = rows[i];
  return kept.subarray(0, count);
}

function propose(best: Split, impurity: Impurity, column: number, low: number, high: number): void {
  const gain = impurity.gain();
  if (gain > best.gain + impurity.tolerance) {
    best.column = column;
    best.gain = gain;
    best.low = low;
    best.high = high;
  }
}

/** Tries every gap between neighbouring values. `orders` holds the rows sorted by each column. */
export class BestSplitter implements Splitter {
  constructor(
    private readonly columns: Columns,
    readonly orders: readonly Int32Array[],
    private readonly impurity: Impurity,
    private readonly minSamplesLeaf: number,
  ) {}

  search(column: number, { start, end }: Span, best: Split): boolean {
    const { impurity, minSamplesLeaf } = this;
    const values = this.columns[column];
    const rows = this.orders[column];
    let value = values[rows[start]];
    if (value === values[rows[end - 1]]) return false;
    impurity.reset();
    for (let i = start + 1; i <= end - minSamplesLeaf; i++) {
      impurity.moveLeft(rows[i - 1]);
      const next = values[rows[i]];
      if (next > value && i - start >= minSamplesLeaf) propose(best, impurity, column, value, next);
      value = next;
    }
    return true;
  }
}

/** Tries one threshold a column, uniform over its range in the node (Geurts, Ernst and Wehenkel 2006). */
export class RandomSplitter implements Splitter {
  readonly orders: readonly Int32Array[];

  constructor(
    private readonly columns: Columns,
    weights: Float64Array,
    private readonly impurity: Impurity,
    private readonly minSamplesLeaf: number,
    private readonly random: Random,
  ) {
    this.orders = [weightedRows(sequence(weights.length), weights)];
  }

  search(column: number, { start, end }: Span, best: Split): boolean {
    const values = this.columns[column];
    const rows = this.orders[0];
    let low = values[rows[start]];
    let high = low;
    for (let i = start + 1; i < end; i++) {
      const value = values[rows[i]];
      if (value < low) low = value;
      if (value > high) high = value;
    }
    if (low === high) return false;
    const drawn = low + this.random.next() * (high - low);
    const threshold = drawn < high ? drawn : low;
    let leftRows = 0;
    this.impurity.reset();
    for (let i = start; i < end; i++) {
      if (values[rows[i]] > threshold) continue;
      this.impurity.moveLeft(rows[i]);
      leftRows++;
    }
    if (Math.min(leftRows, end - start - leftRows) >= this.minSamplesLeaf) {
      propose(best, this.impurity, column, threshold, threshold);
    }
    return true;
  }
}
