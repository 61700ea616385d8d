import type { Schema, Type } from "avsc";
import { BadRow } from "../../../core/errors.js";
import { narrowed, type Whole } from "../../../formats/columnar/spellings.js";
import { avsc } from "../../../lazy-imports/packages.js";

/** A field's own property, with the column's name where Avro would refuse that. */
export const COLUMN_PROPERTY = "fe_stream.column";

/** Takes no bytes. As a field of an array's items it counts them, since avsc believes any length that a damaged array has. */
export const ITEM_COUNTER = { type: "null", logicalType: "item" };

/** Only items that take no bytes can outnumber the bytes of their message. */
const SPARE_ITEMS = 10_000;

/** avsc's own longs are doubles, and it refuses those that a double would round. */
function exactLong(): Type {
  return avsc().types.LongType.__with({
    fromBuffer: (bytes: Buffer): Whole => narrowed(bytes.readBigInt64LE()),
    toBuffer(n: Whole): Buffer {
      const bytes = Buffer.allocUnsafe(8);
      bytes.writeBigInt64LE(BigInt(n));
      return bytes;
    },
    fromJSON: BigInt,
    toJSON: Number,
    isValid: (n: unknown): boolean => typeof n === "bigint" || Number.isSafeInteger(n),
    compare: (a: Whole, b: Whole): number => Number(a > b) - Number(a < b),
  });
}

function typeOf(schema: unknown, options: object): Type {
  const long = exactLong();
  const typeHook = (part: Schema): Type | undefined =>
    part === "long" || (part as { type?: unknown }).type === "long" ? long : undefined;
  return avsc().Type.forSchema(schema as Schema, { ...options, typeHook });
}

/** The value of a union, unless it is null, is an object with its branch's name for a key. */
export function avroDecoder(schema: unknown): (bytes: Buffer) => unknown {
  let itemsLeft = 0;
  class Counter extends avsc().types.LogicalType {
    override _fromValue(): null {
      if (--itemsLeft < 0) throw new BadRow("an array or a map has more items than the message can hold");
      return null;
    }
  }
  const type = typeOf(schema, { wrapUnions: true, logicalTypes: { [ITEM_COUNTER.logicalType]: Counter } });
  return (bytes) => {
    itemsLeft = bytes.length + SPARE_ITEMS;
    return type.fromBuffer(bytes);
  };
}

const MOST_ENCODERS = 200;
/** Sparse rows have many layouts with one schema, and avsc takes long to compile one. */
const encoders = /* @__PURE__ */ new Map<string, Type>();

/** Its unions are each of null and one other type, and their values are bare. */
export function avroEncoder(schema: string): (value: unknown) => Buffer {
  const type = encoders.get(schema) ?? typeOf(JSON.parse(schema), { wrapUnions: false });
  if (encoders.size >= MOST_ENCODERS) encoders.clear();
  encoders.set(schema, type);
  return (value) => type.toBuffer(value);
}
