import { type Batch, batchesOf, type InputRow } from "../core/data/batch.js";
import type { Value } from "../core/data/column.js";
import { PipelineError } from "../core/errors.js";
import type { PipelineSpec } from "../core/spec/plan.js";
import { sequence, take } from "../models/dataset.js";
import { customEstimator } from "../models/validation/custom-estimator.js";
import { type Estimator, namedEstimator } from "../models/validation/estimators.js";
import { type Fold, foldsFor, groupFolds } from "../models/validation/folds.js";
import { defaultScoring, meanOfDefined, type Predictions, type Scoring, score } from "../models/validation/metrics.js";
import { Random } from "../stats/sampling/random.js";
import type { Check } from "./budget.js";
import type { Labels } from "./labels.js";
import { fitAndTransform } from "./matrix.js";
import type { Options, ScoreFunction } from "./options.js";

/** How a pipeline did on one fold. */
export interface Outcome {
  readonly predictions: Predictions;
  /** Higher is better, whatever the direction. */
  readonly merit: number;
  readonly width: number;
}

/** The outcomes of the folds so far, in order. */
export type Trial = readonly Outcome[];

/** A gain must show in every one. That is a test at about 0.5%, and a search makes dozens. */
const RESAMPLES = 200;

export const meritOf = (trial: Trial): number => meanOfDefined(trial.map(({ merit }) => merit));

/** The mean gain over the folds that `trial` has reached. */
export const gainOf = (trial: Trial, over: Trial): number =>
  meanOfDefined(trial.map(({ merit }, fold) => merit - over[fold].merit));

function estimatorOf({ estimator, seed }: Options): Estimator {
  if (typeof estimator === "string") return namedEstimator(estimator, seed);
  if (estimator.model === undefined) throw new PipelineError("an estimator of your own needs fit and predict.");
  return customEstimator(estimator.model, seed);
}

/** Scores pipelines by cross-validation, all on the same folds, and tells a gain from noise. */
export class Judge {
  readonly scoring: Scoring | ScoreFunction;
  /** Times a merit, this gives the score. */
  readonly sign: number;
  private readonly estimator: Estimator;
  private readonly folds: (Fold & { readonly batches: Record<keyof Fold, Batch[]> })[];
  /** For each row, what is resampled as a whole: its group, or else itself. */
  private readonly units: Int32Array;
  /** How long the estimator last took. */
  private fitTime = 0;

  constructor(
    rows: readonly InputRow[],
    private readonly labels: Labels,
    groups: readonly Value[] | undefined,
    private readonly options: Options,
  ) {
    this.scoring = options.scoring ?? defaultScoring(labels.classes);
    this.sign = options.direction === "maximize" ? 1 : -1;
    this.estimator = estimatorOf(options);
    const order = new Random(options.seed).shuffle(sequence(rows.length));
    // A row without a group is a group of its own.
    const members = new Map(groups?.map((group, row) => [group, row]));
    members.delete(undefined);
    this.units = sequence(rows.length).map((row) => members.get(groups?.[row]) ?? row);
    const folds =
      groups === undefined
        ? foldsFor({ ...labels, target: take(labels.target, order) }, options.cv)
        : groupFolds(
            order.map((row) => this.units[row]),
            options.cv,
          );
    const batches = (part: Int32Array): Batch[] => [...batchesOf(Array.from(part, (row) => rows[row]))];
    this.folds = folds.map((fold) => {
      const [train, test] = [fold.train, fold.test].map((part) => part.map((i) => order[i]));
      return { train, test, batches: { train: batches(train), test: batches(test) } };
    });
  }

  get foldCount(): number {
    return this.folds.length;
  }

  /** The least gain that is worth a step: a thousandth of the score's range or, if it has none, of the score. */
  leastGain(over: Trial): number {
    const hasUnits = typeof this.scoring === "function" || this.scoring === "neg_mean_squared_error";
    return 0.001 * (hasUnits ? Math.abs(meritOf(over)) : 1);
  }

  /** Fits the pipeline and the estimator on the other folds' rows, and predicts this one's. */
  run(spec: PipelineSpec, fold: number, check: Check): Outcome {
    const { train, test, batches } = this.folds[fold];
    const { target, classes } = this.labels;
    const matrix = fitAndTransform(spec, batches.train, batches.test, check);
    // A fit cannot always be stopped, so none is begun that is unlikely to end in time.
    check(this.fitTime);
    const start = performance.now();
    const model = this.estimator.fit({ columns: matrix.train, target: take(target, train), classes });
    const predictions = model.predict(matrix.test, test.length);
    this.fitTime = performance.now() - start;
    return { predictions, merit: this.merit(take(target, test), predictions), width: matrix.train.length };
  }

  /** A paired bootstrap of the held-out predictions, over rows or whole groups. Most folds must agree with it. */
  beats(trial: Trial, over: Trial, check: Check): boolean {
    const gains = trial.map(({ merit }, fold) => merit - over[fold].merit);
    if (gains.filter((gain) => gain > 0).length <= gains.filter((gain) => gain < 0).length) return false;
    const random = new Random(this.options.seed);
    const units = [...new Set(this.units)];
    const targets = this.folds.map(({ test }) => take(this.labels.target, test));
    for (let round = 0; round < RESAMPLES; round++) {
      check();
      const draws = new Int32Array(this.units.length);
      for (const _ of units) draws[units[random.int(units.length)]]++;
      const resampled = this.folds.map(({ test }, fold) => {
        const places: number[] = [];
        for (let i = 0; i < test.length; i++) for (let n = draws[this.units[test[i]]]; n > 0; n--) places.push(i);
        if (places.length === 0) return Number.NaN;
        const target = take(targets[fold], places);
        const [ours, theirs] = [trial, over].map((outcomes) => this.merit(target, pick(outcomes[fold], places)));
        return ours - theirs;
      });
      if (!(meanOfDefined(resampled) > 0)) return false;
    }
    return true;
  }

  private merit(target: Float64Array, predictions: Predictions): number {
    const { scoring, sign, labels } = this;
    if (typeof scoring === "string") return sign * score(scoring, { target, classes: labels.classes }, predictions);
    const given = scoring(target, predictions.values, predictions.probabilities);
    if (typeof given !== "number") throw new PipelineError("the scoring function must return a number.");
    return sign * given;
  }
}

function pick({ predictions: { values, probabilities } }: Outcome, places: readonly number[]): Predictions {
  return { values: take(values, places), probabilities: probabilities?.map((column) => take(column, places)) };
}
