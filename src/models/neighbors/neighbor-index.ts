import { type Columns, type Row, sequence } from "../dataset.js";
import { NeighborHeap, type Neighbors } from "./neighbors.js";

const LEAF_ROWS = 24;
/** Past this many columns a search would enter nearly every cell, and one scan of all the rows is quicker. */
const MAX_TREE_WIDTH = 15;

interface Cell {
  /** Where its rows lie in the index's order. */
  readonly start: number;
  readonly end: number;
  /** The least and the greatest value of each column in turn. */
  readonly box: number[];
  /** Its earliest row: among many equally near rows, this spares a visit to the cells that would lose the tie. */
  readonly earliest: number;
  readonly halves: readonly [Cell, Cell] | undefined;
}

/**
 * Exact Euclidean nearest neighbours, by a k-d tree (Friedman, Bentley and Finkel 1977).
 * It follows from the columns alone: save those, and build it again.
 */
export class NeighborIndex {
  private readonly width: number;
  private readonly order: Int32Array;
  /** The rows one after another, in `order`. */
  private readonly points: Float64Array;
  private readonly root: Cell;
  private readonly query: Float64Array;
  private readonly heap = new NeighborHeap();

  constructor(columns: Columns, rowCount: number = columns[0]?.length ?? 0) {
    this.width = columns.length;
    this.order = sequence(rowCount);
    this.root = this.divide(columns, 0, rowCount);
    this.query = new Float64Array(this.width);
    this.points = new Float64Array(rowCount * this.width);
    for (const [j, column] of columns.entries()) {
      for (let i = 0; i < rowCount; i++) this.points[i * this.width + j] = column[this.order[i]];
    }
  }

  /** The `count` rows nearest to `row`, leaving out the one numbered `except`. */
  nearest(row: Row, count: number, except = -1): Neighbors {
    for (let j = 0; j < this.width; j++) this.query[j] = row[j];
    this.heap.clear(Math.min(count, this.order.length));
    this.visit(this.root, except);
    return this.heap.finish();
  }

  /** Halves the rows at the median of their widest column, so the depth is logarithmic whatever the values. */
  private divide(columns: Columns, start: number, end: number): Cell {
    const rows = this.order.subarray(start, end);
    const box: number[] = [];
    let widest = columns[0];
    let widestRange = 0;
    for (const column of columns) {
      let low = Infinity;
      let high = -Infinity;
      for (let i = 0; i < rows.length; i++) {
        low = Math.min(low, column[rows[i]]);
        high = Math.max(high, column[rows[i]]);
      }
      box.push(low, high);
      if (high - low > widestRange) [widest, widestRange] = [column, high - low];
    }
    const earliest = rows.reduce((least, row) => Math.min(least, row), this.order.length);
    if (rows.length <= LEAF_ROWS || this.width === 0 || this.width > MAX_TREE_WIDTH) {
      return { start, end, box, earliest, halves: undefined };
    }
    rows.sort((a, b) => widest[a] - widest[b] || a - b);
    const middle = (start + end) >>> 1;
    const halves = [this.divide(columns, start, middle), this.divide(columns, middle, end)] as const;
    return { start, end, box, earliest, halves };
  }

  private visit(cell: Cell, except: number): void {
    if (!cell.halves) {
      this.scan(cell, except);
      return;
    }
    const toLower = this.squaredDistanceTo(cell.halves[0]);
    const toUpper = this.squaredDistanceTo(cell.halves[1]);
    const near = cell.halves[toLower <= toUpper ? 0 : 1];
    const far = cell.halves[toLower <= toUpper ? 1 : 0];
    if (this.heap.admits(near.earliest, Math.min(toLower, toUpper))) this.visit(near, except);
    if (this.heap.admits(far.earliest, Math.max(toLower, toUpper))) this.visit(far, except);
  }

  private squaredDistanceTo({ box }: Cell): number {
    const { query } = this;
    let total = 0;
    for (let j = 0; j < query.length; j++) {
      const below = box[2 * j] - query[j];
      const above = query[j] - box[2 * j + 1];
      // The positive one of the two, or 0, with no branch to mispredict.
      const outside = (below + Math.abs(below) + (above + Math.abs(above))) / 2;
      total += outside * outside;
    }
    return total;
  }

  private scan({ start, end }: Cell, except: number): void {
    const { width, points, query, order, heap } = this;
    for (let i = start, at = start * width; i < end; i++) {
      let total = 0;
      for (let j = 0; j < width; j++) {
        const difference = points[at++] - query[j];
        total += difference * difference;
      }
      if (total <= heap.reach && order[i] !== except) heap.offer(order[i], total);
    }
  }
}
