import { type Cursor, cursorOver } from "../driver/source.js";
import { gunzipIfNeeded } from "./input/gunzip.js";
import type { Reader } from "./read.js";

const LONGEST_LOOK_MS = 500;

interface ByteOptions {
  /** The input can pause, as a pipe does. */
  readonly live?: boolean;
}

/** Takes bytes, which may be gzipped, to a reader. */
export function byteCursor(chunks: AsyncIterable<Uint8Array>, reader: Reader, { live }: ByteOptions = {}): Cursor {
  let startedAt: number | undefined;
  return cursorOver(gunzipIfNeeded(chunks), {
    push(bytes): void {
      reader.push(bytes);
      // A trickle that never pauses must not keep the reader looking at its head for long.
      startedAt ??= Date.now();
      if (live && reader.found === undefined && Date.now() - startedAt > LONGEST_LOOK_MS) reader.pause();
    },
    pause: () => reader.pause(),
    end: () => reader.end(),
  });
}
