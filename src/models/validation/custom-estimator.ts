import type { Columns, Dataset } from "../dataset.js";
import type { Estimator, FittedEstimator } from "./estimators.js";
import { permutationImportances } from "./permutation-importance.js";

/** A model of the user's own. Classes reach it as the numbers from 0. */
export interface CustomEstimator {
  /** Called many times; each call must forget the one before. */
  fit(rows: number[][], target: number[]): unknown;
  predict(rows: number[][]): ArrayLike<number>;
  /** For each row, the probability of each class. */
  predictProba?(rows: number[][]): ArrayLike<ArrayLike<number>>;
  /** One a column, taken by size. Without them, a column's importance is the score lost by shuffling it. */
  readonly importances?: ArrayLike<number> | (() => ArrayLike<number>);
}

export function isCustomEstimator(value: unknown): value is CustomEstimator {
  const candidate = value as Partial<CustomEstimator> | null | undefined;
  return typeof candidate?.fit === "function" && typeof candidate.predict === "function";
}

/** The user's object holds one fit at a time, so be done with each fitted estimator before fitting the next. */
export function customEstimator(model: CustomEstimator, seed = 0): Estimator {
  return {
    fit(data: Dataset): FittedEstimator {
      if (model.fit(toRows(data.columns, data.target.length), Array.from(data.target)) instanceof Promise) {
        throw new TypeError("the estimator's fit returned a promise. Use an estimator that fits synchronously.");
      }
      const predict: FittedEstimator["predict"] = (columns, rowCount) => ({
        values: finiteNumbers(model.predict(toRows(columns, rowCount)), rowCount, "predict", "row"),
        probabilities: data.classes > 0 ? probabilitiesOf(model, toRows(columns, rowCount), data) : undefined,
      });
      const importances = (): Float64Array => {
        const own = typeof model.importances === "function" ? model.importances() : model.importances;
        if (own === undefined) return permutationImportances(predict, data, seed);
        return finiteNumbers(own, data.columns.length, "importances", "column").map(Math.abs);
      };
      return { predict, importances };
    },
  };
}

function toRows(columns: Columns, rowCount: number): number[][] {
  return Array.from({ length: rowCount }, (_, i) => columns.map((column) => column[i]));
}

function probabilitiesOf(model: CustomEstimator, rows: number[][], training: Dataset): Columns | undefined {
  if (!model.predictProba) return undefined;
  const given = model.predictProba(rows);
  const columns = Array.from({ length: training.classes }, () => new Float64Array(rows.length));
  // A fold can lack a rare class, and the model then knows only of those that it was shown.
  const shown = [...new Set(training.target)].sort((a, b) => a - b);
  const width = given?.[0]?.length ?? training.classes;
  const labels = width === shown.length ? shown : [...columns.keys()].slice(0, Math.max(width, Math.max(...shown) + 1));
  for (let i = 0; i < rows.length; i++) {
    const shares = finiteNumbers(given?.[i], labels.length, "predictProba", "class of each row");
    for (const [place, label] of labels.entries()) columns[label][i] = shares[place];
  }
  return columns;
}

function finiteNumbers(
  given: ArrayLike<number> | undefined,
  count: number,
  source: string,
  unit: string,
): Float64Array {
  if (given?.length === count && Array.from(given).every(Number.isFinite)) return Float64Array.from(given);
  throw new TypeError(`the estimator's ${source} must give a list of ${count} finite numbers, one for each ${unit}.`);
}
