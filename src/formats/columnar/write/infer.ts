import { type Cell, Verbatim } from "../../../core/data/cell.js";
import { type DataType, DOUBLE, type Field, INT64, STRING } from "../types.js";
import { contentOf, fieldIn, fits, isNumber, isRecord, type Present, stampOf } from "./fit.js";

const MOST_FIELDS = 1000;
const DEEPEST = 32;

/** The narrowest type that holds all these times: dates, times on a wall clock, or instants. */
function timeTypeOf(cells: readonly Present[]): DataType {
  const stamps = cells.map(stampOf);
  if (stamps.length > 0 && !stamps.some((stamp) => stamp?.hasClock)) return { kind: "date" };
  const digits = stamps.some((stamp) => (stamp?.nanoseconds ?? 0) % 1000 !== 0) ? 9 : 6;
  const areInstants = stamps.length === 0 || stamps.some((stamp) => stamp?.hasOffset);
  return { kind: "timestamp", digits, zone: areInstants ? "UTC" : undefined };
}

function isBig(cell: Present): boolean {
  return typeof (cell instanceof Verbatim ? cell.value : cell) === "bigint";
}

function guess(cells: readonly Present[], depth: number): DataType {
  if (cells.length === 0 || depth > DEEPEST) return STRING;
  if (cells.every((cell) => typeof cell === "boolean")) return { kind: "boolean" };
  if (cells.every(isNumber)) return cells.some(isBig) ? INT64 : DOUBLE;
  if (cells.every((cell) => cell instanceof Date)) return timeTypeOf(cells);
  if (cells.every((cell) => cell instanceof Uint8Array)) return { kind: "bytes" };
  const fieldOf = (name: string, own: readonly Cell[]): Field => ({
    name,
    type: inferType(own, false, depth + 1),
    nullable: true,
  });
  const contents = cells.map(contentOf);
  if (contents.every(Array.isArray)) return { kind: "list", item: fieldOf("element", contents.flat()) };
  if (!contents.every(isRecord)) return STRING;
  const names = [...new Set(contents.flatMap(Object.keys))];
  // At the top, an object is a cell only if it has no fields, or has come from a map.
  if (names.length === 0 || names.length > MOST_FIELDS || depth === 0) return STRING;
  return {
    kind: "struct",
    fields: names.map((name) =>
      fieldOf(
        name,
        contents.map((record) => fieldIn(record, name)),
      ),
    ),
  };
}

/** The type for a column's first cells. If they are of no one type, it is a string, which holds anything. */
export function inferType(cells: readonly Cell[], areTimes: boolean, depth: number = 0): DataType {
  const present = cells.filter((cell) => cell !== null && cell !== undefined);
  const type = areTimes ? timeTypeOf(present) : guess(present, depth);
  return present.every((cell) => fits({ type, nullable: true }, cell)) ? type : STRING;
}
