import type { Batch } from "../../core/data/batch.js";
import type { Layout, Sink, SinkForm } from "../../core/data/layout.js";
import type { BadRow } from "../../core/errors.js";
import { indexRanges } from "../../formats/write/libsvm-writer.js";
import { csvStringify } from "../../lazy-imports/packages.js";
import { checkWritable, writeAtomically } from "./documents.js";

/** `--names-out`: with the first rows of libsvm, writes which indices each column has. */
export class IndexNames implements Sink {
  private isWritten = false;

  constructor(
    private readonly path: string,
    private readonly sink: Sink,
  ) {
    checkWritable(path);
  }

  form(): SinkForm | undefined {
    return this.sink.form?.();
  }

  screen(layout: Layout, batch: Batch): ((row: number) => BadRow | undefined) | undefined {
    return this.sink.screen?.(layout, batch);
  }

  write(layout: Layout, batch: Batch, rows: Readonly<Int32Array>, count: number): void {
    if (!this.isWritten) writeAtomically(this.path, this.text(layout));
    this.isWritten = true;
    this.sink.write(layout, batch, rows, count);
  }

  private text(layout: Layout): string {
    const entries = indexRanges(layout).map(({ column, first, last }) => ({ column: column.name, first, last }));
    if (/\.json$/i.test(this.path)) return `${JSON.stringify(entries, undefined, 2)}\n`;
    return csvStringify().stringify(entries, { header: true, columns: ["column", "first", "last"] });
  }
}
