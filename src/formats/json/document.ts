import { isUtf8 } from "node:buffer";
import { type Shape, whereIs } from "../../core/data/batch.js";
import { BadRow, DataError, quote } from "../../core/errors.js";
import { COMMA, LEFT_BRACE, LEFT_BRACKET, LF, SPACE } from "../ascii.js";
import { givenMarks } from "../csv/marks.js";
import { InputBuffer, PIECE_BYTES } from "../input/input-buffer.js";
import { DEFAULT_LIMITS, type Parser, type ReadContext, type ReadOptions } from "../reader.js";
import { CutShort, SpanRows } from "../spans/span-rows.js";
import { Outline } from "./outline.js";
import { RecordFrame } from "./record-frame.js";
import { RecordScanner } from "./record-scanner.js";
import { OVERSIZE_REMEDY, WrapperWatch } from "./wrapper.js";

const CLOSING_BRACE = Buffer.from("}");
const CLOSING_BRACKET = Buffer.from("]");

/** Reads the records of JSON documents. Each goes through the scanner of NDJSON, and so gives the same cells. */
export class DocumentParser implements Parser {
  private readonly input = new InputBuffer();
  private readonly frame = new RecordFrame();
  private readonly watch: WrapperWatch;
  private readonly rows: SpanRows;
  private readonly scanner: RecordScanner;
  private readonly outline: Outline;
  private readonly maxRecordSize: number;
  /** The line in hand or, within a record, the line that it starts on. */
  private line = 1;
  private recordStart = 0;

  constructor(
    private readonly options: ReadOptions,
    private readonly context: ReadContext,
  ) {
    this.watch = new WrapperWatch(context, "refuse");
    this.rows = new SpanRows(
      { typed: true, fixed: false, ...givenMarks(options) },
      { ...context, receiver: this.watch },
    );
    this.scanner = new RecordScanner(this.rows, options, true);
    this.outline = new Outline(options, (json) =>
      this.rows.rejectText(`expected a JSON object, found ${quote(json)}`, this.line, json),
    );
    this.maxRecordSize = options.maxRecordSize ?? DEFAULT_LIMITS.maxRecordSize;
  }

  push(bytes: Uint8Array): void {
    this.guard(() => {
      for (let at = 0; at < bytes.length; at += PIECE_BYTES) this.take(bytes.subarray(at, at + PIECE_BYTES));
    });
  }

  end(): void {
    this.guard(() => (this.outline.isInRecord ? this.endInRecord() : this.endOutline()));
    this.watch.end();
  }

  /** Turns a fault that leaves the rest unreadable into a DataError, after the rows before it. */
  private guard(read: () => void): void {
    try {
      read();
    } catch (error) {
      if (!(error instanceof BadRow)) throw error;
      this.rows.flush();
      this.watch.release();
      throw new DataError(`${whereIs(this.rows.dialect, this.line)}: ${error.reason}.`);
    }
  }

  private take(piece: Uint8Array): void {
    const { input, outline } = this;
    let at = input.length;
    input.append(piece);
    this.rows.over(input.bytes);
    // The piece is judged as a whole, so that a record within it needs no check of its own.
    const validFrom = isUtf8(piece) ? at : input.length;
    while (at < input.length) at = outline.isInRecord ? this.readRecord(at, validFrom) : this.readOutline(at);
    this.rows.flush();
    input.discard(outline.isInRecord ? this.recordStart : input.length);
    this.recordStart = 0;
  }

  private readOutline(start: number): number {
    const { bytes, length } = this.input;
    let end = start;
    let last: number;
    do last = bytes[end++];
    while (end < length && last !== LEFT_BRACE && last !== LEFT_BRACKET && last !== COMMA && last !== LF);
    this.outline.write(new Uint8Array(bytes.buffer, start, end - start));
    if (last === LF) this.line++;
    if (this.outline.isInRecord) {
      this.recordStart = end - 1;
      this.frame.open();
      if (!this.outline.isAtTop || this.options.jsonPath !== undefined) this.watch.release();
    }
    return end;
  }

  private readRecord(from: number, validFrom: number): number {
    const { input, recordStart: start } = this;
    const end = this.frame.close(input.bytes, from, input.length);
    if ((end < 0 ? input.length : end) - start > this.maxRecordSize) {
      const remedy = this.outline.isAtTop ? OVERSIZE_REMEDY : "Raise --max-record-size";
      throw new BadRow(`the record is longer than ${this.maxRecordSize} bytes. ${remedy}`);
    }
    if (end < 0) return input.length;
    this.scan(start, end, start >= validFrom || isUtf8(input.bytes.subarray(start, end)));
    this.line += this.frame.lines;
    this.outline.write(input.bytes[start] === LEFT_BRACE ? CLOSING_BRACE : CLOSING_BRACKET);
    return end;
  }

  private scan(start: number, end: number, isValid: boolean): void {
    const { input, scanner, rows } = this;
    let shape: Shape;
    try {
      shape = (isValid ? scanner.match(input, start) : undefined) ?? scanner.parse(input, start, end);
    } catch (error) {
      rows.reject(error, this.line, start, end);
      return;
    }
    rows.commit(shape, this.line, start, end);
  }

  /** A last record that is only cut short is one bad row. One that lost a bracket has swallowed the records after it. */
  private endInRecord(): void {
    const { input } = this;
    input.bytes[input.length] = 0;
    let end = input.length;
    while (input.bytes[end - 1] <= SPACE) end--;
    try {
      this.scanner.parse(input, 0, end);
    } catch (error) {
      if (error instanceof BadRow && !(error instanceof CutShort)) {
        throw new BadRow(`the record that starts here is never closed: ${error.reason}. Fix the file`);
      }
      this.rows.reject(error, this.line, 0, end);
    }
  }

  private endOutline(): void {
    const suggestion = this.outline.end();
    const { source = "the input" } = this.context;
    const problem = `--json-path ${quote(this.options.jsonPath ?? "")} is not in`;
    if (suggestion !== undefined) throw new DataError(`${problem} ${source}. ${suggestion}`);
    const { misses } = this.outline;
    if (misses > 0) this.context.warn(`${problem} ${misses} of the documents in ${source}, which gave no rows.`);
  }
}
