// Cells as values of a type. Nothing is ever rounded or cut to fit.
import { type Cell, cellText, Verbatim } from "../../../core/data/cell.js";
import { daysInMonth, epochDay } from "../../../core/time/calendar.js";
import { parseOffset } from "../../../core/time/zone.js";
import { bufferOf } from "../codecs.js";
import { bytesOfText, bytesText, halfFloat, halfFloatBits, narrowed, type Whole } from "../spellings.js";
import { type Digits, type Field, isList, type ListType, type ScalarType } from "../types.js";
import { Nested } from "../values.js";

export type Present = NonNullable<Cell>;

/** A word's value, or the text of one that is written as bytes. For a decimal that is its digits. */
export type Fitted = Whole | string;

export interface Stamp {
  readonly seconds: number;
  readonly nanoseconds: number;
  readonly hasClock: boolean;
  readonly hasOffset: boolean;
}

const SECONDS_A_DAY = 86_400;
const STAMP =
  /^(\d{4}|[+-]\d{6})-(\d\d)-(\d\d)(?:[T ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:[.,](\d{1,9}))?)? ?(Z|[+-][\d:]{2,5})?)?$/;
const CLOCK = /^(\d\d):([0-5]\d):([0-5]\d)(?:\.(\d{1,9}))?$/;
const DECIMAL = /^(-?\d+)(?:\.(\d+))?(?:[eE]([+-]?\d{1,3}))?$/;
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;
/** How a time beyond the calendar is spelt. */
const COUNT = /^-?\d{9,}$/;

const nanosecondsOf = (fraction: string | undefined): number =>
  fraction ? Number(fraction) * 10 ** (9 - fraction.length) : 0;

function parseStamp(text: string): Stamp | undefined {
  const parts = STAMP.exec(text);
  if (parts === null) return undefined;
  const [year, month, day] = [Number(parts[1]), Number(parts[2]), Number(parts[3])];
  const offset = parts[8] === undefined ? 0 : parseOffset(parts[8]);
  if (offset === undefined || month < 1 || month > 12 || day < 1 || day > daysInMonth(year, month)) return undefined;
  const clock = 3600 * Number(parts[4] ?? 0) + 60 * Number(parts[5] ?? 0) + Number(parts[6] ?? 0);
  return {
    seconds: epochDay(year, month, day) * SECONDS_A_DAY + clock - offset / 1000,
    nanoseconds: nanosecondsOf(parts[7]),
    hasClock: parts[4] !== undefined,
    hasOffset: parts[8] !== undefined,
  };
}

/** Rows in order of time repeat theirs. */
let latest: { text: string; stamp: Stamp | undefined } = { text: "", stamp: undefined };

/** A Date, or a time in ISO 8601, to the nanosecond. */
export function stampOf(cell: Present): Stamp | undefined {
  const text = typeof cell === "string" || cell instanceof Date ? cellText(cell) : "";
  if (text !== latest.text) latest = { text, stamp: parseStamp(text) };
  return latest.stamp;
}

function countOf(seconds: number, nanoseconds: number, digits: Digits): Whole | undefined {
  const units = nanoseconds / 10 ** (9 - digits);
  if (!Number.isInteger(units)) return undefined;
  const count = seconds * 10 ** digits + units;
  return Math.abs(count) < 2 ** 52 ? count : inRange(BigInt(seconds) * 10n ** BigInt(digits) + BigInt(units), 64, true);
}

function inRange(n: Whole | undefined, bits: number, signed: boolean): Whole | undefined {
  const limit = 2 ** (signed ? bits - 1 : bits);
  return n !== undefined && n < limit && n >= (signed ? -limit : 0) ? n : undefined;
}

export function isNumber(cell: Cell): boolean {
  return typeof cell === "number" || typeof cell === "bigint" || (cell instanceof Verbatim && cell.isNumber);
}

/** A number times 10 to a power, worked on its digits, if that is whole. */
export function scaled(cell: Present, power: number): Whole | undefined {
  if (power === 0 && Number.isSafeInteger(cell)) return cell as number;
  const [, whole, fraction = "", exponent = "0"] = (isNumber(cell) && DECIMAL.exec(cellText(cell))) || [];
  if (whole === undefined) return undefined;
  const shift = power + Number(exponent) - fraction.length;
  const [digits, factor] = [BigInt(whole + fraction), 10n ** BigInt(Math.abs(shift))];
  return shift >= 0 ? narrowed(digits * factor) : digits % factor === 0n ? narrowed(digits / factor) : undefined;
}

function fitFloat(cell: Present, bits: number): number | undefined {
  const value = cell instanceof Verbatim && cell.isNumber ? cell.value : cell;
  if (typeof value !== "number" && typeof value !== "bigint") return undefined;
  const x = Number(value);
  if (typeof value === "bigint" && !(Number.isFinite(x) && BigInt(x) === value)) return undefined;
  return bits === 64 || Object.is(x, bits === 32 ? Math.fround(x) : halfFloat(halfFloatBits(x))) ? x : undefined;
}

function fitTime(cell: Present, type: ScalarType): Whole | undefined {
  const digits = "digits" in type ? type.digits : 0;
  if (type.kind === "time") {
    const [, hours, minutes, seconds, fraction] = CLOCK.exec(cellText(cell)) ?? [];
    return hours
      ? countOf(3600 * Number(hours) + 60 * Number(minutes) + Number(seconds), nanosecondsOf(fraction), digits)
      : undefined;
  }
  const stamp = stampOf(cell);
  if (stamp === undefined)
    return typeof cell === "string" && COUNT.test(cell)
      ? inRange(narrowed(BigInt(cell)), type.kind === "date" ? 32 : 64, true)
      : undefined;
  if (type.kind !== "timestamp") return stamp.hasClock ? undefined : stamp.seconds / SECONDS_A_DAY;
  return stamp.hasOffset && type.zone === undefined ? undefined : countOf(stamp.seconds, stamp.nanoseconds, digits);
}

/** Undefined if the type cannot hold the cell exactly. */
export function fit(type: ScalarType, cell: Present): Fitted | undefined {
  switch (type.kind) {
    case "null":
      return undefined;
    case "boolean":
      return typeof cell === "boolean" ? Number(cell) : undefined;
    case "int":
      return inRange(scaled(cell, 0), type.bits, type.signed);
    case "duration":
      return inRange(scaled(cell, 0), 64, true);
    case "float":
      return fitFloat(cell, type.bits);
    case "decimal": {
      const digits = scaled(cell, type.scale)?.toString();
      return digits !== undefined && digits.replace("-", "").length <= type.precision ? digits : undefined;
    }
    case "date":
    case "time":
    case "timestamp":
      return fitTime(cell, type);
    case "uuid":
      return typeof cell === "string" && UUID.test(cell) ? cell : undefined;
    case "bytes": {
      const text = cell instanceof Uint8Array ? bytesText(bufferOf(cell)) : cell;
      return typeof text === "string" && (type.width === undefined || bytesOfText(text).length === type.width)
        ? text
        : undefined;
    }
    default:
      return cellText(cell);
  }
}

const LONG_NUMBER = /"(?:[^"\\]|\\.)*"|-?\d[\d.]{15,}(?:[eE][+-]?\d+)?/g;
const DIGITS = "\u0000digits";

/** JSON with all the digits of its numbers. */
function parseExactly(json: string): Cell {
  if (!/\d[\d.]{15}/.test(json)) return JSON.parse(json);
  const marked = json.replace(LONG_NUMBER, (token) => (token[0] === '"' ? token : JSON.stringify({ [DIGITS]: token })));
  return JSON.parse(marked, (_, value) => (typeof value?.[DIGITS] === "string" ? new Verbatim(value[DIGITS]) : value));
}

/** What a cell holds, if it is an array or an object in any form. */
export function contentOf(cell: Present): Cell {
  if (cell instanceof Nested) return cell.items;
  if (cell instanceof Verbatim) return cell.isNumber ? cell : parseExactly(cell.json);
  return ArrayBuffer.isView(cell) && !(cell instanceof Uint8Array) ? Array.from(cell as Float64Array) : cell;
}

export function isRecord(cell: Cell): cell is Readonly<Record<string, Cell>> {
  return typeof cell === "object" && cell !== null && [Object.prototype, null].includes(Object.getPrototypeOf(cell));
}

export function fieldIn(record: Readonly<Record<string, Cell>>, name: string): Cell {
  return (Object.hasOwn(record, name) ? record[name] : null) ?? null;
}

/** The key of an object is text, whatever it spells. */
function keyOf(text: string, { type }: Field): Cell {
  if (type.kind === "boolean") return text === "true" || (text === "false" ? false : text);
  return ["int", "float", "decimal", "duration"].includes(type.kind) && DECIMAL.test(text) ? new Verbatim(text) : text;
}

export function itemsOf({ kind, item: { type } }: ListType, cell: Present): readonly Cell[] | undefined {
  const content = contentOf(cell);
  if (kind === "list" || type.kind !== "struct") return Array.isArray(content) ? content : undefined;
  const [key, value] = type.fields;
  const entries = isRecord(content) ? Object.entries(content).map(([name, each]) => [keyOf(name, key), each]) : content;
  if (!(entries instanceof Map || isRecord(content))) return undefined;
  return Array.from(entries as Iterable<Cell[]>, (entry) => ({ [key.name]: entry[0], [value.name]: entry[1] }));
}

export function fits({ type, nullable }: Pick<Field, "type" | "nullable">, cell: Cell): boolean {
  if (cell === null || cell === undefined) return nullable;
  if (isList(type)) return itemsOf(type, cell)?.every((item) => fits(type.item, item)) ?? false;
  if (type.kind !== "struct") return fit(type, cell) !== undefined;
  const record = contentOf(cell);
  return (
    isRecord(record) &&
    type.fields.every((field) => fits(field, fieldIn(record, field.name))) &&
    Object.keys(record).every((key) => fieldIn(record, key) === null || type.fields.some(({ name }) => name === key))
  );
}
