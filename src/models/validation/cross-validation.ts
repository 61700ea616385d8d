import { type Dataset, takeRows } from "../dataset.js";
import type { Estimator } from "./estimators.js";
import type { Fold } from "./folds.js";
import { meanOfDefined, type Scoring, score } from "./metrics.js";

/** The mean score over the folds that have one, each predicted by a fit on the other rows; NaN if none has. */
export function crossValidate(estimator: Estimator, data: Dataset, folds: readonly Fold[], scoring: Scoring): number {
  const scores = folds.map(({ train, test }) => {
    const held = takeRows(data, test);
    return score(scoring, held, estimator.fit(takeRows(data, train)).predict(held.columns, test.length));
  });
  return meanOfDefined(scores);
}
