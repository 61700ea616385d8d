// What `#table-file` is in Node.
import { closeSync, fstatSync, openSync, readFileSync, readSync } from "node:fs";
import { DataError, messageOf } from "../core/errors.js";
import type { TableFeed } from "../core/tables/table.js";
import { zlib } from "../lazy-imports/packages.js";
import { Reader } from "./read.js";

const CHUNK_BYTES = 256 * 1024;

export interface TableFile {
  readonly feed: TableFeed;
  close(): void;
}

function* chunksOfFile(fd: number): Generator<Uint8Array> {
  const buffer = Buffer.allocUnsafeSlow(CHUNK_BYTES);
  for (let position = 0; ; ) {
    const length = readSync(fd, buffer, 0, CHUNK_BYTES, position);
    if (length === 0) return;
    position += length;
    yield buffer.subarray(0, length);
  }
}

function* chunksOf(bytes: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
}

const isGzip = (bytes: Uint8Array): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;

/** The whole of a pipe or an archive, neither of which can be read twice as it stands; undefined for a plain file. */
function unpacked(fd: number): Uint8Array | undefined {
  const stats = fstatSync(fd);
  if (stats.isDirectory()) throw new Error("it is a folder. Name a file");
  if (stats.isFile() && !isGzip(chunksOfFile(fd).next().value ?? [])) return undefined;
  const bytes = readFileSync(fd);
  return isGzip(bytes) ? zlib().gunzipSync(bytes) : bytes;
}

/** Opens a table in any format. It can be fed any number of times. */
export function openTableFile(path: string, warn: (message: string) => void): TableFile {
  let fd = -1;
  let bytes: Uint8Array | undefined;
  try {
    fd = openSync(path, "r");
    bytes = unpacked(fd);
  } catch (error) {
    if (fd >= 0) closeSync(fd);
    throw new DataError(`cannot read ${path}: ${messageOf(error).replace(/^E[A-Z]+: ([^,]*),.*/s, "$1")}.`);
  }
  const feed: TableFeed = (receiver) => {
    const reader = new Reader({}, { receiver, source: path, warn, file: bytes === undefined ? { path } : undefined });
    try {
      for (const chunk of bytes === undefined ? chunksOfFile(fd) : chunksOf(bytes)) {
        reader.push(chunk);
        while (reader.columnar?.hasMore && !receiver.done) reader.columnar.step();
        if (receiver.done) return;
        if (reader.columnar?.readsInPlace) break;
      }
      reader.end();
    } finally {
      reader.columnar?.close();
    }
  };
  return { feed, close: () => closeSync(fd) };
}
