import { TRAITS } from "../../core/data/column-types.js";
import type { OutputColumn } from "../../core/data/layout.js";
import { MINUS, ZERO } from "../ascii.js";
import type { ByteBuffer } from "./byte-buffer.js";
import { prepareDigits, putInteger } from "./digits.js";
import { recall, remember } from "./number-cache.js";
import { putRounded, roundedText } from "./rounded-double.js";
import { putShortest } from "./shortest-double.js";

/** Room for a sign, `0.00000` and 17 digits. */
export const NUMBER_ROOM = 32;

/** Spells the numbers that steps wrote. */
export class NumberFormat {
  readonly markByte: number;
  private readonly writers = new WeakMap<Float64Array, NumberWriter>();

  constructor(
    readonly precision: number | undefined,
    readonly mark: "." | ",",
  ) {
    this.markByte = mark.charCodeAt(0);
  }

  text(x: number): string {
    const text = this.precision === undefined ? String(x) : roundedText(x, this.precision);
    return this.mark === "." ? text : text.replace(".", this.mark);
  }

  /** The writer of an output column's numbers, if a step wrote it and its type shows them as numbers or booleans. */
  writerOf({ output, type }: OutputColumn): NumberWriter | undefined {
    const areBooleans = type === "boolean";
    if (output === undefined || (TRAITS[type].isCoded && !areBooleans)) return undefined;
    const writer = this.writers.get(output.numbers) ?? new NumberWriter(output.numbers, this, areBooleans);
    this.writers.set(output.numbers, writer);
    return writer;
  }
}

/** The cache is judged after this many misses. */
const TRIAL = 4096;
/** How many numbers pass it by after a trial with fewer hits than misses. */
const REST = 64 * TRIAL;

/** Writes the numbers of one output, with the bytes of `NumberFormat.text` but without making strings. */
export class NumberWriter {
  private readonly style: number;
  private hits = 0;
  private misses = 0;
  private resting = 0;

  constructor(
    private readonly values: Float64Array,
    private readonly format: NumberFormat,
    private readonly areBooleans: boolean = false,
  ) {
    this.style = (format.precision ?? 31) + (format.mark === "." ? 0 : 32);
    prepareDigits();
  }

  /** Writes the row's number, or returns false if it has none. */
  write(out: ByteBuffer, row: number): boolean {
    out.reserve(NUMBER_ROOM);
    const end = this.put(out, out.size, row);
    if (end >= 0) out.size = end;
    return end >= 0;
  }

  /** Writes the row's number at `at`, where there is NUMBER_ROOM, and returns where it ends; -1 if it has none. */
  put(out: ByteBuffer, at: number, row: number): number {
    const x = this.values[row];
    if (this.areBooleans) return Number.isNaN(x) ? -1 : putBoolean(out.view, at, +(x !== 0));
    // Flags, bins and counts.
    if ((x & 0x3fff_ffff) === x) return putInteger(out.view, at, x | 0);
    if (this.resting > 0) {
      this.resting--;
      return this.spell(out, at, row);
    }
    const length = recall(out.view, at, x, this.style);
    if (length === 0) return this.miss(out, at, row);
    this.hits = (this.hits + 1) & 0x3fff_ffff;
    return at + length;
  }

  private miss(out: ByteBuffer, at: number, row: number): number {
    const end = this.spell(out, at, row);
    if (end < 0) return end;
    remember(out.view, at, end, this.values[row], this.style);
    if (++this.misses === TRIAL) {
      if (this.hits < TRIAL) this.resting = REST;
      this.hits = 0;
      this.misses = 0;
    }
    return end;
  }

  /** A double that is an argument may be boxed on the heap, so numbers are passed by their place. */
  private spell(out: ByteBuffer, at: number, row: number): number {
    const { values, format } = this;
    const { bytes, view } = out;
    const x = values[row];
    if (Number.isNaN(x)) return -1;
    bytes[at] = MINUS;
    const first = at + +(x < 0);
    const size = Math.abs(x);
    if ((size | 0) === size) return putInteger(view, first, size | 0);

    const { precision, markByte } = format;
    const end =
      precision === undefined
        ? putShortest(out, first, values, row, markByte)
        : putRounded(out, first, values, row, precision, markByte);
    if (end < 0) return putAscii(bytes, at, format.text(values[row]));
    const isZero = end === first + 1 && bytes[first] === ZERO;
    return isZero ? putInteger(view, at, 0) : end;
  }
}

const TRUE = 0x74727565;
const FALS = 0x66616c73;
const E = 0x65;

/** Without a branch, which a processor could not foresee. The `e` after `true` is written over by what follows. */
function putBoolean(view: DataView, at: number, truth: number): number {
  view.setUint32(at, FALS + truth * (TRUE - FALS));
  view.setUint8(at + 4, E);
  return at + 5 - truth;
}

function putAscii(bytes: Uint8Array, at: number, text: string): number {
  for (let i = 0; i < text.length; i++) bytes[at + i] = text.charCodeAt(i);
  return at + text.length;
}
