import * as z from "zod";
import { duration, is, type KeyedState, milliseconds, type StepContext } from "../../src/core/contract/index.js";
import { Records } from "../../src/stats/keyed/records.js";

/** A length of history: a number of the key's rows, or a duration. */
export type Span = number | string;

export const period = duration.refine((text) => milliseconds(text) > 0, "a duration must be longer than 0");

export function spanOf(rows: z.ZodNumber): z.ZodType<Span, Span> {
  return z.union([rows, period], "expected a number of rows, or a duration such as 5m");
}

export function isDuration(span: Span): span is string {
  return typeof span === "string";
}

/** In rows, or in milliseconds. */
export function lengthOf(span: Span): number {
  return isDuration(span) ? milliseconds(span) : span;
}

export const TIME_NOTES =
  "A row that is older than its key's latest is taken to come at that latest time, and is counted as late; " +
  "the pipeline's `lateness` sorts such rows first.";

/** How far each key has come, by its rows and by their time. Neither ever goes back. */
export class KeyClock {
  /** Of the key of the row that last ticked. */
  id = 0;
  rows = 0;
  time = Number.NEGATIVE_INFINITY;
  /** The row's own time, or NaN. */
  rowTime = Number.NaN;
  private readonly keyed: KeyedState;
  private readonly clocks: Records;
  private readonly times: Readonly<Float64Array> | undefined;

  /** It reads the time if any of the step's spans is a duration, or if the step has no spans but time itself. */
  constructor(
    private readonly step: StepContext,
    spans?: readonly Span[],
  ) {
    this.keyed = step.keyed;
    const clocks = new Records(this.keyed.undoLog, [0, Number.NEGATIVE_INFINITY], [is.count, is.limit]);
    this.clocks = this.keyed.add("clock", clocks);
    const lengths = spans?.filter(isDuration).map(milliseconds);
    this.times = lengths?.length === 0 ? undefined : step.time(lengths && Math.max(...lengths)).values;
  }

  /** Call it once a row. One that does not enter the history moves its key's time, but is not counted among its rows. */
  tick(row: number, enters: boolean): void {
    const { times } = this;
    if (times !== undefined) this.rowTime = times[row];
    this.id = this.keyed.current(enters);
    const { cells } = this.clocks;
    const at = 2 * this.id;
    this.rows = enters ? ++cells[at] : cells[at];
    if (times === undefined) return;
    const time = times[row];
    if (time >= cells[at + 1]) cells[at + 1] = time;
    else if (time < cells[at + 1]) this.step.countLate(row);
    else this.step.warn("some rows have no time, so they do not move their key's time on.");
    this.time = cells[at + 1];
  }
}
