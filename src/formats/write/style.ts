import type { Batch } from "../../core/data/batch.js";
import type { Layout, Sink, SinkForm } from "../../core/data/layout.js";
import type { BadRow } from "../../core/errors.js";
import type { Found } from "../read.js";
import type { InputFormat } from "../reader.js";
import { SafeNames } from "./safe-names.js";
import { createWriter, OUTPUT_FORMATS, type OutputFormat, type WriteOptions, type Writer } from "./writer.js";

export interface Style extends WriteOptions {
  readonly format: OutputFormat;
  /** Rename the columns, so that LightGBM and XGBoost accept them. */
  readonly safeNames?: boolean | undefined;
}

interface Wishes extends Pick<Style, "precision" | "escapeFormulas" | "safeNames"> {
  readonly from?: InputFormat | undefined;
  readonly to?: OutputFormat | undefined;
}

/** Output takes after the input unless told otherwise: CSV in and out keeps its separator and decimal mark. */
export function styleAfter(
  found: Found | undefined,
  { from, to, precision, escapeFormulas, safeNames }: Wishes,
): Style {
  const format = to ?? OUTPUT_FORMATS.find((known) => known === (found?.format ?? from)) ?? "ndjson";
  return { ...(format === found?.format && found), format, precision, escapeFormulas, safeNames };
}

/** A sink whose style is asked for at the first row, by when the input has shown its own. */
export class StyledSink implements Sink {
  protected opened: Writer | undefined;
  private names: SafeNames | undefined;

  constructor(readonly style: () => Style) {}

  get writer(): Writer {
    this.opened ??= this.open();
    return this.opened;
  }

  /** How many bytes are waiting. */
  get size(): number {
    return this.opened?.size ?? 0;
  }

  form(): SinkForm | undefined {
    return this.writer.form?.();
  }

  screen(layout: Layout, batch: Batch): ((row: number) => BadRow | undefined) | undefined {
    return this.writer.screen?.(this.names?.of(layout) ?? layout, batch);
  }

  write(layout: Layout, batch: Batch, rows: Readonly<Int32Array>, count: number): void {
    this.writer.write(this.names?.of(layout) ?? layout, batch, rows, count);
  }

  protected open(): Writer {
    const { format, safeNames, ...options } = this.style();
    if (safeNames) this.names ??= new SafeNames();
    return createWriter(format, options);
  }
}
