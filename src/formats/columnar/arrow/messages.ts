// The framing of Arrow's messages. The library decodes them, but believes their lengths, so those are checked here.
import { checkClaim, damaged, LIMITS, unreadable } from "../faults.js";

export const MAGIC = "ARROW1";
export const MESSAGE = { schema: 1, dictionary: 2, recordBatch: 3 } as const;
/** It stands before the length of a message, except in files from before 2019. */
export const CONTINUATION = -1;
export const PREFIX = 8;
export const BLOCK_BYTES = 24;

/** A table of FlatBuffers, whose fields go by their places in Arrow's definitions. */
export class FlatTable {
  constructor(
    readonly bytes: Buffer,
    readonly at: number = bytes.readUInt32LE(0),
  ) {}

  integer(field: number, width: 1 | 2 | 8): number {
    const at = this.placeOf(field);
    if (at === undefined) return 0;
    return width === 8 ? Number(this.bytes.readBigInt64LE(at)) : this.bytes.readIntLE(at, width);
  }

  table(field: number): FlatTable | undefined {
    const at = this.placeOf(field);
    return at === undefined ? undefined : this.follow(at);
  }

  /** Where each item of a vector lies. */
  items(field: number, width: number): number[] {
    const start = this.table(field)?.at;
    if (start === undefined) return [];
    const length = this.bytes.readUInt32LE(start);
    if (start + 4 + length * width > this.bytes.length) damaged("a list in its metadata overruns");
    return Array.from({ length }, (_, i) => start + 4 + i * width);
  }

  tables(field: number): FlatTable[] {
    return this.items(field, 4).map((at) => this.follow(at));
  }

  private follow(at: number): FlatTable {
    return new FlatTable(this.bytes, at + this.bytes.readUInt32LE(at));
  }

  private placeOf(field: number): number | undefined {
    const layout = this.at - this.bytes.readInt32LE(this.at);
    const entry = 4 + 2 * field;
    const offset = entry < this.bytes.readUInt16LE(layout) ? this.bytes.readUInt16LE(layout + entry) : 0;
    return offset === 0 ? undefined : this.at + offset;
  }
}

const UNION = 14;
const LAST_TYPE = 26;

/** Fields may point at each other, so they are counted against the bytes that they would need. */
function checkSchema(schema: FlatTable, maxDepth: number): void {
  let left = schema.bytes.length / 4;
  const check = (field: FlatTable, depth: number): void => {
    if (depth > maxDepth) unreadable(`is nested more than ${maxDepth} deep. Raise --max-depth if that is right.`);
    left -= 1 + field.items(6, 4).length;
    if (left < 0) damaged("its schema holds itself");
    const type = field.integer(2, 1);
    if (type === UNION || type > LAST_TYPE)
      unreadable("has a union or a newer type. Leave that column out when you write it.");
    for (const child of field.tables(5)) check(child, depth + 1);
  };
  if (schema.integer(0, 2) !== 0) unreadable("is big-endian. Write it again on a little-endian machine.");
  schema.items(2, 4);
  for (const field of schema.tables(1)) check(field, 1);
}

function checkBatch(batch: FlatTable, bodyLength: number, mostValues: number): void {
  const long = (at: number): number => Number(batch.bytes.readBigInt64LE(at));
  const buffers = batch.items(2, 16);
  for (const at of batch.items(1, 16)) checkClaim("a record batch", long(at), mostValues, "values");
  if (buffers.some((at) => long(at) < 0 || long(at + 8) < 0 || long(at) + long(at + 8) > bodyLength))
    damaged("a buffer lies outside its record batch");
  if (batch.items(4, 8).some((at) => long(at) > buffers.length)) damaged("a record batch lacks buffers");
}

/** The library makes a list of a dictionary's values at once. Unless they are compressed, each takes at least a bit. */
function checkDictionary(dictionary: FlatTable, bodyLength: number): void {
  const batch = dictionary.table(1) ?? damaged("a dictionary is empty");
  checkBatch(batch, bodyLength, batch.table(3) ? LIMITS.values : Math.min(LIMITS.values, 8 * bodyLength + 1));
}

export interface MessageHeader {
  readonly type: number;
  readonly bodyLength: number;
  /** The id of the dictionary that it starts afresh, or adds to. */
  readonly dictionary?: { readonly id: number; readonly isDelta: boolean };
}

export function checkMessage(metadata: Buffer, maxDepth: number): MessageHeader {
  const message = new FlatTable(metadata);
  const [type, bodyLength] = [message.integer(1, 1), message.integer(3, 8)];
  const header = message.table(2) ?? damaged("a message is empty");
  checkClaim("a record batch", bodyLength, LIMITS.recordBatchBytes);
  message.items(4, 4);
  if (type === MESSAGE.schema) checkSchema(header, maxDepth);
  else if (type === MESSAGE.recordBatch) checkBatch(header, bodyLength, LIMITS.recordBatchBytes);
  else if (type === MESSAGE.dictionary) checkDictionary(header, bodyLength);
  else damaged("a message is of no known kind");
  if (type !== MESSAGE.dictionary) return { type, bodyLength };
  return { type, bodyLength, dictionary: { id: header.integer(0, 8), isDelta: header.integer(2, 1) !== 0 } };
}

/** The metadata of the message that `bytes` start with, and where it ends. */
export function metadataOf(bytes: Buffer): { metadata: Buffer; end: number } {
  const start = bytes.readInt32LE(0) === CONTINUATION ? PREFIX : 4;
  const end = start + bytes.readUInt32LE(start - 4);
  return { metadata: bytes.subarray(start, end), end };
}

/** A message with its prefix, in memory that is aligned for its buffers. */
export function framed(metadata: Uint8Array, body: readonly Uint8Array[] = []): Buffer {
  const padded = Math.ceil(metadata.length / 8) * 8;
  const bytes = Buffer.alloc(body.reduce((size, { length }) => size + length, PREFIX + padded));
  bytes.writeInt32LE(CONTINUATION, 0);
  bytes.writeInt32LE(padded, 4);
  bytes.set(metadata, PREFIX);
  let at = PREFIX + padded;
  for (const piece of body) {
    bytes.set(piece, at);
    at += piece.length;
  }
  return bytes;
}

const V5 = 4;

/**
 * The start of a file's footer, or of a schema's message: a table of the version and then three fields of four bytes.
 * Offsets in FlatBuffers are relative, so the bytes that hold a schema can follow as they are.
 */
export function rootTable(fields: readonly [number, number, number]): Buffer {
  const words = [16, 12 + (20 << 16), 4 + (8 << 16), 12 + (16 << 16), 12, V5, ...fields, 0];
  return Buffer.from(Int32Array.from(words).buffer);
}

/** Where the fields of that table lie, and its length. */
export const ROOT = { fields: [24, 28, 32], length: 40 } as const;

/** A file has its schema in its footer, and the library takes one only as a message. */
export function schemaMessageOf(footer: FlatTable): Buffer {
  const schema = footer.table(1) ?? damaged("its footer has no schema");
  const root = rootTable([MESSAGE.schema, ROOT.length + schema.at - ROOT.fields[1], 0]);
  // A schema has no body, so the third field is left out of the layout.
  root.writeUInt16LE(0, 14);
  return framed(Buffer.concat([root, footer.bytes]));
}
