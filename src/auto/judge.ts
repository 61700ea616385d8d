import { type Batch, batchesOf } from "../core/data/batch.js";
import { PipelineError } from "../core/errors.js";
import type { PipelineOptions } from "../core/spec/settings.js";
import { take } from "../models/dataset.js";
import { customEstimator } from "../models/validation/custom-estimator.js";
import { type Estimator, namedEstimator } from "../models/validation/estimators.js";
import { defaultScoring, meanOfDefined, type Predictions, type Scoring, score } from "../models/validation/metrics.js";
import { Moments } from "../stats/moments/moments.js";
import type { Check } from "./budget.js";
import { resamples, skillOf } from "./evidence.js";
import type { Splits } from "./folds.js";
import type { Labels } from "./labels.js";
import { fitAndTransform } from "./matrix.js";
import type { Options, ScoreFunction } from "./options.js";
import type { Recipe } from "./recipe.js";
import { rowsOf, type TableColumn } from "./table.js";
import type { Timeline } from "./timeline.js";

/** The sample, as it is scored. */
export interface Material {
  readonly table: readonly TableColumn[];
  readonly labels: Labels;
  readonly splits: Splits;
  readonly timeline: Timeline | undefined;
  /** The settings of each fold's pipeline. */
  readonly settings: PipelineOptions;
}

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
/** For a wary judge: the standard errors that a gain must exceed, and the resamples that measure one. */
const CLEAR = 3;
const RESAMPLES_FOR_ERROR = 80;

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
  /**
   * Boosted trees fit noise, and folds in order of time have less to learn from. Under either, almost any change
   * moves the score, so it takes more to believe one.
   */
  readonly isWary: boolean;
  private readonly estimator: Estimator;
  /** The rows to train and to test on in each fold, with the windows that were last asked for. */
  private input: { readonly windows: string; readonly folds: Batch[][][] } | undefined;
  /** How long the estimator last took. */
  private fitTime = 0;

  constructor(
    private readonly material: Material,
    private readonly options: Options,
  ) {
    this.scoring = options.scoring ?? defaultScoring(material.labels.classes);
    this.sign = options.direction === "maximize" ? 1 : -1;
    this.estimator = estimatorOf(options);
    this.isWary = options.estimator === "gradient_boosting" || options.time !== undefined;
  }

  get foldCount(): number {
    return this.material.splits.folds.length;
  }

  /** The least gain that is worth a step: a thousandth of the score's range or, if it has none, of the score. */
  leastGain(over: Trial): number {
    const hasUnits = typeof this.scoring === "function" || this.scoring === "neg_mean_squared_error";
    return 0.001 * (hasUnits ? Math.abs(meritOf(over)) : 1);
  }

  /** Fits the pipeline and the estimator on the other folds' rows, and predicts this one's. */
  run(recipe: Recipe, fold: number, check: Check): Outcome {
    const { splits, labels, settings } = this.material;
    const { train, test } = splits.folds[fold];
    const { target, classes } = labels;
    const [trainRows, testRows] = this.batchesFor(recipe, check)[fold];
    const spec = { ...settings, steps: recipe.sampleSteps() };
    const matrix = fitAndTransform(spec, trainRows, testRows, check, { takesGaps: this.estimator.takesGaps });
    // A fit cannot always be stopped, so none is begun that is unlikely to end in time.
    check(this.fitTime);
    const start = performance.now();
    const categorical = recipe.columnsIn("native").map((name) => matrix.names.indexOf(name));
    const model = this.estimator.fit({ columns: matrix.train, target: take(target, train), classes, categorical });
    const predictions = model.predict(matrix.test, test.length);
    this.fitTime = performance.now() - start;
    return { predictions, merit: this.merit(take(target, test), predictions), width: matrix.train.length };
  }

  /** A paired bootstrap of the held-out predictions, over rows or whole groups. Most folds must agree with it. */
  beats(trial: Trial, over: Trial, check: Check, errors: number = CLEAR): boolean {
    const gains = trial.map(({ merit }, fold) => merit - over[fold].merit);
    if (gains.filter((gain) => gain > 0).length <= gains.filter((gain) => gain < 0).length) return false;
    if (this.isWary) {
      // Where there is nothing to learn, a change can still gain, by making the model fit less of the noise.
      const { splits, labels } = this.material;
      const predicted = trial.map(({ predictions }) => predictions);
      if (!(skillOf(predicted, splits, labels) > CLEAR)) return false;
      return gainOf(trial, over) > errors * this.errorOf(trial, over, check);
    }
    for (const gain of this.resampledGains(trial, over, RESAMPLES, check)) if (!(gain > 0)) return false;
    return true;
  }

  /** The standard error of the gain. */
  errorOf(trial: Trial, over: Trial, check: Check): number {
    const gains = new Moments();
    for (const gain of this.resampledGains(trial, over, RESAMPLES_FOR_ERROR, check))
      if (!Number.isNaN(gain)) gains.add(gain);
    return gains.std;
  }

  private *resampledGains(trial: Trial, over: Trial, count: number, check: Check): Generator<number> {
    const { splits, labels } = this.material;
    const targets = splits.folds.map(({ test }) => take(labels.target, test));
    for (const resample of resamples(splits, count, this.options.seed)) {
      check();
      const gains = resample.map((places, fold) => {
        if (places.length === 0) return Number.NaN;
        const target = take(targets[fold], places);
        const [ours, theirs] = [trial, over].map((outcomes) => this.merit(target, pick(outcomes[fold], places)));
        return ours - theirs;
      });
      yield meanOfDefined(gains);
    }
  }

  private batchesFor(recipe: Recipe, check: Check): Batch[][][] {
    const { table, timeline, splits } = this.material;
    const steps = recipe.stepsIn("windows");
    const windows = JSON.stringify(steps);
    if (this.input?.windows !== windows) {
      const rows = rowsOf([...table, ...steps.flatMap((step) => timeline?.columnsOf(step, check) ?? [])]);
      const batches = (part: Int32Array): Batch[] => [...batchesOf(Array.from(part, (row) => rows[row]))];
      this.input = { windows, folds: splits.folds.map(({ train, test }) => [train, test].map(batches)) };
    }
    return this.input.folds;
  }

  private merit(target: Float64Array, predictions: Predictions): number {
    const { scoring, sign } = this;
    const { labels } = this.material;
    if (typeof scoring === "string") return sign * score(scoring, { target, classes: labels.classes }, predictions);
    const given = scoring(target, predictions.values, predictions.probabilities);
    if (typeof given !== "number") throw new PipelineError("the scoring function must return a number.");
    return sign * given;
  }
}

function pick({ predictions: { values, probabilities } }: Outcome, places: readonly number[]): Predictions {
  return { values: take(values, places), probabilities: probabilities?.map((column) => take(column, places)) };
}
