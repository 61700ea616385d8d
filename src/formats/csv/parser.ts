import { isUtf8 } from "node:buffer";
import { whereIs } from "../../core/data/batch.js";
import { CR, LF, QUOTE, SPACE, TAB } from "../ascii.js";
import { UTF8, withoutBom } from "../input/decode.js";
import { InputBuffer, PIECE_BYTES } from "../input/input-buffer.js";
import { DEFAULT_LIMITS, type LineCounter, type Parser, type ReadContext, type ReadOptions } from "../reader.js";
import { addBareRows, nextLine } from "./bare-rows.js";
import { EmptyRows } from "./empty-rows.js";
import { FooterGuard } from "./footer.js";
import type { CsvLayout } from "./layout.js";
import { OPEN_QUOTE, OVERRUN_QUOTE, REPEATED_HEADER, SECOND_HEADER, textFault, wrongWidth } from "./reasons.js";
import { readRecords } from "./records.js";
import { recordTooLong } from "./refusals.js";
import { Rows } from "./rows.js";
import { lineEnd, Splitter } from "./splitter.js";

const HASH = 0x23;
/** In place of the end of a record that goes on past the bytes at hand. */
const UNFINISHED = -1;

/** Reads the rows of a table whose layout is known. Well-formed records go from the scanner straight to the batch. */
export class CsvParser implements Parser {
  readonly lines: LineCounter = {
    next: () => {
      const isWaiting = this.emptyRows.isWaiting || this.footer?.isWaiting || this.line < this.swallowedUntil;
      return this.input.length > 0 || this.afterCr || isWaiting ? undefined : this.line;
    },
    skip: (count) => {
      this.line += count;
    },
  };
  private readonly input = new InputBuffer();
  private readonly footer: FooterGuard | undefined;
  private readonly rows: Rows;
  private readonly emptyRows: EmptyRows;
  private readonly splitter: Splitter;
  private readonly maxRecordSize: number;
  private readonly comment: Buffer;
  private readonly header: Buffer | undefined;
  /** The line that the next record starts on. */
  private line = 1;
  private afterCr = false;
  /** How far the first record has been followed, if it was left within quotes; otherwise 0. */
  private openUntil = 0;
  private isEnded = false;
  /** A stray quote took in the lines before this one. Each is then read on its own, which keeps the time linear. */
  private swallowedUntil = 0;

  constructor(
    private readonly layout: CsvLayout,
    private readonly options: ReadOptions,
    context: ReadContext,
  ) {
    const { syntax, footer } = layout;
    this.footer = footer && new FooterGuard(footer, context);
    this.rows = new Rows(layout, context, this.footer ?? context.receiver);
    this.emptyRows = new EmptyRows(this.rows, options.emptyRows);
    this.splitter = new Splitter(this.rows.batch, syntax.delimiter.charCodeAt(0), syntax.quote);
    this.maxRecordSize = options.maxRecordSize ?? DEFAULT_LIMITS.maxRecordSize;
    this.comment = Buffer.from(syntax.comment);
    this.header = layout.headerText === undefined ? undefined : Buffer.from(layout.headerText);
  }

  push(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) this.take(bytes.subarray(at, at + PIECE_BYTES));
  }

  pause(): void {
    this.footer?.pause();
  }

  end(): void {
    const { input } = this;
    this.isEnded = true;
    if (input.length > 0) {
      if (!isLineEnd(input.bytes[input.length - 1])) input.append(Uint8Array.of(LF));
      this.scan(input.length);
    }
    this.footer?.end();
    this.emptyRows.end();
  }

  private take(piece: Uint8Array): void {
    const { input, openUntil } = this;
    const from = input.length;
    input.append(this.afterCr && piece[0] === LF ? piece.subarray(1) : piece);
    this.afterCr = false;
    let limit = input.length;
    while (limit > from && !isLineEnd(input.bytes[limit - 1])) limit--;
    if (limit > from) {
      if (openUntil > 0 && !this.splitter.closes(input.bytes, openUntil, limit)) this.openUntil = limit;
      else this.scan(limit);
    }
    this.checkSize(input.length);
  }

  /** Reads the records in the input's first `limit` bytes, which are whole lines. */
  private scan(limit: number): void {
    const { input, rows } = this;
    const { bytes } = input;
    const block = bytes.subarray(0, limit);
    const { header } = this;
    // Native searches clear a whole block of what `objection` looks for in each record.
    const isClear = isUtf8(block) && !block.includes(0) && !(header !== undefined && endsAnyLine(block, header));
    rows.batch.bytes = bytes;
    let at = 0;
    while (at < limit) {
      if (isClear) at = this.readWellFormed(at, limit);
      const end = at < limit ? this.readRecord(bytes, at, limit) : UNFINISHED;
      if (end === UNFINISHED) break;
      at = nextLine(bytes, end, limit);
    }
    rows.flush();
    this.openUntil = limit - at;
    this.afterCr = at === input.length && bytes[at - 1] === CR;
    input.discard(at);
  }

  /** Reads records as long as nothing about them calls for a decision, and returns where it stopped. */
  private readWellFormed(from: number, limit: number): number {
    const { input, layout, rows, splitter, maxRecordSize } = this;
    const { batch } = rows;
    const { bytes } = input;
    const firstLine = Math.max((layout.secondHeaderLine ?? layout.linesAbove) + 1, this.swallowedUntil);
    if (this.line < firstLine || this.emptyRows.isWaiting) return from;
    const cells = batch.width + (layout.alwaysSpare ? layout.spareCells : 0);
    const commentStart = this.comment.at(0) ?? HASH;
    // The fastest way does not measure its rows.
    const mayBeBare = cells === batch.width && limit - from <= maxRecordSize;
    let at = from;
    while (at < limit && bytes[at] !== commentStart) {
      if (mayBeBare && bytes[at] !== QUOTE) {
        const { length } = batch;
        at = addBareRows(batch, input, at, limit, this.line, commentStart);
        this.line += batch.length - length;
        if (batch.length === batch.capacity) {
          rows.flush();
          continue;
        }
        if (at === limit || bytes[at] === commentStart) break;
      }
      const end = splitter.split(bytes, at, limit);
      if (splitter.cells !== cells || splitter.fault !== undefined || splitter.spills) break;
      if (splitter.innerLines > 0 || end - at > maxRecordSize || rows.filledWidth() === 0) break;
      rows.add(this.line++, at, end);
      at = nextLine(bytes, end, limit);
    }
    return at;
  }

  /** Reads a record of any kind, and returns the place of its line end. */
  private readRecord(bytes: Buffer, start: number, limit: number): number {
    const { line, splitter } = this;
    const firstEnd = lineEnd(bytes, start);
    this.checkSize(firstEnd - start);
    if (line <= this.layout.linesAbove || this.isComment(bytes, start, firstEnd)) {
      this.line++;
      return firstEnd;
    }
    const isAlone = line < this.swallowedUntil;
    const end = splitter.split(bytes, start, isAlone ? firstEnd + 1 : limit);
    const { fault, innerLines } = splitter;
    if (fault === "open" && !isAlone && !this.isEnded) return UNFINISHED;
    this.checkSize(end - start);

    if (fault === undefined) {
      this.line += 1 + innerLines;
      this.settle(bytes, start, end, line);
      return end;
    }
    // Bad quoting costs the line that it starts on, and the lines that it took in are read again.
    if (!isAlone) this.swallowedUntil = line + innerLines + (fault === "open" ? 1 : 0);
    this.line++;
    this.emptyRows.release();
    const record = bytes.subarray(start, firstEnd);
    const isIrregular = fault === "overrun" && innerLines === 0;
    const reason =
      this.objection(record, line) ?? (isIrregular ? this.readIrregular(String(record), line) : OPEN_QUOTE);
    if (reason !== undefined) this.rows.reject(line, start, firstEnd, reason);
    return firstEnd;
  }

  /** Adds, rejects or skips the record that was just split. */
  private settle(bytes: Buffer, start: number, end: number, line: number): void {
    const { layout, rows, splitter, emptyRows } = this;
    const { cells, spills, innerLines } = splitter;
    const filled = rows.filledWidth(cells);
    if (filled === 0 && !spills) {
      emptyRows.add(line, start, end);
      return;
    }
    if (emptyRows.isWaiting) {
      emptyRows.release();
      // The gaps have taken the place of this record's spans.
      splitter.split(bytes, start, end + 1);
    }
    const record = bytes.subarray(start, end);
    const fits = !spills && this.fits(cells, filled);
    const reason = this.objection(record, line) ?? (fits ? undefined : wrongWidth(layout, cells, innerLines));
    if (reason !== undefined) {
      rows.reject(line, start, end, reason);
      return;
    }
    // Much TSV is written without regard to quotes, and two stray ones make one cell of the rows between them.
    if (innerLines > 0 && layout.syntax.delimiter === "\t" && record.filter((byte) => byte === TAB).length >= cells) {
      rows.note(line, "a cell in quotes holds tabs and line ends. If these are rows of their own, pass --no-quote.");
    }
    rows.add(line, start, end);
  }

  /** Why a record is no row, whatever its cells. */
  private objection(record: Buffer, line: number): string | undefined {
    if (line === this.layout.secondHeaderLine) return SECOND_HEADER;
    if (this.header?.equals(withoutBom(record))) return REPEATED_HEADER;
    return textFault(record, this.options.encoding ?? UTF8);
  }

  private fits(cells: number, filled: number): boolean {
    const { names, spareCells, alwaysSpare } = this.layout;
    if (cells === names.length) return !alwaysSpare || filled === cells;
    return cells > names.length && cells <= names.length + spareCells;
  }

  /** Hands a line in which text follows a closing quote to the general reader. Returns the reason, if it is no row. */
  private readIrregular(text: string, line: number): string | undefined {
    const { syntax, names } = this.layout;
    if (!(this.options.relaxQuotes ?? syntax.delimiter === "\t")) return OVERRUN_QUOTE;
    const cells = readRecords([text], syntax).at(0)?.cells;
    if (cells === undefined) return OPEN_QUOTE;
    const filled = cells.findLastIndex((cell) => cell !== "") + 1;
    if (filled > names.length || !this.fits(cells.length, filled)) return wrongWidth(this.layout, cells.length, 0);
    this.rows.addCells(cells.slice(0, names.length), line, text);
    return undefined;
  }

  /** Unless told, a line is a comment if it starts like one and does not fit the table: `#ff0000,red` is a row. */
  private isComment(bytes: Buffer, start: number, end: number): boolean {
    const { comment, layout } = this;
    const prefixEnd = Math.min(end, start + comment.length);
    if (comment.length > 0 && comment.compare(bytes, start, prefixEnd) === 0) return true;
    if (bytes[start] !== HASH || this.options.comment !== undefined || layout.names.length === 1) return false;
    const line = bytes.subarray(start, end);
    if (line.includes(layout.syntax.delimiter)) {
      if (line[1] !== SPACE && line[1] !== HASH) return false;
      const cells = readRecords([line.toString()], layout.syntax).at(0)?.cells.length ?? 0;
      if (this.fits(cells, cells)) return false;
    }
    this.rows.note(this.line, 'a line that starts with "#" is skipped as a comment. If it is none, pass --comment "".');
    return true;
  }

  private checkSize(size: number): void {
    if (size <= this.maxRecordSize) return;
    this.rows.flush();
    this.footer?.release();
    throw recordTooLong(whereIs(this.rows.batch.shape.dialect, this.line), this.maxRecordSize);
  }
}

function endsAnyLine(block: Buffer, text: Buffer): boolean {
  let at = block.indexOf(text);
  while (at >= 0 && !isLineEnd(block[at + text.length])) at = block.indexOf(text, at + 1);
  return at >= 0;
}

function isLineEnd(byte: number): boolean {
  return byte === LF || byte === CR;
}
