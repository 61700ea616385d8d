import type { Batch } from "../core/data/batch.js";
import { cellText } from "../core/data/cell.js";
import type { Column } from "../core/data/column.js";
import { holdsText, TRAITS } from "../core/data/column-types.js";
import type { Layout, OutputColumn, Sink } from "../core/data/layout.js";
import { VectorOutput } from "../core/data/vector.js";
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

/** A vector is spread over a column for each of its places, which suits only a small one. */
const LONGEST_VECTOR = 2 ** 16;

function sizeOf({ store }: Column): number | undefined {
  return store instanceof VectorOutput ? store.size : undefined;
}

function chosenColumns({ columns, target, key, time }: Schema, named: readonly string[] | undefined): Column[] {
  const roles = new Set([target, time, ...key].map((name) => name && findColumn(columns, name)));
  const taken =
    named?.map((name) => columnNamed(columns, name, "toMatrix")) ?? columns.filter((one) => !roles.has(one));
  const unfit = taken.find(({ type }) => !TRAITS[type].isVector && (holdsText(type) || TRAITS[type].isTime));
  if (unfit !== undefined)
    throw new PipelineError(
      `toMatrix: column ${quote(unfit.name)} is of type ${unfit.type}. Encode or drop it, or name the columns to take.`,
    );
  const long = taken.find((column) => (sizeOf(column) ?? 1) > LONGEST_VECTOR);
  if (long === undefined) return taken;
  throw new PipelineError(
    `toMatrix: column ${quote(long.name)} is a vector of size ${sizeOf(long)}, and a matrix is dense. ` +
      `Lower nFeatures to ${LONGEST_VECTOR} or less, or take the sparse vectors from transform().`,
  );
}

/** A value of the column that has no 32-bit number, as text. */
function misfit(layout: Layout, column: OutputColumn, batch: Batch, row: number): string | undefined {
  const overflows = (x: number | undefined): boolean => Math.abs(Math.fround(x ?? 1 / 0)) === 1 / 0;
  if (column.output instanceof VectorOutput) return column.output.vectors[row]?.values.find(overflows)?.toString();
  return overflows(layout.numberAt(column, batch, row))
    ? cellText(layout.typedCell(column, batch, row) ?? "")
    : undefined;
}

/** Collects output rows as a matrix. */
export class MatrixSink implements Sink {
  private taken: Column[] | undefined;
  private data = new Float32Array(0);
  private rows = 0;
  private filled = 0;

  /** `schema` is asked for at the first row, by when the pipeline is fitted. */
  constructor(
    private readonly schema: () => Schema,
    private readonly options: MatrixOptions,
  ) {}

  get matrix(): Matrix {
    const names = this.columns.flatMap((column) => {
      const length = sizeOf(column);
      return length === undefined ? column.name : Array.from({ length }, (_, index) => `${column.name}_${index}`);
    });
    return { data: this.data.slice(0, this.filled), shape: [this.rows, names.length], names };
  }

  screen(layout: Layout, batch: Batch): (row: number) => BadRow | undefined {
    const columns = this.columnsIn(layout).filter((column) => column !== undefined);
    return (row) => {
      for (const column of columns) {
        const found = misfit(layout, column, batch, row);
        if (found !== undefined)
          return new BadRow(`expected a number that fits in 32 bits, found ${quote(found)}`, column.name);
      }
      return undefined;
    };
  }

  write(layout: Layout, batch: Batch, rows: Readonly<Int32Array>, count: number): void {
    const columns = this.columnsIn(layout);
    let at = this.filled;
    this.rows += count;
    this.filled += count * this.columns.reduce((width, column) => width + (sizeOf(column) ?? 1), 0);
    if (this.filled > this.data.length) {
      const grown = new Float32Array(2 * this.filled);
      grown.set(this.data);
      this.data = grown;
    }
    for (let i = 0; i < count; i++) {
      for (const column of columns) {
        if (column?.output instanceof VectorOutput) at = this.spread(column.output, rows[i], at);
        else this.data[at++] = (column && layout.numberAt(column, batch, rows[i])) ?? Number.NaN;
      }
    }
  }

  private spread({ vectors, size }: VectorOutput, row: number, at: number): number {
    const vector = vectors[row];
    if (vector === undefined) this.data.fill(Number.NaN, at, at + size);
    else for (const [i, index] of vector.indices.entries()) this.data[at + index] = vector.values[i];
    return at + size;
  }

  private get columns(): Column[] {
    this.taken ??= chosenColumns(this.schema(), this.options.columns);
    return this.taken;
  }

  private columnsIn({ outputColumns }: Layout): (OutputColumn | undefined)[] {
    const byName = new Map(outputColumns.map((column) => [column.name, column]));
    return this.columns.map(({ name }) => byName.get(name));
  }
}
