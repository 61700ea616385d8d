import type { StepContext } from "../../../src/core/contract/index.js";
import type { Accumulators } from "../accumulators.js";
import { closeEarly, timedRows } from "./clocked.js";
import { type Close, compareKeys, Track, type Window, type Windowing } from "./track.js";

/** Windows that a silence of more than `gap` ends. */
export function sessions(step: StepContext, accumulators: Accumulators, close: Close, gap: number): Windowing {
  const { clock, timeOf, late } = timedRows(step, gap);

  /** Just after the last instant at which a row would still belong. */
  const closingOf = (end: number): number => end + gap + Math.max(Math.abs(end + gap), 1) * Number.EPSILON;

  const tracks = clock.perKey("sessions", () => new Track(accumulators), {
    // A timer is not moved for each row, so a session may have gone on since it was set.
    onTimer(time, due) {
      const ended = due.filter(({ windows }) => closingOf(windows[0].end) <= time);
      for (const track of ended.sort((a, b) => a.windows[0].start - b.windows[0].start || compareKeys(a, b))) {
        track.closed = track.windows[0].end;
        close(track, track.windows.shift() as Window);
      }
      for (const track of due) if (track.windows.length > 0) tracks.wakeAt(closingOf(track.windows[0].end), track);
    },
    onEvict: (track) => closeEarly(step, track, close),
  });

  return {
    current: tracks.current,
    add(row): boolean {
      const time = timeOf(row);
      if (Number.isNaN(time)) return false;
      const known = tracks.peek();
      let session = known?.windows.find(({ start, end }) => start - gap <= time && time <= end + gap);
      const closed = known?.closed ?? Number.NEGATIVE_INFINITY;
      const missed = time <= closed + gap ? closed : session === undefined ? time : Number.POSITIVE_INFINITY;
      if (closingOf(missed) <= clock.now) {
        late(row, clock.now - missed - gap);
        return false;
      }
      const track = tracks.current();
      const { windows } = track;
      if (session === undefined) {
        session = track.open(time, time);
        if (windows[0] === session) tracks.wakeAt(closingOf(time), track);
      }
      [session.start, session.end] = [Math.min(session.start, time), Math.max(session.end, time)];
      // A row that comes out of order can join two.
      const next = windows.indexOf(session) + 1;
      if (next < windows.length && windows[next].start - gap <= session.end) {
        const [later] = windows.splice(next, 1);
        session.measures.merge(later.measures);
        session.end = later.end;
      }
      session.measures.add();
      return true;
    },
  };
}
