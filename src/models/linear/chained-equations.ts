import * as is from "../../stats/forms.js";
import { Moments } from "../../stats/moments/moments.js";
import { type Columns, type Row, readRow, sequence, take } from "../dataset.js";
import { type CrossProducts, RunningProducts } from "./cross-products.js";

export interface Regressor<Model> {
  fit(columns: Columns, target: Float64Array): Model;
  /** The same model from less, for one that needs only the products of the columns. The target's come last. */
  fitProducts?(table: CrossProducts): Model;
  predict(model: Model, row: Row): number;
}

/** Imputation by chained equations (van Buuren and Groothuis-Oudshoorn 2011), with predictions in place of draws. */
interface ChainedEquations<Model> {
  /** NaN for a column that had no value. It takes no part. */
  readonly means: readonly number[];
  /** The columns in the order of their turns, each with the columns that it is predicted from. */
  readonly turns: readonly { readonly column: number; readonly inputs: readonly number[] }[];
  /** A model for each turn of each round. Without gaps in the training rows all rounds are alike, and one is kept. */
  readonly rounds: readonly (readonly Model[])[];
}

export function meanOfPresent(values: Float64Array): number {
  const moments = new Moments();
  for (const x of values) if (!Number.isNaN(x)) moments.add(x);
  return moments.mean;
}

export function fitChainedEquations<Model>(
  columns: Columns,
  { fit, fitProducts, predict }: Regressor<Model>,
  roundCount: number,
): ChainedEquations<Model> {
  const means = columns.map(meanOfPresent);
  const filled = columns.map((column, j) => column.map((x) => (Number.isNaN(x) ? means[j] : x)));
  const gaps = columns.map((column) => sequence(column.length).filter((row) => Number.isNaN(column[row])));
  const known = columns.map((column) => sequence(column.length).filter((row) => !Number.isNaN(column[row])));
  const usable = [...columns.keys()].filter((j) => known[j].length > 0);
  const turns = usable
    .toSorted((a, b) => gaps[a].length - gaps[b].length)
    .map((column) => ({ column, inputs: usable.filter((j) => j !== column) }))
    .filter(({ inputs }) => inputs.length > 0);

  const running = fitProducts && turns.length > 0 ? new RunningProducts(filled) : undefined;
  const fitTurn = (column: number, inputs: readonly number[]): Model => {
    const table = running?.without(gaps[column], [...inputs, column]);
    if (fitProducts && table) return fitProducts(table);
    return fit(
      inputs.map((j) => take(filled[j], known[column])),
      take(columns[column], known[column]),
    );
  };

  const rounds: Model[][] = [];
  const distinctRounds = usable.some((j) => gaps[j].length > 0) ? roundCount : 1;
  while (rounds.length < distinctRounds) {
    const models: Model[] = [];
    for (const { column, inputs } of turns) {
      const others = inputs.map((j) => filled[j]);
      const model = fitTurn(column, inputs);
      const values = new Float64Array(others.length);
      for (const row of gaps[column]) filled[column][row] = predict(model, readRow(others, row, values));
      if (gaps[column].length > 0) running?.replace(column, filled[column]);
      models.push(model);
    }
    rounds.push(models);
  }
  return { means, turns, rounds };
}

/** Fills the gaps (NaN) of a row in place, by the steps that filled those of the training rows. */
export function completeRow<Model>(
  { means, turns, rounds }: ChainedEquations<Model>,
  { predict }: Regressor<Model>,
  roundCount: number,
  row: Float64Array,
): void {
  const open = [...turns.keys()].filter((turn) => Number.isNaN(row[turns[turn].column]));
  for (let j = 0; j < row.length; j++) if (Number.isNaN(row[j])) row[j] = means[j];
  let values = new Float64Array(0);
  // No prediction feeds a lone gap's, so only the last one counts.
  for (let round = open.length === 1 ? roundCount - 1 : 0; round < roundCount; round++) {
    const models = rounds[Math.min(round, rounds.length - 1)];
    for (const turn of open) {
      const { column, inputs } = turns[turn];
      if (values.length !== inputs.length) values = new Float64Array(inputs.length);
      for (let i = 0; i < inputs.length; i++) values[i] = row[inputs[i]];
      row[column] = predict(models[turn], values);
    }
  }
}

/** The form of saved equations over so many columns, given that of a model with some number of inputs. */
export function areEquations(width: number, isModel: (inputs: number) => is.Form): is.Form {
  const place = is.indexInto(width);
  return is.record<ChainedEquations<unknown>>(
    { means: is.list(is.finiteOrGap, width), turns: is.list(is.record({ column: place, inputs: is.set(place) })) },
    ({ turns, rounds }) => is.list(is.tuple(...turns.map(({ inputs }) => isModel(inputs.length))))(rounds),
  );
}
