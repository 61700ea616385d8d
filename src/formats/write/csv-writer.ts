import type { Batch } from "../../core/data/batch.js";
import type { Layout, SinkForm } from "../../core/data/layout.js";
import { BadRow } from "../../core/errors.js";
import { LF } from "../ascii.js";
import { isByteBatch } from "../spans/byte-batch.js";
import { BufferedWriter } from "./buffered-writer.js";
import { Literal } from "./byte-buffer.js";
import { copyCsvRows } from "./csv-copy.js";
import { type CsvField, type CsvPlan, planCsv } from "./csv-plan.js";
import { CsvSpans } from "./csv-spans.js";
import type { CsvText } from "./csv-text.js";

const NOT_IN_HEADER =
  "the CSV header is already written and lacks this column; " +
  "add MatchVariables (match-variables) to fix the columns, or write NDJSON";

/** Writes CSV and TSV, under a header that the first layout fixes. */
export class CsvWriter extends BufferedWriter {
  private readonly plans = new WeakMap<Layout, CsvPlan>();
  private readonly separator: Literal;
  /** Spans are copied only where the separator is one byte. */
  private readonly spans: CsvSpans | undefined;

  constructor(
    format: string,
    private readonly text: CsvText,
    private readonly hasHeader: boolean,
  ) {
    super(format);
    this.separator = new Literal(text.delimiter);
    if (this.separator.length === 1) this.spans = new CsvSpans(text.delimiter.charCodeAt(0), text.escapesFormulas);
  }

  get escapedFormulas(): number {
    return this.text.escapedFormulas;
  }

  form(): SinkForm {
    return { fixesColumns: true, writesText: true };
  }

  screen(layout: Layout, batch: Batch): ((row: number) => BadRow | undefined) | undefined {
    if (this.columns === null) return undefined;
    const { extras } = this.planFor(layout, batch, this.columns);
    if (extras.length === 0) return undefined;
    return (row) => {
      const extra = extras.find((column) => this.text.value(column, batch, row) !== "");
      return extra && new BadRow(NOT_IN_HEADER, extra.outputColumn.name);
    };
  }

  write(layout: Layout, batch: Batch, rows: Readonly<Int32Array>, count: number): void {
    this.columns ??= layout.allColumns().map(({ name }) => name);
    if (!this.started && this.hasHeader && this.columns.length > 0) this.out.text(this.text.header(this.columns));
    this.started = true;
    const plan = this.planFor(layout, batch, this.columns);
    const { fields } = plan;
    if (this.spans !== undefined && isByteBatch(batch) && fields.length > 1) {
      copyCsvRows(this.out, plan, this.spans, batch, rows, count);
    } else {
      for (let i = 0; i < count; i++) this.writeRow(fields, batch, rows[i]);
    }
  }

  private writeRow(fields: readonly CsvField[], batch: Batch, row: number): void {
    const { out } = this;
    const start = out.size;
    for (let f = 0; f < fields.length; f++) {
      if (f > 0) out.literal(this.separator);
      fields[f].write(out, batch, row);
    }
    // Readers skip a blank line, and the row would be lost.
    if (out.size === start && fields.length > 0) out.text('""');
    out.byte(LF);
  }

  private planFor(layout: Layout, batch: Batch, columns: readonly string[]): CsvPlan {
    let plan = this.plans.get(layout);
    if (plan === undefined) {
      plan = planCsv(columns, layout.outputColumns, batch.shape.dialect, this.text);
      this.plans.set(layout, plan);
    }
    return plan;
  }
}
