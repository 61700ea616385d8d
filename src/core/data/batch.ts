import type { Rejection } from "../errors.js";
import type { TimeZone } from "../time/zone.js";
import type { Cell } from "./cell.js";
import type { DeclaredTypes } from "./declared-types.js";

/** The most rows in a batch, and so the length of every column's buffer. */
export const BATCH_ROWS = 1024;

/** What a format says about its cells. */
export interface Dialect {
  /** Values carry their own type, as in JSON. Otherwise each is text, and its column's type says how to read it. */
  readonly typed: boolean;
  /** Every row has the same columns, as under a CSV header, so a column that is absent will never come. */
  readonly fixed: boolean;
  /** What a row's position counts: `line`, `row`, `record`, `offset`. */
  readonly unit: string;
  /** The input's name, where there are several. */
  readonly source?: string;
  readonly decimalMark?: "." | ",";
  /** The mark between groups of three digits, if numbers have one. */
  readonly thousandsMark?: string;
  /** The columns' types by name, in a format that states them. The pipeline's own `types` go before these. */
  readonly types?: DeclaredTypes;
}

/** The columns that a run of rows has. Readers reuse one object a shape: what follows from it is cached by identity. */
export class Shape {
  /** Each path joined with dots: `request.latency`. */
  readonly names: readonly string[];

  constructor(
    readonly paths: readonly (readonly string[])[],
    readonly dialect: Dialect,
  ) {
    this.names = paths.map((path) => path.join("."));
  }
}

/** Up to BATCH_ROWS consecutive rows of one shape. It is valid only during the call that it is passed to. */
export interface Batch {
  readonly shape: Shape;
  readonly length: number;
  cell(column: number, row: number): Cell;
  line(row: number): number;
  raw(row: number): string | undefined;
  /** A fast path: fills in each cell that is plainly a number. It may leave any cell to `cell`, by writing NaN. */
  numbers?(column: number, into: Float64Array): void;
  /** The same for whole numbers that are written as `String` would write them, and so have no spelling to keep. */
  integers?(column: number, into: Float64Array): void;
  /** The same for times in ISO 8601. Those without an offset are in `zone`. */
  times?(column: number, into: Float64Array, zone: TimeZone): void;
  /**
   * A fast path: fills in each cell that is a string other than "". It may leave any to `cell`, by writing undefined.
   * Returns true only if all that it filled in is ASCII.
   */
  texts?(column: number, into: (string | undefined)[]): boolean;
}

/** What a reader feeds, in the order of the input. */
export interface Receiver {
  push(batch: Batch): void;
  /** A row that could not be parsed. It throws, unless bad rows are skipped. */
  reject(rejection: Rejection): void;
}

/** One row that owns its cells, and so outlives its batch. */
export interface InputRow {
  readonly shape: Shape;
  readonly cells: readonly Cell[];
  readonly line: number;
  readonly raw?: string | undefined;
}

export function rowOf(batch: Batch, row: number): InputRow {
  if (batch instanceof RowBatch) return batch.rows[row];
  const { shape } = batch;
  const cells = shape.names.map((_, column) => batch.cell(column, row));
  return { shape, cells, line: batch.line(row), raw: batch.raw(row) };
}

export function whereIs({ source, unit }: Pick<Dialect, "source" | "unit">, line: number): string {
  return `${source === undefined ? "" : `${source}, `}${unit} ${line}`;
}

/** The plain kind of batch: at least one row, all of one shape. */
export class RowBatch implements Batch {
  readonly shape: Shape;
  readonly length: number;

  constructor(readonly rows: readonly InputRow[]) {
    this.shape = rows[0].shape;
    this.length = rows.length;
  }

  cell(column: number, row: number): Cell {
    return this.rows[row].cells[column];
  }

  numbers(column: number, into: Float64Array): void {
    for (let row = 0; row < this.length; row++) {
      const cell = this.rows[row].cells[column];
      into[row] = typeof cell === "number" && Number.isFinite(cell) ? cell : Number.NaN;
    }
  }

  line(row: number): number {
    return this.rows[row].line;
  }

  raw(row: number): string | undefined {
    return this.rows[row].raw;
  }
}

/** Where the batch that starts at `start` ends: at another shape, or when it is full. */
export function batchEnd(rows: readonly InputRow[], start: number): number {
  const limit = Math.min(rows.length, start + BATCH_ROWS);
  let end = start + 1;
  while (end < limit && rows[end].shape === rows[start].shape) end++;
  return end;
}

export function* batchesOf(rows: readonly InputRow[]): Generator<RowBatch> {
  for (let start = 0, end = 0; start < rows.length; start = end) {
    end = batchEnd(rows, start);
    yield new RowBatch(rows.slice(start, end));
  }
}
