import { closeSync, fstatSync, openSync, readSync, type Stats, statSync, writeFileSync } from "node:fs";
import type { Readable } from "node:stream";
import { DataError, PipelineError } from "../../core/errors.js";
import { detectColumnar, formatOfName, headOfFile } from "../../formats/columnar/detect.js";
import { type Part, partsIn } from "../../formats/columnar/folder.js";
import { openSpill, spillName } from "../../formats/input/spill.js";
import { CHUNK_BYTES } from "./file-content.js";
import { willRead } from "./overwriting.js";
import { attempting, cannot } from "./system-error.js";

export interface Input {
  readonly name: string;
  /** Of a regular file that was named, which can be read again. */
  readonly file?: { readonly path: string; readonly stats: Stats; readonly constants?: Part["constants"] };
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

function folderInputs(path: string): Input[] {
  const parts = attempting("read", path, () => partsIn(path));
  if (parts.length === 0)
    throw new DataError(`cannot read ${path}: it is a folder without Parquet or Arrow files. Name a file.`);
  return parts.flatMap((part) => namedInputs(part.path, part.constants));
}

function namedInputs(path: string, constants: Part["constants"] = []): Input | Input[] {
  const stats = attempting("read", path, () => statSync(path));
  if (stats.isDirectory()) return folderInputs(path);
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
    ...(stats.isFile() && { file: { path, stats, constants } }),
  };
}

const isStandardInput = (path: string): boolean => path === "-" || path === "/dev/stdin";

/** Checks that every input is there before any is read. */
export function openInputs(paths: readonly string[] = ["-"]): Input[] {
  return paths.flatMap((path) => (isStandardInput(path) ? standardInput() : namedInputs(path)));
}

/** Checks the files to follow, which need not be there yet. */
export function checkLogs(paths: readonly string[] = ["-"]): readonly string[] {
  for (const path of paths) {
    const stats = attempting("read", path, () => statSync(path, { throwIfNoEntry: false }));
    if (isStandardInput(path) || stats?.isFile() === false)
      throw new PipelineError("--follow needs a file, named with -i. A pipe is read as it comes without it.");
    if (formatOfName(path) ?? (stats && detectColumnar(attempting("read", path, () => headOfFile(path)))))
      throw new PipelineError(
        `--follow is for text that grows by lines, and ${path} is Parquet or Arrow. Leave it out.`,
      );
    if (path.endsWith(".gz"))
      throw new PipelineError(`--follow: ${path} is an archive. Name the log that is being written.`);
    willRead(path, "an input");
  }
  return paths;
}

/** An input that can be read any number of times. One that cannot is copied to a temporary file first. */
export async function rereadable(input: Input, stop: AbortSignal): Promise<Input> {
  if (input.file !== undefined) return input;
  const place = spillName();
  const fd = attempting("write", place, openSpill);
  for await (const chunk of input.chunks(stop)) attempting("write", place, () => writeFileSync(fd, chunk));
  return { ...input, live: false, chunks: (again) => readFile(place, fd, 0, again) };
}
