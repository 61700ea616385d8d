import { type Cell, cellText, Verbatim } from "../../core/data/cell.js";
import { DAY } from "../../core/time/calendar.js";
import {
  bytesText,
  dateText,
  decimalCell,
  integerOf,
  splitSeconds,
  timestampText,
  timeText,
  uuidText,
  type Whole,
} from "./spellings.js";
import { isLong, type ScalarType } from "./types.js";

/** The slot of a null, and of a field whose struct is null. */
export const NULL = -1;
export const ABSENT = -2;

/** Consecutive rows of one column. Each has the slot of its value, so a dictionary is decoded once for all its rows. */
export interface Piece {
  readonly values: Values;
  readonly slots: Int32Array;
}

/** The values of a page or a dictionary. A cell is made when it is asked for. */
export class Values {
  /** Many rows share each value, so its cell is kept. */
  isDictionary = false;
  private cells: Cell[] | undefined;

  constructor(
    readonly length: number,
    private readonly make: (slot: number) => Cell,
  ) {}

  static of(cells: readonly Cell[]): Values {
    return new Values(cells.length, (slot) => cells[slot]);
  }

  asDictionary(): this {
    this.isDictionary = true;
    return this;
  }

  cell(slot: number): Cell {
    if (slot < 0) return slot === NULL ? null : undefined;
    const known = this.cells?.[slot];
    if (known !== undefined) return known;
    const cell = this.make(slot);
    if (this.isDictionary && typeof cell !== "number") {
      this.cells ??= new Array(this.length);
      this.cells[slot] = cell;
    }
    return cell;
  }
}

const TWO_32 = 2 ** 32;
const LAST_INSTANT = 8.64e15;

/** The 64-bit integer whose low half is at `2 * slot`. */
export function longAt(halves: Int32Array, slot: number, signed: boolean = true): Whole {
  const low = halves[2 * slot] >>> 0;
  const high = signed ? halves[2 * slot + 1] : halves[2 * slot + 1] >>> 0;
  const x = high * TWO_32 + low;
  return Number.isSafeInteger(x) ? x : (BigInt(high) << 32n) + BigInt(low);
}

export function setLong(halves: Int32Array, slot: number, n: Whole): void {
  halves[2 * slot] = typeof n === "number" ? n : Number(BigInt.asIntN(32, n));
  halves[2 * slot + 1] = typeof n === "number" ? Math.floor(n / TWO_32) : Number(BigInt.asIntN(32, n >> 32n));
}

function wordCells(type: ScalarType, doubles: Float64Array, halves: Int32Array): (slot: number) => Cell {
  switch (type.kind) {
    case "boolean":
      return (slot) => doubles[slot] !== 0;
    case "date":
      return (slot) => dateText(doubles[slot]);
    case "time":
      return (slot) => timeText(longAt(halves, slot), type.digits);
    case "timestamp":
      return (slot) => timestampText(longAt(halves, slot), type.digits, type.zone !== undefined);
    default:
      return isLong(type)
        ? (slot) => longAt(halves, slot, type.kind !== "int" || type.signed)
        : (slot) => doubles[slot];
  }
}

/** Values of eight bytes each: 64-bit integers if the type `isLong`, and otherwise doubles. */
export class Words extends Values {
  readonly halves: Int32Array;
  private plain: Float64Array | undefined;

  constructor(
    readonly type: ScalarType,
    readonly doubles: Float64Array,
  ) {
    const halves = new Int32Array(doubles.buffer, doubles.byteOffset, 2 * doubles.length);
    super(doubles.length, wordCells(type, doubles, halves));
    this.halves = halves;
  }

  /** From the bytes of doubles or 64-bit integers, wherever they lie. */
  static ofBytes(type: ScalarType, bytes: Uint8Array): Words {
    const { buffer, byteOffset, length } = bytes.byteOffset % 8 === 0 ? bytes : new Uint8Array(bytes);
    return new Words(type, new Float64Array(buffer, byteOffset, length / 8));
  }

  /** From narrower numbers. */
  static from(type: ScalarType, numbers: ArrayLike<number>): Words {
    const words = new Words(type, new Float64Array(numbers.length));
    if (isLong(type)) for (let i = 0; i < numbers.length; i++) setLong(words.halves, i, numbers[i]);
    else words.doubles.set(numbers);
    return words;
  }

  /** As the steps take them, with times in milliseconds. NaN leaves a value to its cell. */
  get numbers(): Float64Array {
    this.plain ??= this.arePlain() ? this.doubles : undefined;
    if (this.plain !== undefined) return this.plain;
    this.plain = new Float64Array(this.length);
    for (let slot = 0; slot < this.length; slot++) this.plain[slot] = this.numberAt(slot);
    return this.plain;
  }

  private arePlain(): boolean {
    const { type, doubles } = this;
    if (isLong(type) || type.kind === "date") return false;
    for (let slot = 0; slot < doubles.length; slot++)
      if (Math.abs(doubles[slot]) === Number.POSITIVE_INFINITY) return false;
    return true;
  }

  private numberAt(slot: number): number {
    const { type } = this;
    if (type.kind === "date" || type.kind === "timestamp") {
      const time = type.kind === "timestamp" ? this.instantAt(slot, type) : this.doubles[slot] * DAY;
      return Math.abs(time) < LAST_INSTANT ? time : Number.NaN;
    }
    const x = isLong(type) ? longAt(this.halves, slot, type.kind !== "int" || type.signed) : this.doubles[slot];
    return typeof x === "number" && Number.isFinite(x) ? x : Number.NaN;
  }

  /** A part of a millisecond is left to the parser of the cell, so that it is cut in one way only. */
  private instantAt(slot: number, { digits }: ScalarType & { kind: "timestamp" }): number {
    const [seconds, units] = splitSeconds(longAt(this.halves, slot), digits);
    const milliseconds = digits === 0 ? 0 : units / 10 ** (digits - 3);
    return Number.isInteger(milliseconds) ? 1000 * seconds + milliseconds : Number.NaN;
  }
}

/** The cell of `bytes[start, end)`. A decimal has its highest byte first. */
export function cellOfBytes(type: ScalarType, bytes: Buffer, start: number, end: number): Cell {
  if (type.kind === "string" || type.kind === "json") return bytes.toString("utf8", start, end);
  const own = bytes.subarray(start, end);
  if (type.kind === "decimal") return decimalCell(integerOf(own), type.scale);
  return type.kind === "uuid" ? uuidText(own) : bytesText(own);
}

function jsonOf(item: Cell): string {
  if (item instanceof Verbatim) return item.json;
  if (typeof item === "bigint") return String(item);
  if (typeof item !== "object" || item === null) return JSON.stringify(item ?? null);
  if (Array.isArray(item)) return `[${item.map(jsonOf).join()}]`;
  return `{${entriesOf(item)
    .map(([key, value]) => `${JSON.stringify(key)}:${jsonOf(value)}`)
    .join()}}`;
}

function plainValue(item: Cell): unknown {
  if (item instanceof Verbatim) return item.value;
  if (typeof item !== "object" || item === null) return item;
  if (Array.isArray(item)) return item.map(plainValue);
  return Object.fromEntries(entriesOf(item).map(([key, value]) => [key, plainValue(value)]));
}

function entriesOf(item: object): [string, Cell][] {
  return item instanceof Map ? Array.from(item, ([key, value]) => [cellText(key ?? ""), value]) : Object.entries(item);
}

/** The cell of a list or a map. It is JSON to the steps and the text formats, and keeps what JSON would lose. */
export class Nested extends Verbatim {
  constructor(readonly items: readonly Cell[] | ReadonlyMap<Cell, Cell>) {
    super(jsonOf(items));
  }

  override get value(): unknown {
    return plainValue(this.items);
  }
}

/** The items of a list, or the entries of a map as one. */
export function collect(kind: "list" | "map", items: Cell[]): Cell[] | Map<Cell, Cell> {
  return kind === "list" ? items : new Map(items.map((entry) => Object.values(entry ?? {}) as [Cell, Cell]));
}

/** Rows whose values are at hand. */
export function pieceOf(items: readonly Cell[]): Piece {
  const slots = Int32Array.from(items, (item, slot) => (item === undefined ? ABSENT : item === null ? NULL : slot));
  const cellOf = (item: Cell): Cell => (Array.isArray(item) || item instanceof Map ? new Nested(item) : item);
  return { values: new Values(items.length, (slot) => cellOf(items[slot])), slots };
}
