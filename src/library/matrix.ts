import type { Batch } from "../core/data/batch.js";
import { cellText, Verbatim } from "../core/data/cell.js";
import { holdsText, TRAITS } from "../core/data/column-types.js";
import type { Layout, OutputColumn, Sink } from "../core/data/layout.js";
import { BadRow, PipelineError, quote } from "../core/errors.js";
import { columnNamed, findColumn } from "../core/input/match-columns.js";
import type { Schema } from "../core/run/schema.js";

/** Rows as one block of numbers, row after row, as ONNX Runtime and TensorFlow.js take them. A gap is NaN. */
export interface Matrix {
  readonly data: Float32Array;
  readonly shape: [rows: number, columns: number];
  readonly names: string[];
}

export interface MatrixOptions {
  /** The output columns to take, in this order. Default: all but the target, the keys and the time. */
  readonly columns?: readonly string[] | undefined;
}

function namesIn({ columns, target, key, time }: Schema, named: readonly string[] | undefined): string[] {
  const roles = new Set([target, time, ...key].map((name) => name && findColumn(columns, name)));
  const taken =
    named?.map((name) => columnNamed(columns, name, "toMatrix")) ?? columns.filter((one) => !roles.has(one));
  const unfit = taken.find(({ type }) => holdsText(type) || TRAITS[type].isTime);
  if (unfit === undefined) return taken.map(({ name }) => name);
  throw new PipelineError(
    `toMatrix: column ${quote(unfit.name)} is of type ${unfit.type}. Encode or drop it, or name the columns to take.`,
  );
}

/** Undefined for a value that is no number. */
function numberAt(layout: Layout, column: OutputColumn | undefined, batch: Batch, row: number): number | undefined {
  const cell = column && layout.typedCell(column, batch, row);
  if (cell instanceof Verbatim && cell.isNumber) return Number(cell.json);
  return layout.reader.number(cell, batch.shape.dialect) ?? layout.reader.boolean(cell);
}

/** Collects output rows as a matrix. */
export class MatrixSink implements Sink {
  private names: string[] | undefined;
  private data = new Float32Array(0);
  private rows = 0;

  /** `schema` is asked for at the first row, by when the pipeline is fitted. */
  constructor(
    private readonly schema: () => Schema,
    private readonly options: MatrixOptions,
  ) {}

  get matrix(): Matrix {
    const { length } = this.columnNames;
    return { data: this.data.slice(0, this.rows * length), shape: [this.rows, length], names: this.columnNames };
  }

  screen(layout: Layout, batch: Batch): (row: number) => BadRow | undefined {
    const columns = this.columnsIn(layout);
    return (row) => {
      const unfit = columns.find(
        (column) => Math.abs(Math.fround(numberAt(layout, column, batch, row) ?? 1 / 0)) === 1 / 0,
      );
      const found = unfit && quote(cellText(layout.typedCell(unfit, batch, row) ?? ""));
      return unfit && new BadRow(`expected a number that fits in 32 bits, found ${found}`, unfit.name);
    };
  }

  write(layout: Layout, batch: Batch, rows: Readonly<Int32Array>, count: number): void {
    const columns = this.columnsIn(layout);
    let at = this.rows * columns.length;
    this.rows += count;
    if (this.rows * columns.length > this.data.length) {
      const grown = new Float32Array(2 * this.rows * columns.length);
      grown.set(this.data);
      this.data = grown;
    }
    for (let i = 0; i < count; i++)
      for (const column of columns) this.data[at++] = numberAt(layout, column, batch, rows[i]) ?? Number.NaN;
  }

  private get columnNames(): string[] {
    this.names ??= namesIn(this.schema(), this.options.columns);
    return this.names;
  }

  private columnsIn({ outputColumns }: Layout): (OutputColumn | undefined)[] {
    const byName = new Map(outputColumns.map((column) => [column.name, column]));
    return this.columnNames.map((name) => byName.get(name));
  }
}
