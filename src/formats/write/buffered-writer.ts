import type { Batch } from "../../core/data/batch.js";
import type { Layout, Sink } from "../../core/data/layout.js";
import { DataError } from "../../core/errors.js";
import { ByteBuffer } from "./byte-buffer.js";

/** What a writer must know to append to the output of another. */
export interface SavedWriter {
  readonly format: string;
  /** The columns of CSV, once they are fixed. */
  readonly columns: readonly string[] | null;
  /** The header is behind us, or a JSON array is open. */
  readonly started: boolean;
}

/** A sink that turns rows into bytes. */
export interface Writer extends Sink {
  /** How many bytes are waiting. */
  readonly size: number;
  /** How many texts this writer gave a leading `'`, so that a spreadsheet does not run them. */
  readonly escapedFormulas: number;
  /** Nothing that it has written can be read until `end`. */
  readonly hasFooter?: boolean;
  /** The waiting bytes, as a view that is valid until the next `write` or `end`. */
  take(): Uint8Array;
  /** Closes a JSON array, or writes a footer. */
  end(): void;
  save(): SavedWriter;
  /** Makes a new writer go on from what `save` gave, after a restart or in another thread. */
  load(saved: unknown): void;
}

/** What the writers of all formats share. */
export abstract class BufferedWriter implements Writer {
  abstract readonly escapedFormulas: number;
  protected readonly out = new ByteBuffer();
  protected columns: readonly string[] | null = null;
  protected started = false;

  constructor(protected readonly format: string) {}

  abstract write(layout: Layout, batch: Batch, rows: Readonly<Int32Array>, count: number): void;

  get size(): number {
    return this.out.size;
  }

  take(): Uint8Array {
    return this.out.take();
  }

  end(): void {}

  save(): SavedWriter {
    return { format: this.format, columns: this.columns, started: this.started };
  }

  load(saved: unknown): void {
    const { format, columns, started } = (saved ?? {}) as Record<string, unknown>;
    const hasColumns = Array.isArray(columns) && columns.every((name) => typeof name === "string");
    if (typeof format !== "string" || typeof started !== "boolean" || !(hasColumns || columns === null)) {
      throw new DataError("the saved state of the output is damaged. Start again without it.");
    }
    if (format !== this.format) {
      throw new DataError(`the output was begun as ${format}, and cannot go on as ${this.format}. Write ${format}.`);
    }
    this.columns = columns;
    this.started = started;
  }
}
