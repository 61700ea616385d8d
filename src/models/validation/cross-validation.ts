import { type Columns, type Dataset, takeRows } from "../dataset.js";
import { type Estimator, treeEstimator } from "./estimators.js";
import { type Fold, foldsFor } from "./folds.js";
import { meanOfDefined, type Scoring, score } from "./metrics.js";

const TREE_DEPTHS = [1, 2, 3, 4];

/** The mean score over the folds that have one, each predicted by a fit on the other rows; NaN if none has. */
export function crossValidate(estimator: Estimator, data: Dataset, folds: readonly Fold[], scoring: Scoring): number {
  const scores = folds.map(({ train, test }) => {
    const held = takeRows(data, test);
    return score(scoring, held, estimator.fit(takeRows(data, train)).predict(held.columns, test.length));
  });
  return meanOfDefined(scores);
}

interface DepthSearchOptions {
  /** 0, the default, for a numeric target. */
  readonly classes?: number;
  /** 3 by default. */
  readonly folds?: number;
  /** By default `accuracy` for classes, else `neg_mean_squared_error`. */
  readonly scoring?: Scoring;
  readonly minSamplesLeaf?: number;
}

/** The depth from 1 to 4 at which a tree scores best in cross-validation, the least on a tie. */
export function chooseTreeDepth(columns: Columns, target: Float64Array, options: DepthSearchOptions = {}): number {
  const { classes = 0, scoring = classes > 0 ? "accuracy" : "neg_mean_squared_error", minSamplesLeaf } = options;
  const data = { columns, target, classes };
  const folds = foldsFor(data, options.folds ?? 3);
  const scores = TREE_DEPTHS.map((maxDepth) =>
    crossValidate(treeEstimator({ maxDepth, minSamplesLeaf }), data, folds, scoring),
  );
  const best = Math.max(...scores);
  return TREE_DEPTHS.find((_, i) => scores[i] >= best - 1e-12 * Math.abs(best)) ?? TREE_DEPTHS[0];
}
