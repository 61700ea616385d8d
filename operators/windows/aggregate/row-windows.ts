import type { StepContext } from "../../../src/core/contract/index.js";
import type { Accumulators } from "../accumulators.js";
import { closeEarly } from "./clocked.js";
import { type Close, compareKeys, Track, type Window, type Windowing } from "./track.js";

/** Windows of `length` of a key's rows, one of which starts at `every` so many. Each closes with its last row. */
export function rowWindows(
  step: StepContext,
  accumulators: Accumulators,
  close: Close,
  { every, length }: { readonly every: number; readonly length: number },
): Windowing {
  const create = (): Track => new Track(accumulators);
  const tracks = step.perKey("windows", create, (track) => closeEarly(step, track, close));
  return {
    current: tracks.current,
    add(): boolean {
      const track = tracks.current();
      const { windows } = track;
      const place = Math.max(0, track.reached);
      track.reached = place + 1;
      if (place % every === 0) track.open(place, place + length);
      for (const { measures } of windows) measures.add();
      if (windows[0].end === track.reached) close(track, windows.shift() as Window);
      return true;
    },
    finish(): void {
      const open = Array.from(tracks.entries(), ([, track]) =>
        track.windows.splice(0).map((window) => ({ track, window })),
      );
      const inOrder = open.flat().sort((a, b) => a.window.start - b.window.start || compareKeys(a.track, b.track));
      for (const { track, window } of inOrder) close(track, window);
      for (const { track } of inOrder) track.reached = 0;
    },
  };
}
