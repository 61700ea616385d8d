import { Random } from "../../stats/sampling/random.js";
import { boostingProbabilities, fitBoosting, predictBoosting } from "../boosting/boosting.js";
import { type Columns, type Dataset, type Row, readRow } from "../dataset.js";
import { withMeansInGaps } from "../gaps.js";
import { fitLinear, predictLinear } from "../linear/linear.js";
import { fitLogistic, logisticProbabilities } from "../linear/logistic.js";
import { fitKNeighbors, kNeighborsProbabilities, predictKNeighbors } from "../neighbors/k-neighbors.js";
import { fitStandardization, standardizeColumns } from "../standardize.js";
import { fitTree, type TreeOptions } from "../trees/cart.js";
import { fitRandomForest, forestImportances, forestProbabilities, predictForest } from "../trees/forest.js";
import { predictTree, treeProbabilities } from "../trees/tree.js";
import { argMax } from "../vectors.js";
import type { Predictions } from "./metrics.js";
import { permutationImportances } from "./permutation-importance.js";

/** One face for every kind of model, for scoring columns and pipelines. What it fits is used and dropped, not saved. */
export interface Estimator {
  /** Its columns may have gaps, which are NaN. */
  readonly takesGaps?: boolean;
  fit(data: Dataset): FittedEstimator;
}

export interface FittedEstimator {
  predict(columns: Columns, rowCount: number): Predictions;
  /** One a column, none negative. */
  importances(): Float64Array;
}

export const ESTIMATOR_NAMES = [
  "auto",
  "linear_regression",
  "logistic_regression",
  "decision_tree",
  "random_forest",
  "k_neighbors",
  "gradient_boosting",
] as const;
export type EstimatorName = (typeof ESTIMATOR_NAMES)[number];

/** `auto` is logistic regression for classes, else linear regression. Every fit starts again from `seed`. */
export function namedEstimator(name: EstimatorName, seed = 0): Estimator {
  switch (name) {
    case "auto":
      return standardized((data) => (data.classes > 0 ? logisticRegression(data) : linearRegression(data)));
    case "linear_regression":
      return standardized(linearRegression);
    case "logistic_regression":
      return standardized(logisticRegression);
    case "decision_tree":
      return treeEstimator({});
    case "random_forest":
      return { fit: (data) => randomForest(data, seed) };
    case "k_neighbors":
      return standardized((data) => kNeighbors(data, seed));
    case "gradient_boosting":
      return { takesGaps: true, fit: gradientBoosting };
  }
}

/** The data with its gaps filled, unless the estimator makes use of them. */
export function filledFor({ takesGaps }: Estimator, data: Dataset): Dataset {
  return takesGaps ? data : withMeansInGaps(data);
}

export function treeEstimator(options: Pick<TreeOptions, "maxDepth" | "minSamplesLeaf">): Estimator {
  return {
    fit({ columns, target, classes }: Dataset): FittedEstimator {
      const tree = fitTree(columns, target, { ...options, classes });
      return {
        predict: classes > 0 ? classifier(tree, treeProbabilities, classes) : regressor(tree, predictTree),
        importances: () => tree.importances,
      };
    },
  };
}

function linearRegression({ columns, target, classes }: Dataset): FittedEstimator {
  if (classes > 2) {
    throw new RangeError(`linear_regression cannot predict a target of ${classes} classes. Use logistic_regression.`);
  }
  const model = fitLinear(columns, target);
  return { predict: regressor(model, predictLinear), importances: () => model.coefficients.map(Math.abs) };
}

function logisticRegression({ columns, target, classes }: Dataset): FittedEstimator {
  if (classes === 0) {
    throw new RangeError(
      "logistic_regression needs a target of classes, and this one is numeric. Use linear_regression.",
    );
  }
  const model = fitLogistic(columns, target, { classes });
  return {
    predict: classifier(model, logisticProbabilities, Math.max(2, classes)),
    importances: () =>
      Float64Array.from(columns, (_, j) =>
        model.logits.reduce((total, { coefficients }) => total + Math.abs(coefficients[j]), 0),
      ),
  };
}

function randomForest({ columns, target, classes }: Dataset, seed: number): FittedEstimator {
  const forest = fitRandomForest(columns, target, { classes, random: new Random(seed) });
  return {
    predict: classes > 0 ? classifier(forest, forestProbabilities, classes) : regressor(forest, predictForest),
    importances: () => forestImportances(forest),
  };
}

function gradientBoosting(data: Dataset): FittedEstimator {
  const model = fitBoosting(data);
  return {
    predict:
      data.classes > 0
        ? classifier(model, boostingProbabilities, Math.max(2, data.classes))
        : regressor(model, predictBoosting),
    importances: () => model.importances,
  };
}

function kNeighbors(data: Dataset, seed: number): FittedEstimator {
  const model = fitKNeighbors(data.columns, data.target);
  const predict =
    data.classes > 0 ? classifier(model, kNeighborsProbabilities, data.classes) : regressor(model, predictKNeighbors);
  return { predict, importances: () => permutationImportances(predict, data, seed) };
}

/** Fits and predicts on columns that are standardised by the training rows. */
function standardized(fit: Estimator["fit"]): Estimator {
  return {
    fit(data: Dataset): FittedEstimator {
      const standardization = fitStandardization(data.columns);
      const { predict, importances } = fit({ ...data, columns: standardizeColumns(standardization, data.columns) });
      return {
        predict: (columns, rowCount) => predict(standardizeColumns(standardization, columns), rowCount),
        importances,
      };
    },
  };
}

function regressor<Model>(model: Model, predict: (model: Model, row: Row) => number): FittedEstimator["predict"] {
  return (columns, rowCount) => {
    const row = new Float64Array(columns.length);
    return { values: new Float64Array(rowCount).map((_, i) => predict(model, readRow(columns, i, row))) };
  };
}

function classifier<Model>(
  model: Model,
  predict: (model: Model, row: Row, into: Float64Array) => Float64Array,
  classes: number,
): FittedEstimator["predict"] {
  return (columns, rowCount) => {
    const row = new Float64Array(columns.length);
    const shares = new Float64Array(classes);
    const values = new Float64Array(rowCount);
    const probabilities = Array.from(shares, () => new Float64Array(rowCount));
    for (let i = 0; i < rowCount; i++) {
      values[i] = argMax(predict(model, readRow(columns, i, row), shares));
      for (let label = 0; label < classes; label++) probabilities[label][i] = shares[label];
    }
    return { values, probabilities };
  };
}
