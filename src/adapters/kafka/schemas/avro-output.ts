import type { Batch } from "../../../core/data/batch.js";
import type { Cell } from "../../../core/data/cell.js";
import type { Nesting } from "../../../core/data/objects.js";
import { bytesOfInteger, bytesOfText } from "../../../formats/columnar/spellings.js";
import { type DataType, type ScalarType, STRING, typeName } from "../../../formats/columnar/types.js";
import { contentOf, fieldIn, fit, isRecord, itemsOf, type Present } from "../../../formats/columnar/write/fit.js";
import { avroEncoder, COLUMN_PROPERTY } from "./avro-library.js";
import { UNITS } from "./avro-scalars.js";
import { misfit, type OutputColumns, type OutputFormat, type TypedColumn } from "./output-columns.js";

/** An Avro type, and how a value of it is made. That is undefined if the type cannot hold it exactly. */
interface Writing<Source extends unknown[]> {
  readonly schema: unknown;
  value(...source: Source): unknown;
}

const NAMESPACE = "fe_stream";
const HALF_A_PAIR = /\p{Surrogate}/u;

/**
 * Spells a character that Avro refuses as `_x002D_`, by its UTF-16 code. So is an underscore that could be taken for
 * the start of such a spelling, which keeps any two names apart. `__proto__` is lost on readers in JavaScript.
 */
export function avroName(name: string): string {
  const spelt = (mark: string): string => `_x${mark.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`;
  return name === "" ? "_x0000" : name.replace(/^\d|\W|_(?=x[\dA-F]{4})|^_(?=_proto__$)/g, spelt);
}

/** Each field may be null, and is by default, so that columns can come and go under any rule of compatibility. */
function recordOf(namespace: string, fields: readonly { name: string; key: string; schema: unknown }[]): object {
  return {
    type: "record",
    name: "Row",
    namespace,
    fields: fields.map(({ name, key, schema }) => ({
      name: key,
      type: ["null", schema],
      default: null,
      ...(key !== name && { [COLUMN_PROPERTY]: name }),
    })),
  };
}

function scalarSchema(type: ScalarType): unknown {
  const unit = "digits" in type && Object.keys(UNITS).find((name) => UNITS[name] === type.digits);
  switch (type.kind) {
    case "boolean":
    case "bytes":
      return type.kind;
    case "int":
      return type.bits === 64 ? "long" : "int";
    case "float":
      return "double";
    case "decimal":
      return { type: "bytes", logicalType: "decimal", precision: type.precision, scale: type.scale };
    case "date":
      return { type: "int", logicalType: "date" };
    case "time":
      return { type: type.digits === 3 ? "int" : "long", logicalType: `time-${unit}` };
    case "timestamp":
      return { type: "long", logicalType: `${type.zone === undefined ? "local-" : ""}timestamp-${unit}` };
    default:
      return "string";
  }
}

function scalarValue(type: ScalarType, cell: Present): unknown {
  const fitted = fit(type, cell);
  if (typeof fitted !== "string") return type.kind === "boolean" && fitted !== undefined ? fitted === 1 : fitted;
  if (type.kind === "bytes") return bytesOfText(fitted);
  if (type.kind !== "decimal") return HALF_A_PAIR.test(fitted) ? undefined : fitted;
  const digits = BigInt(fitted);
  return bytesOfInteger(digits, Math.ceil(((digits < 0 ? ~digits : digits).toString(2).length + 1) / 8));
}

function valueOrNull({ value }: Writing<[Present]>, cell: Cell): unknown {
  return cell === null || cell === undefined ? null : value(cell);
}

function cellWriting(type: DataType, namespace: string): Writing<[Present]> {
  if (type.kind === "struct") {
    const fields = type.fields.map(({ name, type }) => {
      const key = avroName(name);
      return { name, key, ...cellWriting(type, `${namespace}.${key}`) };
    });
    return {
      schema: recordOf(namespace, fields),
      value(cell) {
        const record = contentOf(cell);
        if (!isRecord(record)) return undefined;
        const entries = fields.map((field) => [field.key, valueOrNull(field, fieldIn(record, field.name))]);
        return entries.some(([, value]) => value === undefined) ? undefined : Object.fromEntries(entries);
      },
    };
  }
  if (!("item" in type)) return { schema: scalarSchema(type), value: (cell) => scalarValue(type, cell) };
  const entry = type.kind === "map" && type.item.type.kind === "struct" ? type.item.type : undefined;
  const item = cellWriting((entry?.fields[1] ?? type.item).type, namespace);
  if (entry === undefined) {
    return {
      schema: { type: "array", items: ["null", item.schema] },
      value(cell) {
        const values = itemsOf(type, cell)?.map((each) => valueOrNull(item, each));
        return values?.includes(undefined) ? undefined : values;
      },
    };
  }
  return {
    schema: { type: "map", values: ["null", item.schema] },
    value(cell) {
      const record = contentOf(cell);
      if (!isRecord(record)) return undefined;
      const entries = Object.entries(record).map(([key, each]) => [key, valueOrNull(item, each)]);
      return entries.some(([, value]) => value === undefined) ? undefined : Object.fromEntries(entries);
    },
  };
}

/** Its value is undefined if the row lacks the column. */
function columnWriting({ column, type = STRING, cell }: TypedColumn, namespace: string): Writing<[Batch, number]> {
  const writing = cellWriting(type, namespace);
  return {
    schema: writing.schema,
    value(batch, row) {
      const own = cell(batch, row);
      if (own === null || own === undefined) return own;
      const value = writing.value(own);
      if (value === undefined) throw misfit(column.name, typeName(type), own);
      return value;
    },
  };
}

function rowWriting(nesting: Nesting, columns: readonly TypedColumn[], namespace: string): Writing<[Batch, number]> {
  const isGone = (entry: number | Nesting): boolean =>
    typeof entry === "number" ? columns[entry].isGone : [...entry.values()].every(isGone);
  const fields = [...nesting]
    .filter(([, entry]) => !isGone(entry))
    .map(([name, entry]) => {
      const key = avroName(name);
      const inner = `${namespace}.${key}`;
      const writing =
        typeof entry === "number" ? columnWriting(columns[entry], inner) : rowWriting(entry, columns, inner);
      return { name, key, ...writing };
    });
  return {
    schema: recordOf(namespace, fields),
    value(batch, row) {
      const record: Record<string, unknown> = {};
      let isPresent = namespace === NAMESPACE;
      for (const { key, value } of fields) {
        const own = value(batch, row);
        isPresent ||= own !== undefined;
        record[key] = own ?? null;
      }
      return isPresent ? record : undefined;
    },
  };
}

export function avroOutput({ columns, nesting, check }: OutputColumns): OutputFormat {
  const { schema, value } = rowWriting(nesting, columns, NAMESPACE);
  const text = JSON.stringify(schema);
  const encode = avroEncoder(text);
  return {
    schemaType: "AVRO",
    schema: text,
    encode(batch, row) {
      check(batch, row);
      return encode(value(batch, row));
    },
  };
}
