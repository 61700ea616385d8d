import * as is from "../forms.js";
import type { Saveable } from "../saveable.js";
import { checkShape, damaged } from "../shape.js";

/** Only a long and very smooth curve gives a hull this many vertices. */
const MAX_VERTICES = 4096;

export interface SavedHull {
  xs: Float64Array;
  ys: Float64Array;
}

/**
 * The lower convex hull of points that come from left to right: a ceiling that a line must stay under.
 * A floor is the same thing upside down.
 */
export class Hull implements Saveable<SavedHull> {
  private xs: number[] = [];
  private ys: number[] = [];
  /** The vertices in use are those from `first` up to `end`. */
  private first = 0;
  private end = 0;

  get firstX(): number {
    return this.xs[this.first];
  }

  get firstY(): number {
    return this.ys[this.first];
  }

  get lastX(): number {
    return this.xs[this.end - 1];
  }

  get lastY(): number {
    return this.ys[this.end - 1];
  }

  /** Leaves one vertex, at x = 0. */
  reset(y: number): void {
    this.xs[0] = 0;
    this.ys[0] = y;
    this.first = 0;
    this.end = 1;
  }

  /** Adds a point that is to the right of the last vertex, or straight below it. */
  push(x: number, y: number): void {
    const { xs, ys } = this;
    while (this.end - this.first > 1 && this.turn(this.end - 2, x, y) <= 0) this.end--;
    xs[this.end] = x;
    ys[this.end++] = y;
    if (this.end - this.first > MAX_VERTICES) this.thin();
    else if (2 * this.first > this.end) this.compact();
  }

  /** Drops the vertices before the one at which a line to (x, y) touches the hull from below. */
  dropBeforeTangent(x: number, y: number): void {
    while (this.first + 1 < this.end && this.xs[this.first + 1] < x && this.turn(this.first, x, y) >= 0) this.first++;
  }

  /** The y at 0 of the highest line with this slope that stays under the hull. */
  highestOffset(slope: number): number {
    let offset = Number.POSITIVE_INFINITY;
    for (let i = this.first; i < this.end; i++) offset = Math.min(offset, this.ys[i] - slope * this.xs[i]);
    return offset;
  }

  save(): SavedHull {
    return {
      xs: new Float64Array(this.xs.slice(this.first, this.end)),
      ys: new Float64Array(this.ys.slice(this.first, this.end)),
    };
  }

  load(saved: SavedHull): void {
    checkShape("OptimalPLR", saved, { xs: is.vector(is.finite), ys: is.vector(is.finite) });
    if (saved.xs.length !== saved.ys.length) throw damaged("OptimalPLR", "ys");
    this.replace(Array.from(saved.xs), Array.from(saved.ys));
  }

  /** Positive if (x, y) lies above the line through the edge that starts at `vertex`. */
  private turn(vertex: number, x: number, y: number): number {
    const { xs, ys } = this;
    return (xs[vertex + 1] - xs[vertex]) * (y - ys[vertex]) - (ys[vertex + 1] - ys[vertex]) * (x - xs[vertex]);
  }

  private compact(): void {
    this.xs.copyWithin(0, this.first, this.end);
    this.ys.copyWithin(0, this.first, this.end);
    this.end -= this.first;
    this.first = 0;
  }

  /**
   * Removes the edges that matter least, by extending their neighbours until they meet. That only ever lowers the
   * ceiling, so the error bound holds, and it leaves the first and last edges on their lines.
   */
  private thin(): void {
    const corners = Array.from({ length: this.end - this.first - 3 }, (_, i) => this.cornerUnder(this.first + 1 + i));
    const median = new Float64Array(corners.map((corner) => corner.depth)).sort()[corners.length >> 1];
    const xs = [this.firstX];
    const ys = [this.firstY];
    for (let vertex = this.first + 1; vertex < this.end; vertex++) {
      const corner = corners.at(vertex - this.first - 1);
      const cut = corner !== undefined && !(corner.depth > median);
      xs.push(cut ? corner.x : this.xs[vertex]);
      ys.push(cut ? corner.y : this.ys[vertex]);
      if (cut) vertex++;
    }
    this.replace(xs, ys);
  }

  /** Where the edges on both sides of the one that starts at `vertex` would meet, and how far below it that is. */
  private cornerUnder(vertex: number): { x: number; y: number; depth: number } {
    const { xs, ys } = this;
    const [before, own, after] = [vertex - 1, vertex, vertex + 1].map((i) => (ys[i + 1] - ys[i]) / (xs[i + 1] - xs[i]));
    const share = before < own && own < after ? (after - own) / (after - before) : 0.5;
    const run = share * (xs[vertex + 1] - xs[vertex]);
    return { x: xs[vertex] + run, y: ys[vertex] + before * run, depth: (own - before) * run };
  }

  private replace(xs: number[], ys: number[]): void {
    this.xs = xs;
    this.ys = ys;
    this.first = 0;
    this.end = xs.length;
  }
}
