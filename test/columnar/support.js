import { readFileSync } from "node:fs";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { fileURLToPath } from "node:url";
import { flatten, typeName } from "../../src/formats/columnar/types.js";
import { Reader } from "../../src/formats/read.js";
import { readRows, transformBytes, writeRows } from "../../src/streams.js";

export const fixturePath = (name) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
export const fixture = (name) => readFileSync(fixturePath(name));

/** Bytes to bytes, fed in chunks of `size`. With `rejected`, bad rows are skipped and added to it. */
export function convert(input, to, { steps = [], size = 2 ** 16, rejected, ...options } = {}) {
  const bytes = Buffer.from(input);
  const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) =>
    bytes.subarray(i * size, (i + 1) * size),
  );
  const stream = transformBytes(steps, { to, ...options, ...(rejected && { onError: "skip" }) });
  stream.on("rejected", (rejection) => rejected.push(rejection));
  return pipeline(Readable.from(chunks), stream, buffer);
}

export const ndjsonOf = async (bytes, options) => String(await convert(bytes, "ndjson", options));
export const objectsOf = (bytes) => pipeline(Readable.from([bytes]), readRows(), (rows) => rows.toArray());
export const bytesOf = (rows, format, options) => pipeline(Readable.from(rows), writeRows(format, options), buffer);

/** Hands each batch of a file to `push`, without an engine. */
export function scan(bytes, push, options = {}) {
  const reader = new Reader(options, { receiver: { push } });
  reader.push(bytes);
  reader.end();
}

/** The type of each column of a file that has rows. */
export function typesOf(bytes) {
  let fields;
  scan(bytes, (batch) => {
    fields = batch.shape.dialect.fields;
  });
  return Object.fromEntries(flatten(fields).map(({ path, field }) => [path.join("."), typeName(field.type)]));
}
