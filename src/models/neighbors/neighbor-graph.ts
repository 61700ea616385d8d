import { type Columns, type Row, rowsOf } from "../dataset.js";
import { squaredDistance } from "../vectors.js";
import { NeighborIndex } from "./neighbor-index.js";
import { type Link, shortestPaths } from "./shortest-paths.js";

/** Links each row, both ways, to its `count` nearest. It follows from the columns alone. */
export class NeighborGraph {
  readonly rows: readonly Float64Array[];
  readonly index: NeighborIndex;
  /** The sets of rows that paths connect, each in breadth-first order. */
  readonly parts: number[][] = [];
  protected readonly links: Link[][];

  constructor(
    columns: Columns,
    readonly count: number,
  ) {
    this.rows = rowsOf(columns);
    this.index = new NeighborIndex(columns);
    this.links = this.rows.map(() => []);
    for (const [from, row] of this.rows.entries()) {
      const { rows, distances, count: found } = this.index.nearest(row, count, from);
      for (let i = 0; i < found; i++) this.link(from, rows[i], distances[i]);
    }
    const reached = new Set<number>();
    for (const start of this.rows.keys()) {
      if (reached.has(start)) continue;
      const part = new Set([start]);
      for (const row of part) {
        reached.add(row);
        for (const { to } of this.links[row]) part.add(to);
      }
      this.parts.push([...part]);
    }
  }

  protected link(from: number, to: number, length: number): void {
    this.links[from].push({ to, length });
    this.links[to].push({ to: from, length });
  }
}

/** Distances along a neighbour graph. Every two of its parts are first joined where they come closest. */
export class Geodesics extends NeighborGraph {
  private readonly known: (Float64Array | undefined)[] = [];
  private readonly search: (source: number) => Float64Array;

  constructor(columns: Columns, count: number) {
    super(columns, count);
    for (const [i, part] of this.parts.entries()) for (const other of this.parts.slice(0, i)) this.bridge(part, other);
    this.search = shortestPaths(this.links);
  }

  /** From one of the graph's rows to each. */
  from(source: number): Readonly<Float64Array> {
    this.known[source] ??= this.search(source);
    return this.known[source];
  }

  /** Writes the distances from any row, which enters the graph by its nearest ones. */
  measure(row: Row, into: Float64Array): void {
    const { rows, distances, count } = this.index.nearest(row, this.count);
    into.fill(Number.POSITIVE_INFINITY);
    for (let i = 0; i < count; i++) {
      const onward = this.from(rows[i]);
      const entry = distances[i];
      for (let j = 0; j < into.length; j++) if (entry + onward[j] < into[j]) into[j] = entry + onward[j];
    }
  }

  private bridge(part: readonly number[], other: readonly number[]): void {
    let [from, to, least] = [part[0], other[0], Number.POSITIVE_INFINITY];
    for (const a of part) {
      for (const b of other) {
        const squared = squaredDistance(this.rows[a], this.rows[b]);
        if (squared < least) [from, to, least] = [a, b, squared];
      }
    }
    this.link(from, to, Math.sqrt(least));
  }
}
