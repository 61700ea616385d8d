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
        if (fits) archive = new Archive((await import("node:zlib")).createGunzip({ chunkSize: 2 ** 16 }));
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

/** Drives zlib a step at a time. A piped stream would drop the output that it holds when it fails. */
class Archive {
  private readonly output: Uint8Array[] = [];
  private failure: Error | undefined;
  private wake: () => void = () => {};

  constructor(private readonly gunzip: import("node:zlib").Gunzip) {
    gunzip.on("data", (bytes: Uint8Array) => this.output.push(bytes));
    gunzip.on("close", () => this.wake());
    gunzip.on("error", (error) => {
      this.failure = error;
    });
  }

  async *write(bytes: Uint8Array): AsyncGenerator<Uint8Array> {
    for (let at = 0; at < bytes.length; at += STEP_BYTES) {
      yield* this.step(() => this.gunzip.write(bytes.subarray(at, at + STEP_BYTES), (error) => error ?? this.wake()));
    }
  }

  end(): AsyncGenerator<Uint8Array> {
    return this.step(() => this.gunzip.end());
  }

  close(): void {
    this.gunzip.destroy();
  }

  private async *step(begin: () => void): AsyncGenerator<Uint8Array> {
    if (!this.gunzip.closed) {
      await new Promise<void>((resolve) => {
        this.wake = resolve;
        begin();
      });
    }
    while (this.output.length > 0) yield* this.output.splice(0);
    if (this.failure === undefined) return;
    const isCut = "code" in this.failure && this.failure.code === "Z_BUF_ERROR";
    const fault = isCut ? "cut short" : `damaged (${messageOf(this.failure)})`;
    throw new DataError(`the gzip archive is ${fault}. Fetch or pack it again.`);
  }
}
