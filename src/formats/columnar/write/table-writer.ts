import type { Batch } from "../../../core/data/batch.js";
import type { Layout, SinkForm } from "../../../core/data/layout.js";
import type { BadRow } from "../../../core/errors.js";
import { BufferedWriter } from "../../write/buffered-writer.js";
import type { DataType } from "../types.js";
import { type Builder, StructBuilder } from "./builders.js";
import { Columns } from "./columns.js";

export interface TableWriterOptions {
  readonly precision?: number | undefined;
  /** It is one of many that are open at once, and so holds less. */
  readonly isPart?: boolean | undefined;
}

const GROUP_BYTES = 2 ** 25;
const PART_BYTES = 2 ** 20;
/** The builders are weighed when this many more rows have come, at most. */
const WEIGH_EVERY = 256;

/** Gathers rows into columns, and has a format write them a group at a time. */
export abstract class TableWriter extends BufferedWriter {
  readonly escapedFormulas = 0;
  protected table: Columns | undefined;
  /** How many rows wait in the builders. */
  protected rows = 0;
  /** How many bytes have been taken. */
  private taken = 0;
  private weighedAt = 0;

  constructor(
    format: string,
    private readonly groupRows: number,
    private readonly options: TableWriterOptions,
  ) {
    super(format);
  }

  form(): SinkForm {
    return { fixesColumns: true };
  }

  screen(layout: Layout, batch: Batch): ((row: number) => BadRow | undefined) | undefined {
    return this.columnsFor(layout, batch).screen(layout, batch);
  }

  write(layout: Layout, batch: Batch, rows: Readonly<Int32Array>, count: number): void {
    const table = this.columnsFor(layout, batch);
    table.add(layout, batch, rows, count);
    this.rows += count;
    if (this.rows >= this.groupRows || this.isHeavy(table)) this.flush();
  }

  override take(): Uint8Array {
    this.taken += this.out.size;
    return super.take();
  }

  /** Where in the file the next byte goes. */
  protected get position(): number {
    return this.taken + this.out.size;
  }

  protected columnsFor(layout: Layout, batch: Batch): Columns {
    this.table ??= new Columns(layout, batch, {
      precision: this.options.precision,
      storable: (type) => this.storable(type),
    });
    return this.table;
  }

  private isHeavy(table: Columns): boolean {
    if (this.rows < this.weighedAt + WEIGH_EVERY) return false;
    this.weighedAt = this.rows;
    return table.bytes >= (this.options.isPart ? PART_BYTES : GROUP_BYTES);
  }

  protected flush(): void {
    if (this.table === undefined || this.rows === 0) return;
    const { builders } = this.table;
    for (const builder of builders) if (builder instanceof StructBuilder) builder.catchUp();
    this.writeGroup(builders);
    for (const builder of builders) builder.clear();
    this.rows = this.weighedAt = 0;
  }

  /** The nearest type that the format has. */
  protected storable(type: DataType): DataType {
    return type;
  }

  protected abstract writeGroup(builders: readonly Builder[]): void;
}
