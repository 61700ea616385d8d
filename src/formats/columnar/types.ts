import type { Dialect } from "../../core/data/batch.js";
import type { Cell } from "../../core/data/cell.js";
import type { DeclaredType } from "../../core/data/declared-types.js";

/** A unit of time is 10 to minus this power of a second. */
export type Digits = 0 | 3 | 6 | 9;

export type ScalarType =
  | { readonly kind: "null" | "boolean" | "string" | "json" | "uuid" | "date" }
  | { readonly kind: "int"; readonly bits: number; readonly signed: boolean }
  | { readonly kind: "float"; readonly bits: number }
  | { readonly kind: "decimal"; readonly precision: number; readonly scale: number }
  | { readonly kind: "bytes"; readonly width?: number | undefined }
  /** Without a zone, it is the time on a wall clock. Parquet's older INT96 reaches further than 64 bits do. */
  | {
      readonly kind: "timestamp";
      readonly digits: Digits;
      readonly zone?: string | undefined;
      readonly isInt96?: boolean;
    }
  | { readonly kind: "time" | "duration"; readonly digits: Digits };

/** The item of a map is a struct of its key and its value. */
export type ListType = { readonly kind: "list" | "map"; readonly item: Field };
export type StructType = { readonly kind: "struct"; readonly fields: readonly Field[] };

/** The types that Parquet and Arrow share. They are plain data, since a checkpoint saves them with its held rows. */
export type DataType = ScalarType | ListType | StructType;

/** How Arrow lays a field out, where it has several ways. It is passed on, so that a pandas category stays one. */
export interface ArrowForm {
  readonly typeId: number;
  readonly stride?: number | undefined;
  readonly dictionary?: { readonly bits: number; readonly signed: boolean; readonly ordered: boolean } | undefined;
}

export interface Field {
  readonly name: string;
  readonly type: DataType;
  readonly nullable: boolean;
  readonly arrow?: ArrowForm | undefined;
}

/** A value that all the rows of a file share, as a folder named `key=value` gives it. */
export interface Constant {
  readonly field: Field;
  readonly cell: Cell;
}

/** The dialect of rows that came from a file with a schema. */
export interface StoredDialect extends Dialect {
  readonly fields?: readonly Field[];
}

export const STRING: ScalarType = { kind: "string" };
export const DOUBLE: ScalarType = { kind: "float", bits: 64 };
export const INT32: ScalarType = { kind: "int", bits: 32, signed: true };
export const INT64: ScalarType = { kind: "int", bits: 64, signed: true };

export function isList(type: DataType): type is ListType {
  return type.kind === "list" || type.kind === "map";
}

export function childrenOf(type: DataType): readonly Field[] {
  return type.kind === "struct" ? type.fields : isList(type) ? [type.item] : [];
}

/** Its values are 64-bit integers. */
export function isLong(type: DataType): boolean {
  const { kind } = type;
  return kind === "timestamp" || kind === "time" || kind === "duration" || (kind === "int" && type.bits === 64);
}

/** Its values take eight bytes each in memory: as 64-bit integers, or else as doubles. */
export function isWord(type: DataType): boolean {
  return isLong(type) || ["boolean", "int", "float", "date"].includes(type.kind);
}

export function isSameType(a: DataType, b: DataType): boolean {
  return a === b || JSON.stringify(a) === JSON.stringify(b);
}

/** A column, as the pipeline sees it. */
export interface FlatField {
  readonly path: readonly string[];
  readonly field: Field;
}

/** The fields of a struct are columns of their own, as those of a JSON object are. */
export function flatten(fields: readonly Field[], parents: readonly string[] = []): FlatField[] {
  return fields.flatMap((field) => {
    const path = [...parents, field.name];
    return field.type.kind === "struct" ? flatten(field.type.fields, path) : { path, field };
  });
}

const MOST_EXACT_DIGITS = 15;

/** What the pipeline is told of a column. A format's `integer` is a number, unless it has more digits than a double. */
export function declaredTypeOf(type: DataType): DeclaredType | undefined {
  switch (type.kind) {
    case "null":
      return undefined;
    case "boolean":
      return "boolean";
    case "float":
      return "number";
    case "int":
    case "duration":
      return isLong(type) ? "integer" : "number";
    case "decimal":
      return type.scale <= 0 && type.precision > MOST_EXACT_DIGITS ? "integer" : "number";
    case "date":
    case "timestamp":
      return "datetime";
    default:
      return "text";
  }
}

/** A type, for a message. */
export function typeName(type: DataType): string {
  switch (type.kind) {
    case "int":
      return `${type.signed ? "" : "u"}int${type.bits}`;
    case "float":
      return type.bits === 64 ? "double" : `float${type.bits}`;
    case "decimal":
      return `decimal(${type.precision}, ${type.scale})`;
    case "timestamp":
      return `timestamp[${["s", "ms", "us", "ns"][type.digits / 3]}${type.zone ? `, ${type.zone}` : ""}]`;
    case "list":
      return `list<${typeName(type.item.type)}>`;
    case "struct":
      return `struct<${type.fields.map(({ name, type }) => `${name}: ${typeName(type)}`).join(", ")}>`;
    default:
      return type.kind;
  }
}
