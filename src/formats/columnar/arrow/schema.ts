import type * as Arrow from "@uwdata/flechette";
import { quote } from "../../../core/errors.js";
import { flechette } from "../../../lazy-imports/packages.js";
import { bufferOf } from "../codecs.js";
import { damaged, unreadable } from "../faults.js";
import { type ArrowForm, childrenOf, type DataType, type Digits, type Field } from "../types.js";
import { checkMessage, MESSAGE, metadataOf } from "./messages.js";

const EXTENSION = "ARROW:extension:name";
const MOST_DECIMAL_DIGITS = 76;

const digitsOf = (unit: number): Digits => (3 * unit) as Digits;

function typeOf(type: Arrow.DataType, { name, metadata }: Arrow.Field): DataType {
  const { Type } = flechette();
  const extension = metadata?.get(EXTENSION);
  switch (type.typeId) {
    case Type.Null:
      return { kind: "null" };
    case Type.Bool:
      return { kind: "boolean" };
    case Type.Int:
      return { kind: "int", bits: type.bitWidth, signed: type.signed };
    case Type.Float:
      return { kind: "float", bits: 16 << type.precision };
    case Type.Decimal:
      if (Math.max(type.precision, Math.abs(type.scale)) > MOST_DECIMAL_DIGITS)
        damaged(`${quote(name)} is no valid decimal`);
      return { kind: "decimal", precision: type.precision, scale: type.scale };
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Utf8View:
      return { kind: extension === "arrow.json" ? "json" : "string" };
    case Type.Binary:
    case Type.LargeBinary:
    case Type.BinaryView:
      return { kind: "bytes" };
    case Type.FixedSizeBinary:
      return extension === "arrow.uuid" && type.stride === 16
        ? { kind: "uuid" }
        : { kind: "bytes", width: type.stride };
    case Type.Date:
      return { kind: "date" };
    case Type.Time:
      return { kind: "time", digits: digitsOf(type.unit) };
    case Type.Duration:
      return { kind: "duration", digits: digitsOf(type.unit) };
    case Type.Timestamp:
      return { kind: "timestamp", digits: digitsOf(type.unit), zone: type.timezone || undefined };
    case Type.List:
    case Type.LargeList:
    case Type.FixedSizeList:
    case Type.ListView:
    case Type.LargeListView:
      return { kind: "list", item: fieldOf(type.children[0]) };
    case Type.Map:
      return { kind: "map", item: fieldOf(type.children[0]) };
    case Type.Struct:
      return type.children.length === 0 ? { kind: "null" } : { kind: "struct", fields: type.children.map(fieldOf) };
    case Type.Dictionary:
      return typeOf(type.dictionary, { name, metadata } as Arrow.Field);
    case Type.RunEndEncoded:
      return fieldOf(type.children[1]).type;
    default:
      return unreadable(
        `has calendar intervals in ${quote(name)}. Cast them to a duration or to text when you write it.`,
      );
  }
}

function formOf(type: Arrow.DataType): ArrowForm | undefined {
  const { Type } = flechette();
  if (type.typeId === Type.Dictionary) {
    const { indices, ordered, dictionary } = type;
    return { typeId: dictionary.typeId, dictionary: { bits: indices.bitWidth, signed: indices.signed, ordered } };
  }
  if (type.typeId === Type.FixedSizeList) return { typeId: type.typeId, stride: type.stride };
  const others: number[] = [Type.LargeUtf8, Type.Utf8View, Type.LargeBinary, Type.BinaryView, Type.LargeList];
  return others.includes(type.typeId) ? { typeId: type.typeId } : undefined;
}

function fieldOf(field: Arrow.Field): Field {
  return {
    name: field.name ?? "",
    type: typeOf(field.type, field),
    nullable: field.nullable,
    arrow: formOf(field.type),
  };
}

export function decodeSchema(message: Buffer, maxDepth: number): Field[] {
  if (checkMessage(metadataOf(message).metadata, maxDepth).type !== MESSAGE.schema) damaged("it starts with no schema");
  return flechette().tableFromIPC([message]).schema.fields.map(fieldOf);
}

function arrowTypeOf({ type, arrow }: Field, children: Arrow.Field[]): Arrow.DataType {
  const library = flechette();
  const { Type } = library;
  const unit = ("digits" in type ? type.digits / 3 : 0) as Arrow.TimeUnit_;
  switch (type.kind) {
    case "null":
      return library.nullType();
    case "boolean":
      return library.bool();
    case "int":
      return library.int(type.bits as Arrow.IntBitWidth, type.signed);
    case "float":
      return library.float(Math.log2(type.bits / 16) as Arrow.Precision_);
    case "decimal":
      return library.decimal(type.precision, type.scale, type.precision > 38 ? 256 : 128);
    case "string":
    case "json":
      if (arrow?.typeId === Type.Utf8View) return library.utf8View();
      return arrow?.typeId === Type.LargeUtf8 ? library.largeUtf8() : library.utf8();
    case "uuid":
      return library.fixedSizeBinary(16);
    case "bytes":
      if (type.width !== undefined) return library.fixedSizeBinary(type.width);
      if (arrow?.typeId === Type.BinaryView) return library.binaryView();
      return arrow?.typeId === Type.LargeBinary ? library.largeBinary() : library.binary();
    case "date":
      return library.dateDay();
    case "time":
      return library.time(unit);
    case "duration":
      return library.duration(unit);
    case "timestamp":
      return library.timestamp(unit, type.zone ?? null);
    case "list":
      if (arrow?.stride !== undefined) return library.fixedSizeList(children[0], arrow.stride);
      return arrow?.typeId === Type.LargeList ? library.largeList(children[0]) : library.list(children[0]);
    case "map":
      return { ...library.map(library.utf8(), library.utf8()), children: [children[0]] };
    case "struct":
      return library.struct(children);
  }
}

/** `formFor` says in which of Arrow's layouts each field is to be. */
export function arrowFields(fields: readonly Field[], formFor: (field: Field) => ArrowForm | undefined): Arrow.Field[] {
  const library = flechette();
  let dictionaries = 0;
  const convert = (field: Field): Arrow.Field => {
    const { name, type, nullable } = field;
    const arrow = formFor(field);
    const plain = arrowTypeOf({ ...field, arrow }, childrenOf(type).map(convert));
    const { bits, signed, ordered } = arrow?.dictionary ?? {};
    const indexed =
      bits && library.dictionary(plain, library.int(bits as Arrow.IntBitWidth, signed), ordered, dictionaries++);
    const isExtension = type.kind === "uuid" || type.kind === "json";
    const metadata = isExtension
      ? new Map([
          [EXTENSION, `arrow.${type.kind}`],
          ["ARROW:extension:metadata", ""],
        ])
      : null;
    return library.field(name, indexed || plain, nullable, metadata);
  };
  return fields.map(convert);
}

const END_OF_STREAM = 8;

/** The message of a schema and, with `columns`, that of a record batch after it. */
export function encodeMessages(fields: Arrow.Field[], columns: readonly object[] = []): Buffer {
  const table = { schema: { fields }, children: columns.map((batch, i) => ({ type: fields[i].type, data: [batch] })) };
  const stream = flechette().tableToIPC(table as unknown as Arrow.Table, { format: "stream" }) as Uint8Array;
  return bufferOf(stream).subarray(0, -END_OF_STREAM);
}
