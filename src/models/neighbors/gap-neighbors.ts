import { countBelow } from "../../stats/search.js";
import { type Columns, type Row, sortRows, take } from "../dataset.js";
import { withoutGaps } from "../gaps.js";
import { center } from "../standardize.js";
import { argMax, dot } from "../vectors.js";
import { NeighborHeap, type Neighbors } from "./neighbors.js";

/** Keeps a row that only rounding puts out of reach. */
const SLACK = 1 + 1e-12;

function sumOfSquares(present: Float64Array): number {
  const { deviations } = center(present);
  return dot(deviations, deviations);
}

/**
 * Nearest neighbours among rows with gaps (NaN). Two rows are compared on the columns that both have,
 * and the sum of squares is scaled up to the full number of columns (Dixon 1979).
 *
 * No tree suits that distance. The search goes outwards along the widest column, and ends when that column alone puts
 * a row out of reach (Friedman, Baskett and Shustek 1975). A row is given up as soon as its partial sum does so.
 */
export class GapNeighbors {
  private readonly axis: number;
  /** The rows by rising value in that column, with those that lack it last; and the values that there are. */
  private readonly order: Int32Array;
  private readonly sorted: Float64Array;
  /** The rows one after another, in `order`. */
  private readonly points: Float64Array;
  private readonly heaps: readonly NeighborHeap[];
  private readonly query: Float64Array;
  /** The columns that the query has, and those that it lacks. */
  private known: number[] = [];
  private wanted: number[] = [];
  /** No row with a greater sum of squares is a neighbour for any gap. */
  private limit = Infinity;

  constructor(columns: Columns) {
    const width = columns.length;
    const present = columns.map(withoutGaps);
    this.axis = argMax(Float64Array.from(present, sumOfSquares));
    this.order = sortRows(columns[this.axis].map((x) => (Number.isNaN(x) ? Infinity : x)));
    this.sorted = take(columns[this.axis], this.order.subarray(0, present[this.axis].length));
    this.heaps = columns.map(() => new NeighborHeap());
    this.query = new Float64Array(width);
    this.points = new Float64Array(width * this.order.length);
    for (const [j, column] of columns.entries()) {
      for (let i = 0; i < column.length; i++) this.points[i * width + j] = column[this.order[i]];
    }
  }

  /** For each gap of `row`, its column and the `count` nearest rows among those that have a value there. */
  nearest(row: Row, count: number): [column: number, neighbors: Neighbors][] {
    const { heaps, query, sorted, order } = this;
    query.set(row);
    const columns = [...query.keys()];
    this.known = columns.filter((j) => !Number.isNaN(query[j]));
    this.wanted = columns.filter((j) => Number.isNaN(query[j]));
    for (const j of this.wanted) heaps[j].clear(Math.min(count, order.length));
    this.limit = Infinity;
    const start = countBelow(sorted, query[this.axis]);
    this.scan(start, sorted.length, 1);
    this.scan(start - 1, -1, -1);
    this.scan(sorted.length, order.length, 1);
    return this.wanted.map((j) => [j, heaps[j].finish()]);
  }

  private scan(from: number, end: number, step: number): void {
    const { points, query, known, axis } = this;
    for (let place = from; place !== end; place += step) {
      const { limit } = this;
      const start = place * query.length;
      const along = points[start + axis] - query[axis];
      if (along * along > limit) return;
      let total = 0;
      let shared = 0;
      for (let i = 0; i < known.length && total <= limit; i++) {
        const difference = points[start + known[i]] - query[known[i]];
        if (Number.isNaN(difference)) continue;
        total += difference * difference;
        shared++;
      }
      if (total <= limit && shared > 0) this.offer(place, (total * query.length) / shared);
    }
  }

  private offer(place: number, squaredDistance: number): void {
    const { points, query, heaps } = this;
    let reach = -Infinity;
    for (const j of this.wanted) {
      if (!Number.isNaN(points[place * query.length + j])) heaps[j].offer(this.order[place], squaredDistance);
      reach = Math.max(reach, heaps[j].reach);
    }
    this.limit = (SLACK * reach * this.known.length) / query.length;
  }
}
