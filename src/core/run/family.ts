import type { Frame } from "./frame.js";

/**
 * A row and the copies that a resampler has put after it. They share one label, so a supervised step learns from none
 * until it has transformed them all. It then learns the first once for each: a synthetic row lies towards a neighbour,
 * and would teach that row's label too.
 */
export class Family {
  /** The first row, and how many there have been. */
  head = 0;
  size = 0;

  constructor(private readonly frame: Frame) {}

  /** Counts a row, as one more of the family or as the head of the next. */
  add(row: number): void {
    if (this.size > 0 && this.frame.isCopyOf(row, this.head)) this.size++;
    else [this.head, this.size] = [row, 1];
  }

  /** Whether the row in this place of the frame's list is the last of the family. */
  endsAt(place: number): boolean {
    const { frame } = this;
    return place + 1 < frame.count ? !frame.isCopyOf(frame.rows[place + 1], this.head) : !frame.cutsCopies;
  }

  /** The frame has other rows now. */
  clear(): void {
    this.size = 0;
  }
}
