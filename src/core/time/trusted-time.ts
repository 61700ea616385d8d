import * as is from "../../stats/forms.js";
import type { Saveable } from "../../stats/saveable.js";
import { checkForm } from "../../stats/shape.js";

type SavedTime = [now: number, latest: number, unconfirmed: number];

/** The latest time that a stream can be trusted to have reached. A jump counts only once the next row confirms it. */
export class TrustedTime implements Saveable<SavedTime> {
  now = Number.NEGATIVE_INFINITY;
  /** The same by the rows alone, whatever has moved it on since. */
  latest = Number.NEGATIVE_INFINITY;
  /** The time of the last row, if that was far ahead, as a first row always is; else NaN. */
  unconfirmed = Number.NaN;
  readonly isOptional = true;

  /** A row that is no further ahead than `tolerance` is trusted at once. */
  constructor(public tolerance: number) {}

  /** Takes the time of the next row. Returns that of the row before if this one shows it to be wild; else NaN. */
  see(time: number): number {
    const { unconfirmed } = this;
    let wild = Number.NaN;
    if (!Number.isNaN(unconfirmed)) {
      this.unconfirmed = Number.NaN;
      if (unconfirmed - time > this.tolerance) wild = unconfirmed;
      else this.trust(unconfirmed);
    }
    if (time - this.now > this.tolerance) this.unconfirmed = time;
    else this.trust(time);
    return wild;
  }

  /** No row has come for this long. A lone first row is then believed, since nothing speaks against it. */
  runOn(quiet: number): void {
    const { unconfirmed, latest } = this;
    if (
      !Number.isNaN(unconfirmed) &&
      (latest === Number.NEGATIVE_INFINITY || unconfirmed - this.now <= this.tolerance)
    ) {
      this.unconfirmed = Number.NaN;
      this.trust(unconfirmed);
    }
    this.reach(this.latest + quiet);
  }

  reach(time: number): void {
    if (time > this.now) this.now = time;
  }

  prepareUndo(): () => void {
    const { now, latest, unconfirmed } = this;
    return () => {
      this.now = now;
      this.latest = latest;
      this.unconfirmed = unconfirmed;
    };
  }

  save(): SavedTime {
    return [this.now, this.latest, this.unconfirmed];
  }

  load(saved: SavedTime): void {
    checkForm("its clock", saved, is.tuple(is.limit, is.limit, is.finiteOrGap));
    [this.now, this.latest, this.unconfirmed] = saved;
  }

  private trust(time: number): void {
    if (time > this.latest) this.latest = time;
    this.reach(time);
  }
}
