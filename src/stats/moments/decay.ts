import * as is from "../forms.js";
import type { Saveable } from "../saveable.js";
import { checkShape } from "../shape.js";

export interface SavedDecay {
  rows: number;
  idle: number;
}

/**
 * The clock of a statistic whose values lose half their weight every `halfLife` rows.
 *
 * Rows without a value are only counted, and charged when the next value comes. They age all values alike, so no
 * result depends on them until then, and a gap of any length cannot underflow the weights to nothing.
 */
export class Decay implements Saveable<SavedDecay> {
  private readonly perRow: number;
  private rows = 0;
  /** Rows since the latest value. */
  private idle = 0;

  constructor(private readonly halfLife: number) {
    if (!(halfLife > 0)) throw new RangeError(`halfLife must be above 0, not ${halfLife}`);
    this.perRow = this.over(1);
  }

  age(rows: number): void {
    this.rows += rows;
    this.idle += rows;
  }

  /** Counts a row with a value. Returns the factor by which the earlier weights have shrunk since the last one. */
  step(): number {
    const factor = this.idle === 0 ? this.perRow : this.over(this.idle + 1);
    this.rows++;
    this.idle = 0;
    return factor;
  }

  /** Counts all the rows of `later`. Returns the factor by which the earlier weights have shrunk at its last value. */
  append(later: Decay): number {
    if (later.idle === later.rows) {
      this.age(later.rows);
      return 1;
    }
    const factor = this.over(this.idle + later.rows - later.idle);
    this.rows += later.rows;
    this.idle = later.idle;
    return factor;
  }

  save(): SavedDecay {
    return { rows: this.rows, idle: this.idle };
  }

  load(saved: SavedDecay | undefined): void {
    const clock = saved as SavedDecay;
    checkShape("a half-life", clock, { rows: is.count, idle: is.count });
    this.rows = clock.rows;
    this.idle = clock.idle;
  }

  private over(rows: number): number {
    return 0.5 ** (rows / this.halfLife);
  }
}
