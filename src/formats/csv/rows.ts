import { type Receiver, RowBatch, Shape, whereIs } from "../../core/data/batch.js";
import { escapedText } from "../input/escaped-text.js";
import type { ReadContext } from "../reader.js";
import { TEXT } from "../spans/byte-batch.js";
import { SpanBatch } from "../spans/spans.js";
import type { CsvLayout } from "./layout.js";
import { decodeCell } from "./splitter.js";

/** What becomes of the records of a table, in their order: rows, rejections, and notes on what was left out. */
export class Rows {
  readonly batch: SpanBatch;
  private readonly noted = new Set<string>();

  constructor(
    { names, marks, syntax }: CsvLayout,
    private readonly context: ReadContext,
    private readonly receiver: Receiver,
  ) {
    const dialect = { typed: false, fixed: true, unit: "line", source: context.source, ...marks };
    const paths = names.map((name) => [name]);
    this.batch = new SpanBatch(new Shape(paths, dialect), syntax.delimiter.charCodeAt(0), decodeCell(syntax.quote));
  }

  /** The number of cells up to the last with a value, of the `cells` whose spans were just written. */
  filledWidth(cells: number = this.batch.width): number {
    const { starts, ends, width, length } = this.batch;
    const base = length * width - 1;
    let filled = Math.min(cells, width);
    while (filled > 0 && starts[base + filled] === ends[base + filled]) filled--;
    return filled;
  }

  /** Adds the row whose spans were just written. */
  add(line: number, start: number, end: number): void {
    const { batch } = this;
    batch.isBare = false;
    batch.addRow(line, start, end);
    if (batch.length === batch.capacity) this.flush();
  }

  addGaps(line: number, start: number, end: number): void {
    const { starts, ends, kinds, width, length } = this.batch;
    for (let at = length * width; at < (length + 1) * width; at++) {
      starts[at] = start;
      ends[at] = start;
      kinds[at] = TEXT;
    }
    this.add(line, start, end);
  }

  addCells(cells: readonly string[], line: number, raw: string): void {
    this.flush();
    this.receiver.push(
      new RowBatch([{ shape: this.batch.shape, cells: cells.map((cell) => cell || null), line, raw }]),
    );
  }

  reject(line: number, start: number, end: number, reason: string): void {
    this.flush();
    const { bytes, shape } = this.batch;
    this.receiver.reject({ where: whereIs(shape.dialect, line), line, raw: escapedText(bytes, start, end), reason });
  }

  /** Warns at the first line that a message applies to. */
  note(line: number, message: string): void {
    if (this.noted.has(message)) return;
    this.noted.add(message);
    this.context.warn(`${whereIs(this.batch.shape.dialect, line)}: ${message}`);
  }

  flush(): void {
    this.batch.flush(this.receiver);
  }
}
