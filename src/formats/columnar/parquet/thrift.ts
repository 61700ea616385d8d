// Thrift's compact protocol, led by a description of each struct. No length is believed beyond the bytes that are there.
import type { ByteBuffer } from "../../write/byte-buffer.js";
import { damaged } from "../faults.js";

interface Scalars {
  bool: boolean;
  i8: number;
  i32: number;
  i64: number;
  bytes: Uint8Array;
  text: string;
}

type Kind = keyof Scalars | Struct | readonly [Kind];

/** By name: each field's id and kind, and whether it must be there. The ids rise. */
export interface Struct {
  readonly [name: string]: readonly [id: number, kind: Kind, required?: "required"];
}

type RequiredIn<S> = { [Name in keyof S]: S[Name] extends readonly [number, Kind, "required"] ? Name : never }[keyof S];

export type ValueOf<K> = K extends keyof Scalars
  ? Scalars[K]
  : K extends readonly [infer Item]
    ? ValueOf<Item>[]
    : K extends Struct
      ? { [Name in RequiredIn<K>]: ValueOf<K[Name][1]> } & { [Name in keyof K]?: ValueOf<K[Name][1]> | undefined }
      : never;

const [TRUE, FALSE, I8, I16, I32, I64, DOUBLE, BINARY, LIST, SET, MAP, STRUCT] = [
  1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12,
];
const WIRE_TYPES = { bool: TRUE, i8: I8, i32: I32, i64: I64, bytes: BINARY, text: BINARY };
const DEEPEST = 32;

function wireTypeOf(kind: Kind): number {
  return typeof kind === "string" ? WIRE_TYPES[kind] : Array.isArray(kind) ? LIST : STRUCT;
}

/** Some writers take one width of integer for another, and the wire spells them alike. */
function family(wire: number): number {
  return wire === FALSE ? TRUE : wire === I16 || wire === I64 ? I32 : wire;
}

const fieldsById = new WeakMap<Struct, Map<number, string>>();

/** The bytes ended within a value. */
export class OutOfBytes extends RangeError {
  constructor() {
    super("it ends within a value");
  }
}

/** A place in some bytes. Parquet's pages use the same varints as Thrift. */
export class ByteReader {
  constructor(
    readonly bytes: Buffer,
    public at: number = 0,
  ) {}

  byte(): number {
    if (this.at >= this.bytes.length) throw new OutOfBytes();
    return this.bytes[this.at++];
  }

  take(length: number): Buffer {
    if (!(length >= 0 && length <= this.bytes.length - this.at)) throw new OutOfBytes();
    this.at += length;
    return this.bytes.subarray(this.at - length, this.at);
  }

  varint(): number {
    for (let value = 0, scale = 1; scale < 2 ** 70; scale *= 128) {
      const byte = this.byte();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
    return damaged("a number has too many digits");
  }

  zigzag(): number {
    const n = this.varint();
    return n % 2 === 0 ? n / 2 : -(n + 1) / 2;
  }
}

/** Without a `kind`, the value is passed over. */
function readValue(reader: ByteReader, wire: number, kind: Kind | undefined, depth: number): unknown {
  if (depth > DEEPEST || (kind !== undefined && family(wire) !== family(wireTypeOf(kind))))
    damaged("its metadata has a field of the wrong type");
  if (wire === TRUE || wire === FALSE) return reader.byte() === TRUE;
  if (wire === I8) return reader.byte();
  if (family(wire) === I32) return reader.zigzag();
  if (wire === DOUBLE) return reader.take(8);
  if (wire === BINARY) return kind === "text" ? reader.take(reader.varint()).toString() : reader.take(reader.varint());
  if (wire === STRUCT) return readFields(reader, (kind as Struct | undefined) ?? {}, depth + 1);
  if (wire === MAP) {
    const length = 2 * reader.varint();
    const wires = length === 0 ? 0 : reader.byte();
    for (let i = 0; i < length; i++) readValue(reader, i % 2 ? wires & 15 : wires >> 4, undefined, depth + 1);
    return undefined;
  }
  if (wire !== LIST && wire !== SET) damaged("its metadata has a field of no known type");
  const header = reader.byte();
  const items: unknown[] = [];
  for (let left = header >> 4 === 15 ? reader.varint() : header >> 4; left > 0; left--) {
    const item = readValue(reader, header & 15, (kind as [Kind] | undefined)?.[0], depth + 1);
    if (kind !== undefined) items.push(item);
  }
  return items;
}

function readFields(reader: ByteReader, struct: Struct, depth: number): Record<string, unknown> {
  const names = fieldsById.get(struct) ?? new Map(Object.keys(struct).map((name) => [struct[name][0], name]));
  fieldsById.set(struct, names);
  const fields: Record<string, unknown> = {};
  for (let id = 0, header = reader.byte(); header !== 0; header = reader.byte()) {
    id = header >> 4 ? id + (header >> 4) : reader.zigzag();
    const [name, wire] = [names.get(id), header & 15];
    // As in Thrift's own readers, a field of another type than expected counts as unknown.
    const kind =
      name !== undefined && family(wireTypeOf(struct[name][1])) === family(wire) ? struct[name][1] : undefined;
    const value = family(wire) === TRUE ? wire === TRUE : readValue(reader, wire, kind, depth);
    if (name !== undefined && kind !== undefined) fields[name] = value;
  }
  for (const name of names.values()) if (struct[name][2] && !(name in fields)) damaged(`its metadata lacks ${name}`);
  return fields;
}

export function readStruct<S extends Struct>(reader: ByteReader, struct: S): ValueOf<S> {
  return readFields(reader, struct, 0) as ValueOf<S>;
}

export function writeVarint(out: ByteBuffer, n: number): void {
  let rest = n;
  for (; rest >= 0x80; rest = Math.floor(rest / 128)) out.byte((rest % 128) | 0x80);
  out.byte(rest);
}

function writeValue(out: ByteBuffer, kind: Kind, value: unknown): void {
  if (kind === "i8") out.byte(value as number);
  else if (typeof value === "number") writeVarint(out, value < 0 ? -2 * value - 1 : 2 * value);
  else if (typeof value === "string") writeValue(out, "bytes", Buffer.from(value));
  else if (value instanceof Uint8Array) {
    writeVarint(out, value.length);
    out.append(value);
  } else if (Array.isArray(value)) {
    const [item] = kind as [Kind];
    out.byte((Math.min(value.length, 15) << 4) | wireTypeOf(item));
    if (value.length >= 15) writeVarint(out, value.length);
    for (const each of value) writeValue(out, item, each);
  } else writeFields(out, kind as Struct, value as Record<string, unknown>);
}

function writeFields(out: ByteBuffer, struct: Struct, fields: Record<string, unknown>): void {
  let last = 0;
  for (const [name, [id, kind]] of Object.entries(struct)) {
    const value = fields[name];
    if (value === undefined) continue;
    out.byte((id - last > 15 ? 0 : (id - last) << 4) | (value === false ? FALSE : wireTypeOf(kind)));
    if (id - last > 15) writeValue(out, "i32", id);
    if (kind !== "bool") writeValue(out, kind, value);
    last = id;
  }
  out.byte(0);
}

export function writeStruct<S extends Struct>(out: ByteBuffer, struct: S, value: ValueOf<S>): void {
  writeFields(out, struct, value as Record<string, unknown>);
}
