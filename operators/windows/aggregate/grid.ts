import { TIME_UNITS } from "../../../src/core/contract/index.js";
import { TimeZone } from "../../../src/core/time/zone.js";

/** Windows of one length that start at even steps, numbered from the one that starts at the offset. */
export class Grid {
  /** Only whole days go by a zone's clocks. */
  private readonly zone: TimeZone | undefined;

  constructor(
    private readonly step: number,
    private readonly length: number,
    private readonly offset: number = 0,
    timeZone?: string,
  ) {
    if (timeZone !== undefined && step % TIME_UNITS.days === 0) this.zone = new TimeZone(timeZone);
  }

  startOf(index: number): number {
    return this.instant(index * this.step + this.offset);
  }

  endOf(index: number): number {
    return this.instant(index * this.step + this.offset + this.length);
  }

  /** The last window that starts at or before this time. */
  lastAt(time: number): number {
    let index = Math.floor((this.wall(time) - this.offset) / this.step);
    // Where clocks change, a time of day can lie on the other side of an edge than its instant does.
    while (this.startOf(index + 1) <= time) index++;
    while (this.startOf(index) > time) index--;
    return index;
  }

  /** The first window that ends after this time. */
  firstAfter(time: number): number {
    let index = Math.floor((this.wall(time) - this.offset - this.length) / this.step) + 1;
    while (this.endOf(index - 1) > time) index--;
    while (this.endOf(index) <= time) index++;
    return index;
  }

  private wall(time: number): number {
    return this.zone === undefined ? time : this.zone.toWall(time);
  }

  private instant(wall: number): number {
    return this.zone === undefined ? wall : this.zone.toInstant(wall);
  }
}
