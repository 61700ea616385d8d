import { CR, LF, QUOTE, SPACE, TAB } from "../ascii.js";
import { OPAQUE, TEXT } from "../spans/byte-batch.js";
import type { SpanBatch } from "../spans/spans.js";

/** What can be wrong with a record's quotes: one is not closed within the bytes at hand, or text follows a closing one. */
type QuoteFault = "open" | "overrun";

/** The value of an OPAQUE cell: one in quotes, or an unquoted one with a quote within. */
export function decodeCell(quoting: boolean): (bytes: Buffer, start: number, end: number) => string {
  return (bytes, start, end) => {
    if (!quoting || bytes[start] !== QUOTE) return bytes.toString("utf8", start, end);
    const text = bytes.toString("utf8", start + 1, end - 1);
    return text.includes('"') ? text.split('""').join('"') : text;
  };
}

/** The byte scanner: finds the cells of one record after another, and writes their spans to a batch. */
export class Splitter {
  /** How many cells the last record had. Only as many as the batch is wide are written. */
  cells = 0;
  /** Whether a cell past the batch's width held a value. */
  spills = false;
  /** How many line ends were within quotes. */
  innerLines = 0;
  fault: QuoteFault | undefined;
  /** 1 for each byte that ends a run of plain text. */
  private readonly stops = new Uint8Array(256);
  /** The span and kind of the last cell that took the careful way. */
  private start = 0;
  private end = 0;
  private kind = TEXT;
  /** Where `closes` has got to: within quotes, just after a quote, in blanks after it, before a cell or within one. */
  private state: "quoted" | "quote" | "after" | "before" | "plain" = "quoted";

  constructor(
    private readonly batch: SpanBatch,
    private readonly separator: number,
    private readonly quoting: boolean,
  ) {
    for (const byte of [separator, LF, CR, QUOTE]) this.stops[byte] = 1;
  }

  /**
   * Splits the record that starts at `from` into the batch's next row, and returns the place of its line end.
   * `bytes[limit - 1]` must be a line end, which spares the inner loop a test of its bounds.
   */
  split(bytes: Buffer, from: number, limit: number): number {
    const { separator, stops } = this;
    const { starts, ends, kinds, width, length } = this.batch;
    const base = length * width;
    let cells = 0;
    this.spills = false;
    this.innerLines = 0;
    this.fault = undefined;
    for (let at = from; ; at++) {
      let start = at;
      let byte = bytes[at];
      while (stops[byte] === 0) byte = bytes[++at];
      let end = at;
      let kind = TEXT;
      if (byte === QUOTE || (start < end && (bytes[start] <= SPACE || bytes[end - 1] <= SPACE))) {
        at = this.carefully(bytes, start, limit);
        byte = bytes[at];
        start = this.start;
        end = this.end;
        kind = this.kind;
      }
      if (cells < width) {
        starts[base + cells] = start;
        ends[base + cells] = end;
        kinds[base + cells] = kind;
      } else if (start < end) {
        this.spills = true;
      }
      cells++;
      if (byte !== separator) {
        this.cells = cells;
        return at;
      }
    }
  }

  /** A cell with quotes or spaces. Returns the place of the separator or line end after it. */
  private carefully(bytes: Buffer, from: number, limit: number): number {
    const { stops } = this;
    let at = from;
    while (this.isBlank(bytes[at])) at++;
    if (bytes[at] === QUOTE && this.quoting) return this.quoted(bytes, at, limit);
    this.start = at;
    this.kind = TEXT;
    for (; stops[bytes[at]] === 0 || bytes[at] === QUOTE; at++) if (bytes[at] === QUOTE) this.kind = OPAQUE;
    let end = at;
    while (end > this.start && this.isBlank(bytes[end - 1])) end--;
    this.end = end;
    return at;
  }

  private quoted(bytes: Buffer, open: number, limit: number): number {
    const { stops } = this;
    let isPlain = true;
    let at = open + 1;
    for (; ; at++) {
      let byte = bytes[at];
      while (stops[byte] === 0) byte = bytes[++at];
      if (byte === QUOTE) {
        if (bytes[at + 1] !== QUOTE) break;
        at++;
      } else if (at === limit - 1) {
        this.fault = "open";
        this.state = "quoted";
        return at;
      } else if (byte === CR || (byte === LF && bytes[at - 1] !== CR)) {
        this.innerLines++;
      }
      isPlain = false;
    }
    // In `""` both of these bytes are quotes, so it is plain, and empty.
    isPlain &&= bytes[open + 1] > SPACE && bytes[at - 1] > SPACE;
    this.start = isPlain ? open + 1 : open;
    this.end = isPlain ? at : at + 1;
    this.kind = isPlain ? TEXT : OPAQUE;
    at++;
    while (this.isBlank(bytes[at])) at++;
    if (stops[bytes[at]] === 1 && bytes[at] !== QUOTE) return at;
    this.fault = "overrun";
    return lineEnd(bytes, at);
  }

  /**
   * Follows a record that was left within quotes through `bytes[from, to)`, and tells whether `split` would now get to
   * its end. Splitting it anew for each chunk would take quadratic time.
   */
  closes(bytes: Buffer, from: number, to: number): boolean {
    let { state } = this;
    for (let at = from; at < to; at++) {
      const byte = bytes[at];
      if (state === "quoted") state = byte === QUOTE ? "quote" : state;
      else if (byte === LF || byte === CR) return true;
      else if (byte === this.separator) state = "before";
      else if (byte === QUOTE && (state === "quote" || state === "before")) state = "quoted";
      else if (this.isBlank(byte)) state = state === "quote" ? "after" : state;
      else if (state === "quote" || state === "after") return true;
      else state = "plain";
    }
    this.state = state;
    return false;
  }

  private isBlank(byte: number): boolean {
    return (byte === SPACE || byte === TAB) && byte !== this.separator;
  }
}

/** The place of the first line end from `from` on. There must be one. */
export function lineEnd(bytes: Buffer, from: number): number {
  let at = from;
  while (bytes[at] !== LF && bytes[at] !== CR) at++;
  return at;
}
