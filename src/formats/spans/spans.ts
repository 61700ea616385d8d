import { BATCH_ROWS, type Receiver, type Shape } from "../../core/data/batch.js";
import { type Cell, Verbatim } from "../../core/data/cell.js";
import type { TimeZone } from "../../core/time/zone.js";
import { type ByteBatch, LITERAL, OPAQUE, TEXT, viewOf } from "./byte-batch.js";
import { decimalAt } from "./decimal-bytes.js";
import { Interner } from "./interner.js";
import { isoTimeAt, MINUTE_BYTES, minuteAt, timeInMinute } from "./iso-bytes.js";
import { readShortDecimal, SHORT_DECIMAL_REACH } from "./short-decimal.js";
import { readShortInteger, SHORT_INTEGER_REACH } from "./short-integer.js";

/** Wide rows come in shorter batches, so that the spans of a batch take about 2 MB at most. */
const MOST_CELLS = 2 ** 18;

/** Gives the value of the OPAQUE cell in `bytes[start, end)`. */
export type OpaqueDecoder = (bytes: Buffer, start: number, end: number) => Cell;

/**
 * The batch that a scanner fills again and again. The scanner sets `bytes`, writes the spans of a row's cells from
 * index `length * width`, calls `addRow`, and calls `flush` when the batch is full and before the bytes change.
 */
export class SpanBatch implements ByteBatch {
  bytes: Buffer = Buffer.alloc(0);
  length = 0;
  width = 0;
  /** The most rows that fit. */
  capacity = 0;
  starts = new Int32Array(0);
  ends = new Int32Array(0);
  kinds = new Uint8Array(0);
  /** The scanner of CSV clears this for a row that is not bare. */
  isBare = true;
  private readonly lines = new Float64Array(BATCH_ROWS);
  private readonly rowStarts = new Int32Array(BATCH_ROWS);
  private readonly rowEnds = new Int32Array(BATCH_ROWS);
  private interner: Interner | undefined;

  constructor(
    public shape: Shape,
    readonly separator: number | undefined,
    private readonly decodeOpaque: OpaqueDecoder,
  ) {
    this.reshape(shape);
  }

  /** Readies an empty batch for rows of another shape. It may replace `starts`, `ends` and `kinds`. */
  reshape(shape: Shape): void {
    this.shape = shape;
    this.width = shape.names.length;
    this.capacity = Math.min(BATCH_ROWS, Math.ceil(MOST_CELLS / this.width));
    const cells = this.capacity * this.width;
    if (cells <= this.starts.length) return;
    this.starts = new Int32Array(cells);
    this.ends = new Int32Array(cells);
    this.kinds = new Uint8Array(cells);
  }

  /** Counts the row whose spans were just written. Its text, without the line end, is `bytes[start, end)`. */
  addRow(line: number, start: number, end: number): void {
    const row = this.length++;
    this.lines[row] = line;
    this.rowStarts[row] = start;
    this.rowEnds[row] = end;
  }

  /** Hands over the rows, if there are any, and empties the batch. */
  flush(receiver: Receiver): void {
    if (this.length === 0) return;
    try {
      receiver.push(this);
    } finally {
      this.length = 0;
      this.isBare = true;
    }
  }

  cell(column: number, row: number): Cell {
    const at = row * this.width + column;
    const start = this.starts[at];
    const end = this.ends[at];
    const kind = this.kinds[at];
    if (kind === OPAQUE) return this.decodeOpaque(this.bytes, start, end);
    if (start === end) return this.shape.dialect.typed ? "" : null;
    this.interner ??= new Interner();
    const text = this.interner.text(this.bytes, start, end);
    return kind === LITERAL ? literal(text) : text;
  }

  line(row: number): number {
    return this.lines[row];
  }

  raw(row: number): string {
    return this.bytes.toString("utf8", this.rowStarts[row], this.rowEnds[row]);
  }

  numbers(column: number, into: Float64Array): void {
    const { bytes, starts, ends, kinds, width, length } = this;
    const mark = (this.shape.dialect.decimalMark ?? ".").charCodeAt(0);
    const view = viewOf(bytes);
    const lastStart = bytes.length - SHORT_DECIMAL_REACH;
    for (let row = 0, at = column; row < length; row++, at += width) {
      const start = starts[at];
      const end = ends[at];
      if (kinds[at] === OPAQUE) into[row] = Number.NaN;
      else if (
        start > lastStart ||
        !(readShortInteger(view, start, end, into, row) || readShortDecimal(view, start, end, mark, into, row))
      )
        into[row] = decimalAt(bytes, start, end, mark);
    }
  }

  times(column: number, into: Float64Array, zone: TimeZone): void {
    const { bytes, starts, ends, kinds, width, length } = this;
    const view = viewOf(bytes);
    // Neighbouring rows tend to share their minute, whose text is two words.
    let head = Number.NaN;
    let tail = Number.NaN;
    let minute = Number.NaN;
    for (let row = 0, at = column; row < length; row++, at += width) {
      const start = starts[at];
      const end = ends[at];
      if (kinds[at] !== TEXT) into[row] = Number.NaN;
      else if (end - start < MINUTE_BYTES) into[row] = isoTimeAt(bytes, start, end, zone);
      else {
        if (view.getFloat64(start, true) !== head || view.getFloat64(start + 8, true) !== tail) {
          head = view.getFloat64(start, true);
          tail = view.getFloat64(start + 8, true);
          minute = minuteAt(bytes, start, start + MINUTE_BYTES);
        }
        into[row] = timeInMinute(minute, bytes, start + MINUTE_BYTES, end, zone);
      }
    }
  }

  integers(column: number, into: Float64Array): void {
    const { bytes, starts, ends, kinds, width, length } = this;
    const view = viewOf(bytes);
    const lastStart = bytes.length - SHORT_INTEGER_REACH;
    // In JSON, digits between quotes are text.
    const kind = this.shape.dialect.typed ? LITERAL : TEXT;
    for (let row = 0, at = column; row < length; row++, at += width) {
      const start = starts[at];
      const isRead = kinds[at] === kind && start <= lastStart && readShortInteger(view, start, ends[at], into, row);
      if (!isRead || (into[row] === 0 && ends[at] > start + 1)) into[row] = Number.NaN;
    }
  }

  texts(column: number, into: (string | undefined)[]): boolean {
    this.interner ??= new Interner();
    const { bytes, starts, ends, kinds, width, length, interner } = this;
    for (let row = 0, at = column; row < length; row++, at += width) {
      into[row] = kinds[at] === TEXT && starts[at] < ends[at] ? interner.text(bytes, starts[at], ends[at]) : undefined;
    }
    return interner.isAscii;
  }
}

function literal(json: string): Cell {
  if (json === "null") return null;
  if (json === "true" || json === "false") return json === "true";
  const x = Number(json);
  return String(x) === json ? x : new Verbatim(json);
}
