import { viewOf } from "../spans/byte-batch.js";

/** Spare bytes after every reservation, so that a literal may run on to the end of its last word. */
const SLACK = 8;
/** Past this length, one call into the runtime costs less than a loop. */
const SHORT = 96;

const encoder = new TextEncoder();

/**
 * Copies `length` bytes of UTF-8. Doubles are the widest words there are, and they carry it unharmed:
 * a NaN, whose bits may change, has the byte FF, or F0 and up before 7F.
 */
export function move(to: DataView, at: number, from: DataView, start: number, length: number): void {
  if (length >= 8) {
    const last = length - 8;
    for (let i = 0; i < last; i += 8) to.setFloat64(at + i, from.getFloat64(start + i, true), true);
    to.setFloat64(at + last, from.getFloat64(start + last, true), true);
  } else if (length >= 4) {
    to.setInt32(at, from.getInt32(start, true), true);
    to.setInt32(at + length - 4, from.getInt32(start + length - 4, true), true);
  } else {
    for (let i = 0; i < length; i++) to.setUint8(at + i, from.getUint8(start + i));
  }
}

/** Text that is written on every row, encoded once, in words as `move` has them. */
export class Literal {
  readonly length: number;
  readonly words: number[];

  constructor(text: string) {
    const padded = encoder.encode(text + " ".repeat(7));
    const view = viewOf(padded);
    this.length = padded.length - 7;
    this.words = Array.from({ length: padded.length >> 3 }, (_, i) => view.getFloat64(8 * i, true));
  }
}

/** The output that waits to be taken. It grows as needed, and is reused. */
export class ByteBuffer {
  bytes: Uint8Array = new Uint8Array(1 << 16);
  view: DataView = new DataView(this.bytes.buffer);
  size = 0;

  /** Makes room for `length` more bytes. It may replace `bytes` and `view`. */
  reserve(length: number): void {
    if (this.size + length + SLACK > this.bytes.length) this.grow(length);
  }

  /** How far a loop that keeps its own position may write. */
  get limit(): number {
    return this.bytes.length - SLACK;
  }

  byte(byte: number): void {
    this.reserve(1);
    this.bytes[this.size++] = byte;
  }

  text(text: string): void {
    this.reserve(3 * text.length);
    const { bytes, size } = this;
    let ascii = 0;
    if (text.length <= SHORT) {
      for (; ascii < text.length && text.charCodeAt(ascii) < 0x80; ascii++)
        bytes[size + ascii] = text.charCodeAt(ascii);
    }
    this.size += ascii === text.length ? ascii : encoder.encodeInto(text, bytes.subarray(size)).written;
  }

  /** Any bytes, where `copy` is for UTF-8. */
  append(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.size);
    this.size += bytes.length;
  }

  literal({ words, length }: Literal): void {
    this.reserve(length);
    const { view, size } = this;
    for (let i = 0; i < words.length; i++) view.setFloat64(size + 8 * i, words[i], true);
    this.size = size + length;
  }

  copy(from: DataView, start: number, end: number): void {
    this.reserve(end - start);
    move(this.view, this.size, from, start, end - start);
    this.size += end - start;
  }

  take(): Uint8Array {
    const waiting = this.bytes.subarray(0, this.size);
    this.size = 0;
    return waiting;
  }

  private grow(length: number): void {
    const bytes = new Uint8Array(Math.max(2 * this.bytes.length, this.size + length + SLACK));
    bytes.set(this.bytes.subarray(0, this.size));
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }
}
