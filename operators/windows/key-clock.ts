import * as z from "zod";
import { duration, milliseconds, type StepContext } from "../../src/core/contract/index.js";
import type { Saveable } from "../../src/stats/saveable.js";

/** A length of history: a number of the key's rows, or a duration. */
type Span = number | string;

export function spanOf(rows: z.ZodNumber): z.ZodType<Span, Span> {
  return z.union(
    [rows, duration.refine((text) => milliseconds(text) > 0, "a duration must be longer than 0")],
    "expected a number of rows, or a duration such as 5m",
  );
}

export function isDuration(span: Span): span is string {
  return typeof span === "string";
}

/** In rows, or in milliseconds. */
export function lengthOf(span: Span): number {
  return isDuration(span) ? milliseconds(span) : span;
}

/** How far a key has come, by its rows and by their time. Neither ever goes back. */
export class KeyClock implements Saveable<[rows: number, time: number]> {
  rows = 0;
  time = Number.NEGATIVE_INFINITY;

  recycle(): void {
    this.rows = 0;
    this.time = Number.NEGATIVE_INFINITY;
  }

  save(): [number, number] {
    return [this.rows, this.time];
  }

  load([rows, time]: [number, number]): void {
    this.rows = rows;
    this.time = time;
  }
}

export const TIME_NOTES =
  "A row that is older than its key's latest is taken to come at that latest time, and is counted as late; " +
  "the pipeline's `lateness` sorts such rows first.";

/** Returns a function to call once a row, which moves the clock of the row's key on. It reads the time only if `timed`. */
export function keyClocks(step: StepContext, timed: boolean): (row: number) => KeyClock {
  const clocks = step.perKey("clock", () => new KeyClock());
  const times = timed ? step.time().values : undefined;
  return (row) => {
    const clock = clocks.current();
    clock.rows++;
    if (times === undefined) return clock;
    const time = times[row];
    if (time >= clock.time) clock.time = time;
    else if (time < clock.time) step.countLate(row);
    else step.warn("some rows have no time, so they do not move their key's time on.");
    return clock;
  };
}
