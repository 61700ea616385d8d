import type { TimeParser } from "../time/parser.js";
import type { Dialect } from "./batch.js";
import type { Cell } from "./cell.js";
import type { CellReader } from "./cell-reader.js";

export const COLUMN_TYPES = ["number", "boolean", "datetime", "text", "empty", "vector"] as const;

/** `empty` is a column that held only gaps in the warm-up. No step picks it by itself, and any may name it. */
export type ColumnType = (typeof COLUMN_TYPES)[number];

/** What a step wants of a column. */
export type ColumnKind = "number" | "text" | "category" | "datetime" | "any";

/** What a type of column can do. Code asks these, and does not compare the names of types. */
export interface TypeTraits {
  /** The buffer that holds its values. With `either`, the type is not known, and each value is taken as it comes. */
  readonly storage: "numbers" | "texts" | "either";
  /** The steps that pick it by themselves, and those that take it when it is named. */
  readonly pickedAs: readonly ColumnKind[];
  readonly takenAs: readonly ColumnKind[];
  /** Its values are quantities, to calculate with. */
  readonly isNumeric: boolean;
  /** Its values are instants, held as epoch milliseconds. */
  readonly isTime: boolean;
  /** Its values lie along an axis, so they have quantiles and can be cut into bins. */
  readonly isContinuous: boolean;
  /** The numbers that hold its values stand for something else, and are never shown. */
  readonly isCoded: boolean;
  /** Its values are sparse vectors, which only steps write. Its texts are their JSON. */
  readonly isVector: boolean;
  /** All its values, in order, if they are known beforehand. */
  readonly categories?: readonly string[];
  /** What Cast calls it. */
  readonly castName?: "number" | "boolean" | "string" | "datetime";
  /** What fills a gap when no constant is given. */
  readonly filler: number | string;
  /** A cell as the number that holds it: NaN for a gap, and undefined for a value of another type. */
  read(reader: CellReader, cell: Cell, dialect: Dialect, parseTime: TimeParser): number | undefined;
  /** The number that holds a value, as programs and typed formats have it. */
  toCell(x: number): number | boolean | Date;
  /** The same, as text or a category. */
  toText(x: number): string;
}

/** What a row of the table does not say. */
const PLAIN = {
  isNumeric: false,
  isTime: false,
  isContinuous: false,
  isCoded: false,
  isVector: false,
  filler: 0,
  read: (reader, cell, dialect) => reader.number(cell, dialect),
  toCell: (x) => x,
  toText: String,
} satisfies Partial<TypeTraits>;

export const TRAITS: Readonly<Record<ColumnType, TypeTraits>> = {
  number: {
    ...PLAIN,
    storage: "numbers",
    pickedAs: ["number", "any"],
    takenAs: ["number", "category", "datetime", "any"],
    isNumeric: true,
    isContinuous: true,
    castName: "number",
  },
  boolean: {
    ...PLAIN,
    storage: "numbers",
    pickedAs: ["category", "any"],
    takenAs: ["category", "any"],
    isCoded: true,
    categories: ["false", "true"],
    castName: "boolean",
    read: (reader, cell) => reader.boolean(cell),
    toCell: (x) => x !== 0,
    toText: (x) => (x === 0 ? "false" : "true"),
  },
  datetime: {
    ...PLAIN,
    storage: "numbers",
    pickedAs: ["datetime", "any"],
    takenAs: ["category", "datetime", "any"],
    isTime: true,
    isContinuous: true,
    isCoded: true,
    castName: "datetime",
    filler: "Missing",
    read: (reader, cell, dialect, parseTime) => reader.time(cell, parseTime, dialect),
    toCell: (x) => new Date(x),
    toText: (x) => new Date(x).toJSON() ?? "",
  },
  text: {
    ...PLAIN,
    storage: "texts",
    pickedAs: ["text", "category", "any"],
    takenAs: ["text", "category", "datetime", "any"],
    castName: "string",
    filler: "Missing",
  },
  vector: { ...PLAIN, storage: "texts", pickedAs: ["any"], takenAs: ["any"], isVector: true },
  empty: {
    ...PLAIN,
    storage: "either",
    pickedAs: ["any"],
    takenAs: ["number", "text", "category", "datetime", "any"],
  },
};

export function holdsText(type: ColumnType): boolean {
  return TRAITS[type].storage === "texts";
}

export function holdsNumbers(type: ColumnType): boolean {
  return TRAITS[type].storage === "numbers";
}

/** The warm-up had no value to tell the type by. */
export function isUntyped(type: ColumnType): boolean {
  return TRAITS[type].storage === "either";
}

/** Text that spells a number is that number. */
export function readsNumbers(type: ColumnType): boolean {
  return TRAITS[type].isNumeric || isUntyped(type);
}
