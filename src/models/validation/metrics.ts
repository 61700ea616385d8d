import { type Columns, type Dataset, sortRows } from "../dataset.js";
import { center } from "../standardize.js";
import { dot } from "../vectors.js";

export const SCORINGS = ["roc_auc", "accuracy", "f1", "r2", "neg_mean_squared_error"] as const;
export type Scoring = (typeof SCORINGS)[number];

export interface Predictions {
  /** A number or a class for each row. Where a class is wanted, a number stands for the nearest one. */
  readonly values: Float64Array;
  /** One column a class. Without them, `roc_auc` ranks the rows by `values`. */
  readonly probabilities?: Columns;
}

export function defaultScoring(classes: number): Scoring {
  if (classes === 0) return "r2";
  return classes === 2 ? "roc_auc" : "accuracy";
}

/** Higher is better. NaN where the rows cannot tell: `roc_auc` of one class, or `r2` of one row. */
export function score(scoring: Scoring, truth: Omit<Dataset, "columns">, predictions: Predictions): number {
  const { target, classes } = truth;
  const { values, probabilities } = predictions;
  if (scoring === "r2") return rSquared(target, values);
  if (scoring === "neg_mean_squared_error") return -squaredError(target, values) / target.length;
  if (classes === 0) {
    throw new RangeError(`scoring "${scoring}" needs a target of classes, and this one is numeric. Use "r2".`);
  }
  const labels = values.map((value) => Math.min(classes - 1, Math.max(0, Math.ceil(value - 0.5))));
  if (scoring === "accuracy") return labels.filter((label, i) => label === target[i]).length / target.length;
  const ofClass = (label: number): number => {
    if (scoring === "f1") return f1(target, labels, label);
    const ranking = probabilities?.[label] ?? (classes === 2 ? values : labels.map((own) => Number(own === label)));
    return rocAuc(target, ranking, label);
  };
  if (classes === 2) return scoring === "f1" ? ofClass(1) || 0 : ofClass(1);
  return meanOfDefined(Array.from({ length: classes }, (_, label) => ofClass(label)));
}

/** The mean of the scores that are not NaN; NaN if there is none. */
export function meanOfDefined(scores: readonly number[]): number {
  const defined = scores.filter((value) => !Number.isNaN(value));
  return defined.reduce((total, value) => total + value, 0) / defined.length;
}

/** The chance that a row of the `positive` class ranks above another row; a tie counts as half. */
export function rocAuc(target: Float64Array, ranking: Float64Array, positive = 1): number {
  const rows = sortRows(ranking);
  let positives = 0;
  let negatives = 0;
  let wins = 0;
  for (let start = 0, end = 0; start < rows.length; start = end) {
    let tiedPositives = 0;
    do {
      if (target[rows[end++]] === positive) tiedPositives++;
    } while (end < rows.length && ranking[rows[end]] === ranking[rows[start]]);
    const tiedNegatives = end - start - tiedPositives;
    wins += tiedPositives * (negatives + tiedNegatives / 2);
    positives += tiedPositives;
    negatives += tiedNegatives;
  }
  return wins / (positives * negatives);
}

/** For a constant target: 1 if the predictions are exact, else 0. */
export function rSquared(target: Float64Array, predicted: Float64Array): number {
  if (target.length < 2) return Number.NaN;
  const { deviations } = center(target);
  const spread = dot(deviations, deviations);
  const error = squaredError(target, predicted);
  return spread > 0 ? 1 - error / spread : Number(error === 0);
}

function squaredError(target: Float64Array, predicted: Float64Array): number {
  return target.reduce((total, value, i) => total + (value - predicted[i]) ** 2, 0);
}

/** NaN for a class that is neither present nor predicted. */
function f1(target: Float64Array, labels: Float64Array, label: number): number {
  let hits = 0;
  let mentions = 0;
  for (let i = 0; i < target.length; i++) {
    if (target[i] === label && labels[i] === label) hits++;
    mentions += Number(target[i] === label) + Number(labels[i] === label);
  }
  return (2 * hits) / mentions;
}
