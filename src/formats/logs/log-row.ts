import type { Shape } from "../../core/data/batch.js";
import { BACKSLASH, DOT, MINUS, QUOTE, SPACE, ZERO } from "../ascii.js";
import { escapedText } from "../input/escaped-text.js";
import { InputBuffer } from "../input/input-buffer.js";
import { isTrimmed, PLAIN } from "../json/syntax.js";
import { LITERAL, OPAQUE, TEXT } from "../spans/byte-batch.js";
import type { SpanRows } from "../spans/span-rows.js";

export interface LineFormat {
  /** Reads the line in `bytes[start, end)` into the row in hand and returns its shape, or throws a BadRow. */
  read(bytes: Buffer, start: number, end: number, line: number): Shape;
}

const NULL = Buffer.from("null");

/**
 * Adds the cells of a log line to the row in hand. They are spelt as JSON, after a copy of the lines themselves,
 * so that no string is made until a step asks for one, and a writer copies them as it does those of NDJSON.
 */
export class LogRow {
  private readonly store = new InputBuffer();
  private nullAt = 0;
  private isUtf8 = true;

  constructor(readonly rows: SpanRows) {}

  /** Starts on a block of lines. The methods that take offsets take them into this block. */
  load(lines: Uint8Array, isUtf8: boolean): void {
    const { store } = this;
    store.length = 0;
    store.append(lines);
    store.append(NULL);
    this.nullAt = lines.length;
    this.isUtf8 = isUtf8;
    this.rows.over(store.bytes);
  }

  gap(): void {
    this.rows.add(LITERAL, this.nullAt, this.nullAt + NULL.length);
  }

  /** Adds digits, which may have a point among them, as a number. */
  digits(start: number, end: number): void {
    let first = start;
    while (first + 1 < end && this.store.bytes[first] === ZERO && this.store.bytes[first + 1] !== DOT) first++;
    this.rows.add(LITERAL, first, end);
  }

  number(x: number): void {
    this.write(LITERAL, String(x));
  }

  /** Adds part of the line as text, through `decode` if it could hold an escape. */
  text(start: number, end: number, decode?: (text: string) => string): void {
    const bytes = this.room(end - start);
    const first = this.store.length + 1;
    let isPlain = this.isUtf8 && isTrimmed(bytes, start, end);
    let to = first;
    for (let at = start; at < end && isPlain; at++) {
      const byte = bytes[at];
      bytes[to++] = byte;
      isPlain = PLAIN[byte] === 1;
    }
    if (isPlain) {
      this.quote(first, to);
      return;
    }
    const text = escapedText(bytes, start, end);
    this.string(decode === undefined ? text : decode(text));
  }

  /** Adds what lies between double quotes and has only plain bytes, and so is JSON where it stands. */
  plainQuoted(start: number, end: number): void {
    if (this.isUtf8 && isTrimmed(this.store.bytes, start, end)) this.rows.add(TEXT, start, end);
    else this.text(start, end);
  }

  /** Adds the text of `source`, whose bytes are all plain. */
  ascii(source: Uint8Array): void {
    const bytes = this.room(source.length);
    const first = this.store.length + 1;
    for (let i = 0; i < source.length; i++) bytes[first + i] = source[i];
    this.quote(first, first + source.length);
  }

  /** Adds text, or a gap for undefined. */
  string(text: string | undefined): void {
    if (text === undefined) {
      this.gap();
      return;
    }
    const bytes = this.room(text.length);
    const first = this.store.length + 1;
    let i = 0;
    for (; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code >= 0x80 || PLAIN[code] === 0) break;
      bytes[first + i] = code;
    }
    if (i === text.length && (i === 0 || isTrimmed(bytes, first, first + i))) this.quote(first, first + i);
    else this.write(OPAQUE, JSON.stringify(text));
  }

  private quote(start: number, end: number): void {
    const { store } = this;
    store.bytes[start - 1] = store.bytes[end] = QUOTE;
    store.length = end + 1;
    this.rows.add(TEXT, start, end);
  }

  private write(kind: number, json: string): void {
    const { store } = this;
    const start = store.length;
    store.length = start + this.room(Buffer.byteLength(json)).write(json, start);
    this.rows.add(kind, start, store.length);
  }

  /** The store's bytes, with room for `count` more between quotes. */
  private room(count: number): Buffer {
    const { store } = this;
    store.reserve(count + 2);
    this.rows.over(store.bytes);
    return store.bytes;
  }
}

/** Whether the field is `-`, which logs write for a gap. */
export function isDash(bytes: Uint8Array, start: number, end: number): boolean {
  return end === start + 1 && bytes[start] === MINUS;
}

/** The place of the first space from `start`, or `end`. */
export function wordEnd(bytes: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end && bytes[at] !== SPACE) at++;
  return at;
}

/** The place of the first double quote from `start` that no backslash escapes, or `end`. */
export function closingQuote(bytes: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end && bytes[at] !== QUOTE) at += bytes[at] === BACKSLASH ? 2 : 1;
  return Math.min(at, end);
}
