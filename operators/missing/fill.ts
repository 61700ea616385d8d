import {
  type ColumnType,
  type Estimator,
  estimate,
  is,
  type Kernel,
  type NumberColumn,
  type Outputs,
  type RowFunction,
  RowVector,
  type Statistic,
  type StepContext,
  type Value,
  type ValueColumn,
} from "../../src/core/contract/index.js";

/** Replaces a column by one in which each gap is `fill`'s value for that row. */
export function fillGaps(
  out: Outputs,
  column: ValueColumn,
  fill: (row: number) => Value,
  type: ColumnType = column.type,
): RowFunction {
  const result = out.replace(column, { type });
  return (row) => result.set(row, column.at(row) ?? fill(row));
}

const FILL = is.record({ fill: is.derived });

/** Fills a numeric column's gaps with a number that is estimated from its values. */
export function fillWithEstimate<Summary extends Statistic>(
  step: StepContext,
  column: NumberColumn,
  estimator: Estimator<Summary, { fill: number }>,
): Kernel {
  const { values } = column;
  const { learn, current, sweeping, describe } = estimate(step, column, { ...estimator, form: FILL });
  return {
    learn,
    describe,
    bind(out) {
      const result = out.replace(column);
      const transform = (row: number): void =>
        result.set(row, Number.isNaN(values[row]) ? current().fill : values[row]);
      return sweeping(transform);
    },
  };
}

/** Replaces numeric columns together. `complete` is given each row that has a gap, and fills it in place. */
export function fillFromRow(
  out: Outputs,
  columns: readonly NumberColumn[],
  complete: (values: Float64Array) => void,
): RowFunction {
  const results = columns.map((column) => out.replace(column, { from: columns }));
  const vector = new RowVector(columns);
  return (row) => {
    if (!vector.read(row)) complete(vector.values);
    for (let i = 0; i < results.length; i++) results[i].set(row, vector.values[i]);
  };
}
