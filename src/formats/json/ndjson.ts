import { isUtf8 } from "node:buffer";
import type { Shape } from "../../core/data/batch.js";
import { LF } from "../ascii.js";
import { givenMarks } from "../csv/marks.js";
import type { InputBuffer } from "../input/input-buffer.js";
import { skipBlanks, trimCr } from "../input/line-splitter.js";
import type { ReadContext, ReadOptions } from "../reader.js";
import { expected, SpanRows } from "../spans/span-rows.js";
import { RecordScanner } from "./record-scanner.js";

/** Reads one object a line. */
export class NdjsonLines {
  private readonly rows: SpanRows;
  private readonly scanner: RecordScanner;

  constructor(options: ReadOptions, context: ReadContext) {
    this.rows = new SpanRows({ typed: true, fixed: false, ...givenMarks(options) }, context);
    this.scanner = new RecordScanner(this.rows, options, false);
  }

  read(input: InputBuffer, end: number, firstLine: number): number {
    const { rows, scanner } = this;
    const { bytes } = input;
    const isValid = isUtf8(bytes.subarray(0, end));
    rows.over(bytes);
    let line = firstLine;
    for (let start = 0; start < end; line++) {
      const shape = isValid ? scanner.match(input, start) : undefined;
      let lf = shape === undefined ? start : skipBlanks(bytes, scanner.end);
      if (shape !== undefined && bytes[lf] === LF) rows.commit(shape, line, start, trimCr(bytes, lf));
      else lf = this.readUnknown(input, start, line);
      start = lf + 1;
    }
    rows.flush();
    return line;
  }

  /** Reads a line that is blank, broken or of a new shape, and returns the place of its LF. */
  private readUnknown(input: InputBuffer, start: number, line: number): number {
    const { bytes } = input;
    const lf = bytes.indexOf(LF, start);
    if (skipBlanks(bytes, start) === lf) return lf;
    const end = trimCr(bytes, lf);
    let shape: Shape;
    try {
      shape = this.scanner.parse(input, start, end);
      const after = skipBlanks(bytes, this.scanner.end);
      if (after < lf) throw expected("the end of the line after one object", bytes, after, end);
    } catch (error) {
      this.rows.reject(error, line, start, end);
      return lf;
    }
    this.rows.commit(shape, line, start, end);
    return lf;
  }
}
