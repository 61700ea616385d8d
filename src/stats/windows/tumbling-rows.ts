import type { Saveable } from "../saveable.js";
import { checkShape } from "../shape.js";

interface SavedRows {
  first: Float64Array;
  previous: Float64Array;
  current: Float64Array;
}

/** A stream of rows cut into windows of `size`, of which it keeps the first, the last full one and the open one. */
export class TumblingRows implements Saveable<SavedRows> {
  /** Row after row, and empty until a window has closed. Each is replaced, and never changed. */
  first: Float64Array = new Float64Array(0);
  previous: Float64Array = this.first;
  private current: number[] = [];

  constructor(private readonly size: number) {}

  add(row: Readonly<Float64Array>): void {
    for (let i = 0; i < row.length; i++) this.current.push(row[i]);
    if (this.current.length < this.size * row.length) return;
    this.previous = new Float64Array(this.current);
    this.current = [];
    if (this.first.length === 0) this.first = this.previous;
  }

  /** If no window has closed yet, the rows so far stand in for one. */
  settle(): void {
    if (this.first.length === 0) this.first = this.previous = Float64Array.from(this.current);
  }

  save(): SavedRows {
    return { first: this.first, previous: this.previous, current: Float64Array.from(this.current) };
  }

  load(saved: SavedRows): void {
    checkShape("a window of rows", saved, { first: "numbers", previous: "numbers", current: "numbers" });
    [this.first, this.previous, this.current] = [saved.first, saved.previous, Array.from(saved.current)];
  }
}
