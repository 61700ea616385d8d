import { risingOrder } from "../stats/quantiles/radix-sort.js";

/** Training data: one array a column, all of one length, with no gaps unless the model says that it takes them. */
export type Columns = readonly Float64Array[];

/** The values of one row, in the order of the columns that the model was fitted on. */
export type Row = ArrayLike<number>;

export interface Dataset {
  readonly columns: Columns;
  readonly target: Float64Array;
  /** How many classes the target has, numbered from 0; 0 for a numeric target. */
  readonly classes: number;
  /** The places of the columns that hold categories, numbered from 0. Only boosting heeds them. */
  readonly categorical?: readonly number[];
}

/** 0, 1, ... up to `length`, which is left out. */
export function sequence(length: number): Int32Array {
  const numbers = new Int32Array(length);
  for (let i = 0; i < length; i++) numbers[i] = i;
  return numbers;
}

/** The rows in rising order of `values`, equal ones as they came. */
export function sortRows(values: Float64Array): Int32Array {
  // Adding 0 turns -0 into 0, which would otherwise sort before it.
  const plain = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) plain[i] = values[i] + 0;
  return risingOrder(plain);
}

/** The values at `rows`, in that order. */
export function take(values: Float64Array, rows: ArrayLike<number>): Float64Array {
  const taken = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) taken[i] = values[rows[i]];
  return taken;
}

export function takeRows({ columns, target, ...rest }: Dataset, rows: ArrayLike<number>): Dataset {
  return { columns: columns.map((column) => take(column, rows)), target: take(target, rows), ...rest };
}

/** Copies one row of `columns` to `into`, and returns that. */
export function readRow(columns: Columns, row: number, into: Float64Array): Float64Array {
  for (let j = 0; j < columns.length; j++) into[j] = columns[j][row];
  return into;
}

export function rowsOf(columns: Columns): Float64Array[] {
  return Array.from(columns[0], (_, row) => readRow(columns, row, new Float64Array(columns.length)));
}

export function requireRows(count: number): void {
  if (count === 0) throw new RangeError("a model cannot be fitted on no rows. Give it at least one complete row.");
}
