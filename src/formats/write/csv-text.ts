import type { Batch, Dialect } from "../../core/data/batch.js";
import { type Cell, cellText } from "../../core/data/cell.js";
import { plainDecimal } from "../../core/data/cell-reader.js";
import { csvStringify } from "../../lazy-imports/packages.js";
import type { ByteBuffer } from "./byte-buffer.js";
import type { ColumnSource } from "./column-source.js";
import { NumberFormat, NumberWriter } from "./number-writer.js";

/** What must be quoted, whatever the separator. Readers drop blanks at the ends of a bare cell. */
const FRAGILE = /["\r\n]|^[ \t]|[ \t]$/;
const FORMULA = /^(?:=|[+\-@][^(|!]*[(|!])/;

const MOST_REMEMBERED = 4096;
const LONGEST_REMEMBERED = 256;

/** How CSV spells a cell. The fast paths give these same bytes. */
export class CsvText {
  escapedFormulas = 0;
  /** The separator could be part of a number or a boolean. */
  readonly splitsNumbers: boolean;
  /** By character code: 1 for what may stand anywhere in a bare cell, and 2 for what may but at its ends. */
  private readonly bare = new Uint8Array(0x80).fill(1, 0x20);
  private readonly number = new Float64Array(1);
  private inputNumbers: NumberWriter | undefined;
  private readonly quoted = new Map<string, string>();

  constructor(
    readonly delimiter: string,
    readonly numbers: NumberFormat,
    readonly escapesFormulas: boolean,
  ) {
    this.splitsNumbers = /[\da-z+-]/.test(delimiter) || delimiter.includes(numbers.mark);
    for (const mark of " =+-@") this.bare[mark.charCodeAt(0)] = 2;
    for (const mark of `"${delimiter}`) this.bare[mark.charCodeAt(0)] = 0;
  }

  /** Writes ASCII text that plainly needs no quotes or escape. Returns false, having written nothing, for any other. */
  writeBare(out: ByteBuffer, text: string): boolean {
    const { bare } = this;
    const { length } = text;
    if (length === 0 || bare[text.charCodeAt(0)] !== 1 || bare[text.charCodeAt(length - 1)] !== 1) return false;
    out.reserve(length);
    const { bytes, size } = out;
    for (let i = 0; i < length; i++) {
      const code = text.charCodeAt(i);
      if (code >= 0x80 || bare[code] === 0) return false;
      bytes[size + i] = code;
    }
    out.size = size + length;
    return true;
  }

  /** Writes a finite number that came in as such, and so is not rounded. Returns false if `encode` has to. */
  writeNumber(out: ByteBuffer, x: number, inNumberColumn: boolean): boolean {
    if (this.splitsNumbers || !(inNumberColumn || this.numbers.mark === ".")) return false;
    this.inputNumbers ??= new NumberWriter(this.number, new NumberFormat(undefined, this.numbers.mark));
    this.number[0] = x;
    return this.inputNumbers.write(out, 0);
  }

  header(names: readonly string[]): string {
    return csvStringify().stringify([names.map((name) => this.defuse(name))], {
      delimiter: this.delimiter,
      quoted_match: FRAGILE,
      quoted_empty: names.length === 1,
    });
  }

  /** A value's text as it goes between separators. */
  encode(value: string): string {
    const text = this.defuse(value);
    return this.needsQuotes(text) ? this.quote(text) : text;
  }

  /** The text of a row's value; "" for a gap. */
  value(column: ColumnSource, batch: Batch, row: number): string {
    if (column.keepsInput(row)) return this.inputText(column, batch.cell(column.at, row), batch.shape.dialect);
    const value = column.outputColumn.output?.get(row);
    if (typeof value !== "number") return value ?? "";
    return column.traits.isCoded ? column.codedText(value) : this.numbers.text(value);
  }

  /** Whether this column's untouched numbers may have another decimal mark than the output. */
  respells(column: ColumnSource, { decimalMark = "." }: Partial<Dialect>): boolean {
    return column.readsNumbers && decimalMark !== this.numbers.mark;
  }

  private inputText(column: ColumnSource, cell: Cell, dialect: Dialect): string {
    if (cell === null || cell === undefined || Number.isNaN(cell)) return "";
    if (cell instanceof Date) return cell.toJSON() ?? "";
    const text = cellText(cell);
    const notation = typeof cell === "string" ? dialect : {};
    if (!this.respells(column, notation)) return text;
    return plainDecimal(text, notation)?.replace(".", this.numbers.mark) ?? text;
  }

  private needsQuotes(text: string): boolean {
    const { delimiter } = this;
    // A separator of several characters may begin within the cell: `a|` before `||`.
    const splits =
      delimiter.length === 1 ? text.includes(delimiter) : (text + delimiter).indexOf(delimiter) < text.length;
    return splits || FRAGILE.test(text);
  }

  /** Setting csv-stringify up takes microseconds a call, so short texts, which tend to repeat, are remembered. */
  private quote(text: string): string {
    let quoted = this.quoted.get(text);
    if (quoted !== undefined) return quoted;
    quoted = csvStringify().stringify([[text]], { quoted: true, eof: false });
    if (this.quoted.size === MOST_REMEMBERED) this.quoted.clear();
    if (text.length <= LONGEST_REMEMBERED) this.quoted.set(text, quoted);
    return quoted;
  }

  private defuse(text: string): string {
    if (!this.escapesFormulas || !FORMULA.test(text)) return text;
    this.escapedFormulas++;
    return `'${text}`;
  }
}
