import type { Gunzip } from "node:zlib";
import { DataError, messageOf } from "../../core/errors.js";

const MAGIC = [0x1f, 0x8b];
/** Deflate packs a thousand bytes into one at most, so this bounds what one step can unpack. */
const STEP_BYTES = 2 ** 14;

/** The bytes as they come, or unpacked if they are gzip. The source may reuse its buffer after each yield. */
export async function* gunzipIfNeeded(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let start: Uint8Array | undefined = new Uint8Array(0);
  let archive: Archive | undefined;
  try {
    for await (let chunk of chunks) {
      if (start !== undefined) {
        const first: Uint8Array = start.length === 0 ? chunk : Buffer.concat([start, chunk]);
        const fits = MAGIC.every((byte, at) => at >= first.length || first[at] === byte);
        if (fits && first.length < MAGIC.length) {
          start = Uint8Array.from(first);
          continue;
        }
        if (fits) archive = new Archive((await import("node:zlib")).createGunzip);
        [chunk, start] = [first, undefined];
      }
      if (archive === undefined) yield chunk;
      else yield* archive.write(chunk);
    }
    if (archive !== undefined) yield* archive.end();
    else if (start !== undefined && start.length > 0) yield start;
  } finally {
    archive?.close();
  }
}

/**
 * Drives zlib a step at a time. A piped stream would drop the output that it holds when it fails.
 * zlib goes from one member to the next, but takes a zero byte after one for the end, so there it is started afresh.
 */
class Archive {
  private readonly output: Uint8Array[] = [];
  /** Undefined within padding. */
  private gunzip: Gunzip | undefined;
  private failure: Error | undefined;
  private wake: () => void = () => {};

  constructor(private readonly createGunzip: (options: { chunkSize: number }) => Gunzip) {}

  async *write(bytes: Uint8Array): AsyncGenerator<Uint8Array> {
    for (let at = 0; at < bytes.length; ) {
      if (this.gunzip === undefined && bytes[at] === 0) {
        at++;
        continue;
      }
      const gunzip = this.gunzip ?? this.open();
      const piece = bytes.subarray(at, at + STEP_BYTES);
      const before = gunzip.bytesWritten;
      yield* this.step(gunzip, () => gunzip.write(piece, (error) => error ?? this.wake()));
      const taken = gunzip.bytesWritten - before;
      if (taken < piece.length) this.close();
      at += taken;
    }
  }

  async *end(): AsyncGenerator<Uint8Array> {
    const { gunzip } = this;
    if (gunzip !== undefined) yield* this.step(gunzip, () => gunzip.end());
  }

  close(): void {
    this.gunzip?.destroy();
    this.gunzip = undefined;
  }

  private open(): Gunzip {
    const gunzip = this.createGunzip({ chunkSize: 2 ** 16 });
    gunzip.on("data", (bytes: Uint8Array) => this.output.push(bytes));
    gunzip.on("close", () => gunzip === this.gunzip && this.wake());
    gunzip.on("error", (error) => {
      this.failure = error;
    });
    this.gunzip = gunzip;
    return gunzip;
  }

  private async *step(gunzip: Gunzip, begin: () => void): AsyncGenerator<Uint8Array> {
    if (!gunzip.closed) {
      await new Promise<void>((resolve) => {
        this.wake = resolve;
        begin();
      });
    }
    while (this.output.length > 0) yield* this.output.splice(0);
    if (this.failure !== undefined)
      throw new DataError(`the gzip archive ${faultOf(this.failure)}. Fetch or pack it again.`);
  }
}

function faultOf(failure: Error): string {
  if ("code" in failure && failure.code === "Z_BUF_ERROR") return "is cut short";
  const message = messageOf(failure);
  return message === "incorrect header check" ? "is followed by bytes that are not gzip" : `is damaged (${message})`;
}
