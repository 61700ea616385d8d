import type { TimeParser } from "../time/parser.js";
import type { Dialect } from "./batch.js";
import { type Cell, cellText, Verbatim } from "./cell.js";

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const LONGEST_MARK = "-infinity".length;
const GAP_MARK = /^(?:na|n\/a|nan|null|-|#(?:n\/a|div\/0!|value!|ref!|name\?|num!|null!|spill!|calc!))$/i;
const INFINITY = /^[+-]?inf(?:inity)?$/i;

/** An infinity as pandas, R or JavaScript writes it. No statistic survives one, so it is read as a gap, and counted. */
export function isInfinity(cell: Cell): boolean {
  return typeof cell === "string"
    ? INFINITY.test(cell)
    : typeof cell === "number" && Math.abs(cell) === Number.POSITIVE_INFINITY;
}

/** A decimal in the input's notation, respelt with a point and no grouping; undefined if it is no decimal. */
export function plainDecimal(
  text: string,
  { decimalMark = ".", thousandsMark }: Partial<Dialect> = {},
): string | undefined {
  // Typesetters and some locales write a true minus sign, and word processors a dash.
  let plain = text.charCodeAt(0) > 0xff ? text.replace(/^[−–]/, "-") : text;
  if (thousandsMark !== undefined && plain.includes(thousandsMark)) {
    const [first, ...groups] = plain.split(decimalMark)[0].split(thousandsMark);
    if (!/^[+-]?\d{1,3}$/.test(first) || !groups.every((group) => /^\d{3}$/.test(group))) return undefined;
    if (plain.split(thousandsMark).length !== groups.length + 1) return undefined;
    plain = plain.replaceAll(thousandsMark, "");
  }
  if (decimalMark === ",") {
    if (plain.includes(".")) return undefined;
    plain = plain.replace(",", ".");
  }
  return DECIMAL.test(plain) ? plain : undefined;
}

/** Text as a number. Digits with a leading zero, or too many for a double, are an identifier and no number. */
export function parseNumber(text: string, dialect?: Partial<Dialect>): number | undefined {
  const plain = plainDecimal(text, dialect);
  if (plain === undefined || /^[+-]?0\d/.test(plain)) return undefined;
  const x = Number(plain);
  if (Math.abs(x) <= Number.MAX_SAFE_INTEGER) return x;
  return Number.isFinite(x) && (/[.eE]/.test(plain) || String(x) === plain) ? x : undefined;
}

/** Reads cells as each type. Every method but `text` gives NaN for a gap, and undefined for what is not of its type. */
export class CellReader {
  private readonly nullTexts: ReadonlySet<string>;
  readonly nullNumbers: ReadonlySet<number>;

  constructor(readonly nullValues: readonly string[] = []) {
    this.nullTexts = new Set(nullValues);
    this.nullNumbers = new Set(nullValues.flatMap((text) => parseNumber(text) ?? []));
  }

  /** Whatever a batch finds to be plainly a number is that number to this reader too. */
  get takesPlainNumbers(): boolean {
    return this.nullNumbers.size === 0;
  }

  /** The cell's own text, or undefined for a gap. `NA` is no gap here: it is also Namibia. */
  text(cell: Cell): string | undefined {
    if (cell === null || cell === undefined || cell === "" || Number.isNaN(cell)) return undefined;
    const text = typeof cell === "string" ? cell : cellText(cell);
    return this.nullTexts.size > 0 && this.nullTexts.has(text) ? undefined : text;
  }

  /** Whether the cell is a gap in a column of any type but text. */
  isGap(cell: Cell): boolean {
    const text = this.text(cell);
    return text === undefined || (text.length <= LONGEST_MARK && GAP_MARK.test(text)) || INFINITY.test(text);
  }

  number(cell: Cell, dialect: Partial<Dialect>): number | undefined {
    let x: number | undefined;
    if (typeof cell === "number") x = Number.isFinite(cell) ? cell : undefined;
    else if (typeof cell === "string") x = parseNumber(cell, dialect);
    else if (cell instanceof Verbatim || typeof cell === "bigint") x = parseNumber(cellText(cell));
    if (x === undefined) return this.gapOrNothing(cell);
    return this.nullNumbers.size > 0 && this.nullNumbers.has(x) ? Number.NaN : x;
  }

  boolean(cell: Cell): number | undefined {
    if (typeof cell === "boolean") return Number(cell);
    if (typeof cell === "string" && /^(?:true|false)$/i.test(cell)) return Number(cell.length === 4);
    return this.gapOrNothing(cell);
  }

  /** Epoch milliseconds. */
  time(cell: Cell, parse: TimeParser, _dialect?: Partial<Dialect>): number | undefined {
    if (cell instanceof Date) return cell.getTime();
    const text = this.text(cell);
    return (text === undefined ? undefined : parse(text)) ?? this.gapOrNothing(cell);
  }

  private gapOrNothing(cell: Cell): number | undefined {
    return this.isGap(cell) ? Number.NaN : undefined;
  }
}
