import type { Batch } from "../../../core/data/batch.js";
import type { Layout } from "../../../core/data/layout.js";
import { BadRow } from "../../../core/errors.js";
import { avroOutput } from "./avro-output.js";
import { jsonSchemaOutput } from "./json-schema-output.js";
import { type OutputFormat, outputColumnsOf } from "./output-columns.js";

/** A row that waits for the id of its schema. */
export interface Encoded {
  readonly format: OutputFormat;
  /** Undefined if that is the row's JSON. */
  readonly body: Buffer | undefined;
}

/** Encodes the rows of one partition. Only by encoding a row does one know that it fits, so `screen` does the work. */
export class RowEncoder {
  private readonly formats = new WeakMap<Layout, OutputFormat>();
  private readonly screened = new Map<number, Encoded>();

  constructor(
    private readonly kind: "avro" | "json-schema",
    private readonly precision: number | undefined,
  ) {}

  screen(layout: Layout, batch: Batch): (row: number) => BadRow | undefined {
    this.screened.clear();
    return (row) => {
      try {
        this.screened.set(row, this.encode(layout, batch, row));
        return undefined;
      } catch (error) {
        if (error instanceof BadRow) return error;
        throw error;
      }
    };
  }

  take(layout: Layout, batch: Batch, row: number): Encoded {
    const encoded = this.screened.get(row) ?? this.encode(layout, batch, row);
    this.screened.delete(row);
    return encoded;
  }

  private encode(layout: Layout, batch: Batch, row: number): Encoded {
    let format = this.formats.get(layout);
    if (format === undefined) {
      const columns = outputColumnsOf(layout, batch.shape.dialect, this.precision);
      format = this.kind === "avro" ? avroOutput(columns) : jsonSchemaOutput(columns, layout);
      this.formats.set(layout, format);
    }
    return { format, body: format.encode(batch, row) };
  }
}
