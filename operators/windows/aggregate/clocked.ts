// What windows of time and sessions have in common.
import { type EventClock, type StepContext, TIME_UNITS } from "../../../src/core/contract/index.js";
import type { Close, Track } from "./track.js";

interface TimedRows {
  readonly clock: EventClock;
  /** A row without a time is taken to come now; NaN if the clock has yet to start. */
  timeOf(row: number): number;
  /** Counts a row for a window that closed so many milliseconds ago. */
  late(row: number, overdue: number): void;
}

/** The shortest duration in one unit that is longer than this. */
function durationOver(span: number): string {
  const [unit, length] = (
    [
      ["d", TIME_UNITS.days],
      ["h", TIME_UNITS.hours],
      ["m", TIME_UNITS.minutes],
    ] as const
  ).find(([, size]) => span >= 2 * size) ?? ["s", TIME_UNITS.seconds];
  return `${Math.floor(span / length) + 1}${unit}`;
}

/** `reach` is the longest that a window stays open after a row. */
export function timedRows(step: StepContext, reach: number): TimedRows {
  const clock = step.clock(reach);
  const { values: times } = step.time();
  if (clock.keyTtl < reach)
    step.fail("its keys would be forgotten while their windows are open. Give it a longer keyTtl.");
  return {
    clock,
    timeOf(row): number {
      if (!Number.isNaN(times[row])) return times[row];
      step.warn("some rows have no time, so they are taken to come at the stream's latest.");
      return clock.bestGuess;
    },
    late: (row, overdue) =>
      step.countLate(
        row,
        (lateness) =>
          `came after its window had closed, and is left out of it. --lateness ${durationOver(lateness + overdue)} would have kept it.`,
      ),
  };
}

/** Nothing is lost when a key has to go, but a window that it comes back to is written twice. */
export function closeEarly(step: StepContext, track: Track, close: Close): void {
  if (track.windows.length === 0) return;
  step.warn("a key was forgotten while its window was open, so that is written in parts. Raise maxKeys (--max-keys).");
  for (const window of track.windows.splice(0)) close(track, window);
}
