import type { StepContext } from "../../../src/core/contract/index.js";
import type { Accumulators } from "../accumulators.js";
import { closeEarly, timedRows } from "./clocked.js";
import type { Grid } from "./grid.js";
import { type Close, compareKeys, Track, type Window, type Windowing } from "./track.js";

/** A key gets no more empty windows than this in a row; a longer silence is no gap in a series, but its end. */
const MOST_FILLED = 100_000;

interface Settings {
  readonly grid: Grid;
  readonly length: number;
  readonly overlaps: boolean;
  readonly fill: boolean;
}

/** Tumbling and hopping windows, which close when the clock reaches their end. */
export function timeWindows(
  step: StepContext,
  accumulators: Accumulators,
  close: Close,
  { grid, length, overlaps, fill }: Settings,
): Windowing {
  const { clock, timeOf, late } = timedRows(step, length);

  /** The window after the key's last closed one, if it is to come out although it is empty. */
  function nextEmpty(track: Track): Omit<Window, "measures"> | undefined {
    if (!fill || track.closed === Number.NEGATIVE_INFINITY) return undefined;
    const index = grid.firstAfter(track.closed);
    const start = grid.startOf(index);
    if (start - track.reached > clock.keyTtl) return undefined;
    if (index - grid.lastAt(track.reached) <= MOST_FILLED) return { start, end: grid.endOf(index) };
    step.warn(`a key has had ${MOST_FILLED} empty windows in a row, and gets no more until its next row.`);
    return undefined;
  }

  function wakeForNext(track: Track): void {
    const end = Math.min(
      track.windows[0]?.end ?? Number.POSITIVE_INFINITY,
      nextEmpty(track)?.end ?? Number.POSITIVE_INFINITY,
    );
    if (Number.isFinite(end)) tracks.wakeAt(end, track);
  }

  const tracks = clock.perKey("windows", () => new Track(accumulators), {
    onTimer(end, due) {
      for (const track of due.sort(compareKeys)) {
        const empty = track.windows[0]?.end === end ? undefined : nextEmpty(track);
        // At the end of the input, filling stops where the clock stands.
        if (empty !== undefined && empty.start <= clock.now) track.open(empty.start, end);
        if (track.windows[0]?.end === end) {
          track.closed = end;
          close(track, track.windows.shift() as Window);
          wakeForNext(track);
        } else if (track.windows.length > 0) tracks.wakeAt(track.windows[0].end, track);
      }
    },
    onEvict: (track) => closeEarly(step, track, close),
  });

  function addTo(track: Track, index: number): void {
    const { windows } = track;
    const start = grid.startOf(index);
    let at = windows.length - 1;
    while (at >= 0 && windows[at].start > start) at--;
    let window = at < 0 ? undefined : windows[at];
    if (window === undefined || window.start !== start) {
      window = track.open(start, grid.endOf(index));
      if (windows[0] === window) wakeForNext(track);
    }
    window.measures.add();
  }

  return {
    current: tracks.current,
    add(row): boolean {
      const time = timeOf(row);
      if (Number.isNaN(time)) return false;
      const open = overlaps ? undefined : tracks.peek()?.windows;
      const newest = open !== undefined && open.length > 0 ? open[open.length - 1] : undefined;
      const isInNewest = newest !== undefined && newest.start <= time && time < newest.end;
      const last = isInNewest ? 0 : grid.lastAt(time);
      const own = isInNewest ? 0 : grid.firstAfter(time);
      const first = !isInNewest && time < clock.now ? grid.firstAfter(clock.now) : own;
      if (first > own) late(row, clock.now - grid.endOf(own));
      if (first > last) return false;
      const track = tracks.current();
      if (time > track.reached) track.reached = time;
      if (isInNewest) newest.measures.add();
      else for (let index = first; index <= last; index++) addTo(track, index);
      return true;
    },
    earliest: () => (Number.isFinite(clock.now) ? grid.startOf(grid.firstAfter(clock.now)) : clock.now),
  };
}
