import { type Cursor, cursorOver } from "../driver/source.js";
import { gunzipIfNeeded } from "./input/gunzip.js";
import type { Reader } from "./read.js";

const LONGEST_LOOK_MS = 500;

interface ByteOptions {
  /** The input can pause, as a pipe does. */
  readonly live?: boolean;
  /** Heeded between the steps of a format whose rows come without more bytes. */
  readonly stop?: AbortSignal;
}

/** The bytes of an input, and undefined for each step through the rows of Parquet or Arrow. */
async function* piecesOf(
  chunks: AsyncIterable<Uint8Array>,
  reader: Reader,
  stop?: AbortSignal,
): AsyncGenerator<Uint8Array | undefined> {
  async function* steps(): AsyncGenerator<undefined> {
    while (reader.columnar?.hasMore) {
      // Decoding is synchronous; this lets signals and timers in.
      await new Promise(setImmediate);
      stop?.throwIfAborted();
      yield;
    }
  }
  for await (const bytes of gunzipIfNeeded(chunks)) {
    yield bytes;
    if (reader.columnar?.readsInPlace) break;
    if (reader.columnar?.hasMore) yield* steps();
  }
  reader.columnar?.endBytes();
  yield* steps();
}

/** Takes bytes, which may be gzipped, to a reader. */
export function byteCursor(
  chunks: AsyncIterable<Uint8Array>,
  reader: Reader,
  { live, stop }: ByteOptions = {},
): Cursor {
  let startedAt: number | undefined;
  const cursor = cursorOver(piecesOf(chunks, reader, stop), {
    push(bytes): void {
      if (bytes === undefined) reader.columnar?.step();
      else reader.push(bytes);
      // A trickle that never pauses must not keep the reader looking at its head for long.
      startedAt ??= Date.now();
      if (live && reader.found === undefined && Date.now() - startedAt > LONGEST_LOOK_MS) reader.pause();
    },
    pause: () => reader.pause(),
    end: () => reader.end(),
  });
  const close = (): void => {
    cursor.close();
    reader.columnar?.close();
  };
  return { ...cursor, close };
}
