// Avro's primitive and logical types as column types, with the cells that the same types have in Parquet.
import type { Cell } from "../../../core/data/cell.js";
import {
  bytesText,
  dateText,
  decimalCell,
  integerOf,
  timestampText,
  timeText,
  uuidText,
  type Whole,
} from "../../../formats/columnar/spellings.js";
import { type Digits, DOUBLE, INT64, type ScalarType, STRING } from "../../../formats/columnar/types.js";

export interface Scalar {
  readonly type: ScalarType;
  cell(value: never): Cell;
}

export interface Annotated {
  readonly type: string;
  readonly logicalType?: string;
  readonly precision?: number;
  readonly scale?: number;
  readonly size?: number;
}

const asItIs = (type: ScalarType): Scalar => ({ type, cell: (value) => value });
const BYTES: Scalar = { type: { kind: "bytes" }, cell: bytesText };

/** Each number has the widest type of its kind, so that to promote it in the input does not change the output's schema. */
const PLAIN: Readonly<Record<string, Scalar>> = {
  null: asItIs({ kind: "null" }),
  boolean: asItIs({ kind: "boolean" }),
  int: asItIs(INT64),
  long: asItIs(INT64),
  float: asItIs(DOUBLE),
  double: asItIs(DOUBLE),
  string: asItIs(STRING),
  enum: asItIs(STRING),
  bytes: BYTES,
  fixed: BYTES,
};

export const UNITS: Readonly<Record<string, Digits>> = { millis: 3, micros: 6, nanos: 9 };

function logicalOf({ type, logicalType = "", precision = 0, scale = 0, size }: Annotated): Scalar | undefined {
  const [, name, unit] = /^(.*?)(?:-(millis|micros|nanos))?$/.exec(logicalType) ?? [];
  const digits = UNITS[unit];
  if (logicalType === "date" && type === "int") return { type: { kind: "date" }, cell: dateText };
  if (logicalType === "uuid" && type === "fixed" && size === 16) return { type: STRING, cell: uuidText };
  if (logicalType === "decimal" && PLAIN[type] === BYTES && precision > 0 && scale >= 0 && scale <= precision)
    return { type: { kind: "decimal", precision, scale }, cell: (bytes) => decimalCell(integerOf(bytes), scale) };
  if (name === "time" && ((digits === 3 && type === "int") || (digits === 6 && type === "long")))
    return { type: { kind: "time", digits }, cell: (count: Whole) => timeText(count, digits) };
  if (digits === undefined || type !== "long" || !/^(local-)?timestamp$/.test(name)) return undefined;
  const zone = name === "timestamp" ? "UTC" : undefined;
  return {
    type: { kind: "timestamp", digits, zone },
    cell: (count: Whole) => timestampText(count, digits, zone !== undefined),
  };
}

export function isScalar(type: string): boolean {
  return Object.hasOwn(PLAIN, type);
}

/** As Avro specifies, a logical type that is unknown or invalid is read as the type beneath it. */
export function scalarOf(schema: Annotated): Scalar {
  return logicalOf(schema) ?? PLAIN[schema.type];
}
