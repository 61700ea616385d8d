import {
  closeSync,
  fstatSync,
  mkdtempSync,
  openSync,
  readSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { DataError, PipelineError } from "../../core/errors.js";
import { CHUNK_BYTES } from "./file-content.js";
import { willRead } from "./overwriting.js";
import { attempting, cannot, codeOf } from "./system-error.js";

export interface Input {
  readonly name: string;
  /** Of a regular file that was named, which can be read again. */
  readonly file?: { readonly path: string; readonly stats: Stats };
  /** It may pause, and never end. */
  readonly live: boolean;
  /** The buffer may be reused after each chunk. When `stop` is aborted, its reason is thrown after what was read. */
  chunks(stop: AbortSignal): AsyncIterable<Uint8Array>;
}

/** Reads on from `start`, or from where the descriptor stands. */
async function* readFile(
  name: string,
  fd: number,
  start: number | null,
  stop: AbortSignal,
): AsyncGenerator<Uint8Array> {
  const buffer = Buffer.allocUnsafeSlow(CHUNK_BYTES);
  for (let position = start; ; ) {
    stop.throwIfAborted();
    const length = attempting("read", name, () => readSync(fd, buffer, 0, buffer.length, position));
    if (length === 0) return;
    if (position !== null) position += length;
    yield buffer.subarray(0, length);
    // Reading is synchronous, which is fastest; this lets signals and timers in.
    await new Promise(setImmediate);
  }
}

async function* readStream(name: string, stream: Readable, stop: AbortSignal): AsyncGenerator<Uint8Array> {
  let wake = (): void => {};
  for (const event of ["readable", "end", "error"]) stream.on(event, () => wake());
  stop.addEventListener("abort", () => wake());
  for (;;) {
    const stopped = stop.aborted;
    const chunk: Buffer | null = stream.read();
    if (chunk !== null) yield chunk;
    if (stopped) throw stop.reason;
    if (chunk !== null) continue;
    if (stream.errored) throw new DataError(cannot("read", name, stream.errored));
    if (stream.readableEnded) return;
    await new Promise<void>((resolve) => {
      wake = resolve;
    });
  }
}

function standardInput(): Input {
  const name = "standard input";
  const stats = attempting("read", name, () => fstatSync(0));
  const live = !stats.isFile();
  willRead(0, "an input");
  return {
    name,
    live,
    chunks: (stop) => (live ? readStream(name, process.stdin, stop) : readFile(name, 0, null, stop)),
  };
}

function namedInput(path: string): Input {
  const stats = attempting("read", path, () => statSync(path));
  if (stats.isDirectory()) throw new DataError(`cannot read ${path}: it is a folder. Name a file.`);
  willRead(path, "an input");
  async function* chunks(stop: AbortSignal): AsyncGenerator<Uint8Array> {
    const fd = attempting("read", path, () => openSync(path, "r"));
    if (stats.isFIFO()) {
      const { Socket } = await import("node:net");
      return yield* readStream(path, new Socket({ fd, readable: true, writable: false }), stop);
    }
    try {
      yield* readFile(path, fd, null, stop);
    } finally {
      closeSync(fd);
    }
  }
  return {
    name: path,
    live: stats.isFIFO(),
    chunks,
    ...(stats.isFile() && { file: { path, stats } }),
  };
}

const isStandardInput = (path: string): boolean => path === "-" || path === "/dev/stdin";

/** Checks that every input is there before any is read. */
export function openInputs(paths: readonly string[] = ["-"]): Input[] {
  return paths.map((path) => (isStandardInput(path) ? standardInput() : namedInput(path)));
}

/** Checks the files to follow, which need not be there yet. */
export function checkLogs(paths: readonly string[] = ["-"]): readonly string[] {
  for (const path of paths) {
    const stats = attempting("read", path, () => statSync(path, { throwIfNoEntry: false }));
    if (isStandardInput(path) || stats?.isFile() === false)
      throw new PipelineError("--follow needs a file, named with -i. A pipe is read as it comes without it.");
    if (path.endsWith(".gz"))
      throw new PipelineError(`--follow: ${path} is an archive. Name the log that is being written.`);
    willRead(path, "an input");
  }
  return paths;
}

/** An input that can be read any number of times. One that cannot is copied to a temporary file first. */
export async function rereadable(input: Input, stop: AbortSignal): Promise<Input> {
  if (input.file !== undefined) return input;
  const { tmpdir } = await import("node:os");
  const place = `a temporary file in ${tmpdir()}`;
  const fd = attempting("write", place, () => {
    const folder = mkdtempSync(join(tmpdir(), "fe-stream-"));
    const opened = openSync(join(folder, "input"), "w+", 0o600);
    const remove = (): void => rmSync(folder, { recursive: true, force: true });
    // Where an open file can be deleted, nothing is left behind even by a crash.
    try {
      remove();
    } catch (error) {
      if (codeOf(error) === undefined) throw error;
      process.on("exit", remove);
    }
    return opened;
  });
  for await (const chunk of input.chunks(stop)) attempting("write", place, () => writeFileSync(fd, chunk));
  return { ...input, live: false, chunks: (again) => readFile(place, fd, 0, again) };
}
