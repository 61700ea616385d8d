import { BACKSLASH, DOT, MINUS, QUOTE, SPACE, ZERO } from "../ascii.js";
import { type ByteBatch, LITERAL, OPAQUE, viewOf } from "../spans/byte-batch.js";
import type { ByteBuffer } from "./byte-buffer.js";
import type { ColumnSource } from "./column-source.js";

/** An integer with more digits may be too long for a double, and so be text. */
const MOST_DIGITS = 15;

/** Copies a batch's cells into JSON, where their bytes show what `Layout.typedCell` would make of them. */
export class JsonSpans {
  private readonly source: DataView;
  private readonly isTyped: boolean;
  private readonly mark: number;

  constructor(
    private readonly out: ByteBuffer,
    private readonly batch: ByteBatch,
    /** Some texts that look like values stand for gaps. */
    private readonly hasNullValues: boolean,
  ) {
    const { typed, decimalMark = "." } = batch.shape.dialect;
    this.source = viewOf(batch.bytes);
    this.isTyped = typed;
    this.mark = decimalMark.charCodeAt(0);
  }

  /** Writes the input's cell, or returns false and writes nothing. */
  copy({ at, outputColumn, readsNumbers, traits }: ColumnSource, row: number): boolean {
    const { bytes, kinds, starts, ends, width, separator } = this.batch;
    const cell = row * width + at;
    const start = starts[cell];
    const end = ends[cell];
    if (kinds[cell] === OPAQUE || start === end) return false;
    if (kinds[cell] === LITERAL) return this.copyBare(start, end);

    if (!this.isTyped || outputColumn.output !== undefined) {
      if (this.hasNullValues) return false;
      if (readsNumbers) return this.copyNumber(start, end);
      if (traits.categories !== undefined)
        return spellsOneOf(bytes, start, end, traits.categories) && this.copyBare(start, end);
      // No mark of a gap starts with a digit.
      if (traits.isTime && !isDigit(bytes[start])) return false;
    }
    if (separator === undefined) return this.copyBare(start - 1, end + 1);
    for (let i = start; i < end; i++) if (bytes[i] < SPACE || bytes[i] === BACKSLASH) return false;
    this.out.byte(QUOTE);
    this.copyBare(start, end);
    this.out.byte(QUOTE);
    return true;
  }

  private copyBare(start: number, end: number): true {
    this.out.copy(this.source, start, end);
    return true;
  }

  /** Copies a decimal that JSON would spell the same, but for its mark. */
  private copyNumber(start: number, end: number): boolean {
    const { bytes } = this.batch;
    const first = bytes[start] === MINUS ? start + 1 : start;
    const point = skipDigits(bytes, first, end);
    const digits = point - first;
    if (digits === 0 || digits > MOST_DIGITS || (digits > 1 && bytes[first] === ZERO)) return false;
    if (point === end) return this.copyBare(start, end);
    if (bytes[point] !== this.mark || point + 1 === end || skipDigits(bytes, point + 1, end) < end) return false;
    this.copyBare(start, end);
    this.out.bytes[this.out.size - (end - point)] = DOT;
    return true;
  }
}

function isDigit(byte: number): boolean {
  return byte >= ZERO && byte <= ZERO + 9;
}

function skipDigits(bytes: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end && isDigit(bytes[at])) at++;
  return at;
}

function spellsOneOf(bytes: Uint8Array, start: number, end: number, words: readonly string[]): boolean {
  for (const word of words) if (spells(bytes, start, end, word)) return true;
  return false;
}

function spells(bytes: Uint8Array, start: number, end: number, word: string): boolean {
  if (end - start !== word.length) return false;
  for (let i = 0; i < word.length; i++) if (bytes[start + i] !== word.charCodeAt(i)) return false;
  return true;
}
