import { countBelow } from "../../stats/search.js";
import { type Columns, type Row, sequence, sortRows, take } from "../dataset.js";
import { withoutGaps } from "../gaps.js";
import { center } from "../standardize.js";
import { argMax, dot } from "../vectors.js";
import { NeighborHeap, type Neighbors } from "./neighbors.js";

/** Keeps a row that only rounding puts out of reach. */
const SLACK = 1 + 1e-12;

const BLOCK_ROWS = 64;

function sumOfSquares(present: Float64Array): number {
  const { deviations } = center(present);
  return dot(deviations, deviations);
}

/** Some rows, laid out to be compared with a query in a loop that has no test for gaps. */
class Block {
  /** Column after column, each of `BLOCK_ROWS` cells. */
  private readonly cells: Float64Array;
  private readonly gaps: Int32Array;

  constructor(
    columns: Columns,
    readonly rows: Int32Array,
  ) {
    const cells = new Float64Array(columns.length * BLOCK_ROWS);
    for (const [j, column] of columns.entries()) cells.set(take(column, rows), j * BLOCK_ROWS);
    this.cells = cells;
    this.gaps = sequence(cells.length).filter((cell) => Number.isNaN(cells[cell]));
  }

  /** Sets each row's sum of squared differences from the query, over the `known` columns that the row has too. */
  compare(query: Float64Array, known: Int32Array, totals: Float64Array): void {
    const { cells, gaps } = this;
    // A gap that holds the query's own value adds nothing.
    for (let i = 0; i < gaps.length; i++) cells[gaps[i]] = query[(gaps[i] / BLOCK_ROWS) | 0];
    // Four sums at once need not wait for one another.
    for (let row = 0; row < BLOCK_ROWS; row += 4) {
      let first = 0;
      let second = 0;
      let third = 0;
      let fourth = 0;
      for (let i = 0; i < known.length; i++) {
        const x = query[known[i]];
        const at = (known[i] * BLOCK_ROWS + row) | 0;
        const a = cells[at] - x;
        const b = cells[(at + 1) | 0] - x;
        const c = cells[(at + 2) | 0] - x;
        const d = cells[(at + 3) | 0] - x;
        first += a * a;
        second += b * b;
        third += c * c;
        fourth += d * d;
      }
      totals[row] = first;
      totals[row + 1] = second;
      totals[row + 2] = third;
      totals[row + 3] = fourth;
    }
  }
}

function blocksOf(columns: Columns, rows: Int32Array): Block[] {
  return Array.from(
    { length: Math.ceil(rows.length / BLOCK_ROWS) },
    (_, i) => new Block(columns, rows.subarray(i * BLOCK_ROWS, (i + 1) * BLOCK_ROWS)),
  );
}

/**
 * Nearest neighbours among rows with gaps (NaN). Two rows are compared on the columns that both have,
 * and the sum of squares is scaled up to the full number of columns (Dixon 1979).
 *
 * No tree suits that distance. The search goes outwards along the widest column, a block of rows at a time, and ends
 * when that column alone puts a block out of reach (Friedman, Baskett and Shustek 1975).
 */
export class GapNeighbors {
  private readonly axis: number;
  /** The rows by rising value in that column, the least and greatest value of each block, and the rows that lack it. */
  private readonly sorted: readonly Block[];
  private readonly lows: Float64Array;
  private readonly highs: Float64Array;
  private readonly unsorted: readonly Block[];
  private readonly heaps: readonly NeighborHeap[];
  private readonly query: Float64Array;
  private readonly totals = new Float64Array(BLOCK_ROWS);
  /** The columns that the query has, and those that it lacks. */
  private known: Int32Array = new Int32Array(0);
  private wanted: number[] = [];
  /** No row with a greater sum of squares is a neighbour for any gap. */
  private limit = Infinity;

  constructor(private readonly columns: Columns) {
    const present = columns.map(withoutGaps);
    this.axis = argMax(Float64Array.from(present, sumOfSquares));
    const along = columns[this.axis];
    const order = sortRows(along.map((x) => (Number.isNaN(x) ? Infinity : x)));
    this.sorted = blocksOf(columns, order.subarray(0, present[this.axis].length));
    this.unsorted = blocksOf(columns, order.subarray(present[this.axis].length));
    this.lows = Float64Array.from(this.sorted, ({ rows }) => along[rows[0]]);
    this.highs = Float64Array.from(this.sorted, ({ rows }) => along[rows[rows.length - 1]]);
    this.heaps = columns.map(() => new NeighborHeap());
    this.query = new Float64Array(columns.length);
  }

  /** For each gap of `row`, its column and the `count` nearest rows among those that have a value there. */
  nearest(row: Row, count: number): [column: number, neighbors: Neighbors][] {
    const { heaps, query, sorted, lows, highs } = this;
    query.set(row);
    const columns = [...query.keys()];
    this.known = Int32Array.from(columns.filter((j) => !Number.isNaN(query[j])));
    this.wanted = columns.filter((j) => Number.isNaN(query[j]));
    for (const j of this.wanted) heaps[j].clear(Math.min(count, this.columns[j].length));
    this.limit = Infinity;
    const x = query[this.axis];
    const start = countBelow(highs, x);
    const isFar = (distance: number): boolean => distance > 0 && distance * distance > this.limit;
    for (let i = start; i < sorted.length && !isFar(lows[i] - x); i++) this.scan(sorted[i]);
    for (let i = start - 1; i >= 0 && !isFar(x - highs[i]); i--) this.scan(sorted[i]);
    for (const block of this.unsorted) this.scan(block);
    return this.wanted.map((j) => [j, heaps[j].finish()]);
  }

  private scan(block: Block): void {
    const { totals } = this;
    const { rows } = block;
    block.compare(this.query, this.known, totals);
    for (let i = 0; i < rows.length; i++) if (totals[i] <= this.limit) this.offer(rows[i], totals[i]);
  }

  private offer(row: number, total: number): void {
    const { columns, known, heaps } = this;
    let shared = 0;
    for (let i = 0; i < known.length; i++) if (!Number.isNaN(columns[known[i]][row])) shared++;
    if (shared === 0) return;
    let reach = -Infinity;
    for (const j of this.wanted) {
      if (!Number.isNaN(columns[j][row])) heaps[j].offer(row, (total * columns.length) / shared);
      reach = Math.max(reach, heaps[j].reach);
    }
    this.limit = (SLACK * reach * known.length) / columns.length;
  }
}
