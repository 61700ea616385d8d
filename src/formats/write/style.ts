import type { Batch } from "../../core/data/batch.js";
import type { Layout, Sink, SinkForm } from "../../core/data/layout.js";
import type { BadRow } from "../../core/errors.js";
import type { Found } from "../read.js";
import type { InputFormat } from "../reader.js";
import { createWriter, OUTPUT_FORMATS, type OutputFormat, type WriteOptions, type Writer } from "./writer.js";

export interface Style extends WriteOptions {
  readonly format: OutputFormat;
}

interface Wishes extends Pick<WriteOptions, "precision" | "escapeFormulas"> {
  readonly from?: InputFormat | undefined;
  readonly to?: OutputFormat | undefined;
}

/** Output takes after the input unless told otherwise: CSV in and out keeps its separator and decimal mark. */
export function styleAfter(found: Found | undefined, { from, to, precision, escapeFormulas }: Wishes): Style {
  const format = to ?? OUTPUT_FORMATS.find((known) => known === (found?.format ?? from)) ?? "ndjson";
  return { ...(format === found?.format && found), format, precision, escapeFormulas };
}

/** A sink whose style is asked for at the first row, by when the input has shown its own. */
export class StyledSink implements Sink {
  protected opened: Writer | undefined;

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
    return this.writer.screen?.(layout, batch);
  }

  write(layout: Layout, batch: Batch, rows: Readonly<Int32Array>, count: number): void {
    this.writer.write(layout, batch, rows, count);
  }

  protected open(): Writer {
    const { format, ...options } = this.style();
    return createWriter(format, options);
  }
}
