import { type Columns, take } from "../../src/models/dataset.js";
import { NeighborIndex } from "../../src/models/neighbors/neighbor-index.js";
import type { Neighbors } from "../../src/models/neighbors/neighbors.js";

/** A row as the neighbour methods see it. */
export interface Point {
  readonly label: string;
  readonly values: Float64Array;
}

/** Points without gaps, and their neighbours among each other. A point is known by its place in `points`. */
export class Cloud<Member extends Point = Point> {
  readonly columns: Columns;
  private built: NeighborIndex | undefined;

  constructor(readonly points: readonly Member[]) {
    const width = points[0]?.values.length ?? 0;
    this.columns = Array.from({ length: width }, (_, j) => Float64Array.from(points, ({ values }) => values[j]));
  }

  /** The places of a class's points. */
  placesOf(label: string): number[] {
    return [...this.points.keys()].filter((place) => this.points[place].label === label);
  }

  ofClass(label: string): Cloud<Member> {
    return new Cloud(this.points.filter((point) => point.label === label));
  }

  columnsAt(places: readonly number[]): Columns {
    return this.columns.map((column) => take(column, places));
  }

  /** The next search overwrites the result. */
  nearest({ values }: Point, count: number, except?: number): Neighbors {
    this.built ??= new NeighborIndex(this.columns, this.points.length);
    return this.built.nearest(values, count, except);
  }

  /** The places of the others that are nearest to one of the points. */
  neighbors(place: number, count: number): number[] {
    const found = this.nearest(this.points[place], count, place);
    return Array.from(found.rows.subarray(0, found.count));
  }

  /** The share of a point's neighbours that are of other classes. */
  foreignShare(place: number, count: number): number {
    const neighbors = this.neighbors(place, count);
    const { label } = this.points[place];
    return neighbors.filter((other) => this.points[other].label !== label).length / Math.max(1, neighbors.length);
  }

  /** The points whose nearest neighbour is of another class, and has them as its own (Tomek 1976). */
  tomekLinked(): Member[] {
    const { points } = this;
    const nearest = points.map((_, place) => this.neighbors(place, 1)[0] ?? place);
    return points.filter(
      ({ label }, place) => nearest[nearest[place]] === place && points[nearest[place]].label !== label,
    );
  }
}
