import type { Engine } from "../core/run/engine.js";
import { gunzipIfNeeded } from "../formats/input/gunzip.js";
import type { Reader } from "../formats/read.js";
import { PAUSE_MS, type WarmupClock } from "./warmup-clock.js";

const LONGEST_LOOK_MS = 500;

interface PumpOptions {
  /** For an input that can pause, such as a pipe: the engine whose warm-up may then end, and its clock. */
  readonly live?: { readonly engine: Engine; readonly clock: WarmupClock } | undefined;
  /** Stands between the unpacked bytes and the reader. */
  readonly watch?: ((chunks: AsyncIterable<Uint8Array>) => AsyncGenerator<Uint8Array>) | undefined;
  /** Passes on the output so far. No more is read until it resolves, which is the backpressure. */
  drain(): Promise<void> | undefined;
  /** While a live input is quiet: the milliseconds until `drain` should be called all the same. */
  idleFor?(): number;
  /** Whether the rest of the input can be left unread. */
  done?(): boolean;
}

/** The promise's value, or undefined if it takes longer than this. */
async function within<T>(promise: Promise<T>, delay: number): Promise<T | undefined> {
  if (!Number.isFinite(delay)) return promise;
  let timer: NodeJS.Timeout | undefined;
  // After a busy spell timers fire before I/O is polled; the immediate lets input that is waiting come first.
  const timeout = new Promise<undefined>((resolve) => {
    timer = setTimeout(() => setImmediate(resolve, undefined), delay);
  });
  try {
    return await Promise.race([promise, timeout]);
  } finally {
    clearTimeout(timer);
  }
}

/** Reads one input, which may be gzipped, to its end. */
export async function pump(
  chunks: AsyncIterable<Uint8Array>,
  reader: Reader,
  { live, drain, done, idleFor, watch }: PumpOptions,
): Promise<void> {
  const unpacked = gunzipIfNeeded(chunks);
  const iterator = watch?.(unpacked) ?? unpacked;
  const checkClock = (paused: boolean): void => {
    if (live !== undefined && (live.clock.remaining() <= 0 || (paused && live.clock.endsAtPause)))
      live.engine.endWarmup();
  };
  let startedAt: number | undefined;
  try {
    while (!done?.()) {
      const next = iterator.next();
      // If the loop ends while this is pending, nobody is left to hear that it failed.
      next.catch(() => {});
      let result = await within(next, live === undefined ? Number.POSITIVE_INFINITY : PAUSE_MS);
      while (result === undefined) {
        reader.pause();
        checkClock(true);
        await drain();
        const never = Number.POSITIVE_INFINITY;
        result = await within(next, Math.min(live?.clock.remaining() ?? never, idleFor?.() ?? never));
      }
      if (result.done) {
        reader.end();
        return;
      }
      reader.push(result.value);
      // A trickle that never pauses must not keep the reader looking at its head for long.
      startedAt ??= Date.now();
      if (live !== undefined && reader.found === undefined && Date.now() - startedAt > LONGEST_LOOK_MS) reader.pause();
      checkClock(false);
      await drain();
    }
  } finally {
    // Not awaited: a generator that is waiting for input returns only once that has come.
    iterator.return(undefined).catch(() => {});
  }
}
