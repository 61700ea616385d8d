import * as z from "zod";
import {
  count,
  defineOperator,
  fittedModel,
  is,
  numberColumns,
  sampleRows,
  seedOption,
  suffixOption,
} from "../../src/core/contract/index.js";
import {
  areEquations,
  completeRow,
  fitChainedEquations,
  type Regressor,
} from "../../src/models/linear/chained-equations.js";
import { bayesianRidgeOf, fitBayesianRidge, isLinearModel, predictLinear } from "../../src/models/linear/linear.js";
import { fitKNeighbors, predictKNeighbors } from "../../src/models/neighbors/k-neighbors.js";
import { fitTree } from "../../src/models/trees/cart.js";
import { fitExtraTrees, predictForest } from "../../src/models/trees/forest.js";
import { isTree, predictTree } from "../../src/models/trees/tree.js";
import { Random } from "../../src/stats/sampling/random.js";
import { fillFromRow } from "./fill.js";

const ESTIMATORS = ["bayesian_ridge", "decision_tree", "extra_trees", "k_neighbors"] as const;
const EXTRA_TREES = 10;

const FORMS: Record<(typeof ESTIMATORS)[number], (width: number) => is.Form> = {
  bayesian_ridge: isLinearModel,
  decision_tree: isTree,
  extra_trees: (width) => is.record({ trees: is.list(isTree(width), EXTRA_TREES) }),
  k_neighbors: (width) =>
    is.record({ columns: is.columns(is.derived, width), target: is.vector(is.finite), neighbors: is.count }),
};

function regressorNamed(name: (typeof ESTIMATORS)[number], seed: number): Regressor<unknown> {
  switch (name) {
    case "bayesian_ridge":
      return { fit: fitBayesianRidge, fitProducts: bayesianRidgeOf, predict: predictLinear };
    case "decision_tree":
      return { fit: fitTree, predict: predictTree };
    case "extra_trees":
      return {
        fit: (columns, target) => fitExtraTrees(columns, target, { trees: EXTRA_TREES, random: new Random(seed) }),
        predict: predictForest,
      };
    case "k_neighbors":
      return { fit: fitKNeighbors, predict: predictKNeighbors };
  }
}

export const iterativeImputer = defineOperator({
  name: "IterativeImputer",
  summary: "Fills gaps by predicting each column from the others, over several rounds.",
  notes:
    "Every gap begins as its column's mean. In a round the columns take turns, the most complete first: a model is " +
    "fitted on the rows that have the column, and predicts it for those that do not. Later rows go through the same " +
    "models. `extra_trees` averages 10 trees and `k_neighbors` 5 rows; nothing is scaled. There is a model for each " +
    "column and round, so with any estimator but the default, lower `maxIter` or `sampleSize` to keep a saved pipeline small. " +
    "Each model reads all the other columns, so with hundreds of them, or dozens for trees and neighbours, a fit takes minutes: name the `columns` that matter.",
  learns: "sample",
  options: {
    ...numberColumns,
    ...suffixOption,
    maxIter: count.default(10).describe("How many rounds."),
    estimator: z.enum(ESTIMATORS).default("bayesian_ridge").describe("The kind of model."),
    sampleSize: count
      .optional()
      .describe("The most rows to fit on, drawn at random. Default: 10000, or 2000 for extra_trees and k_neighbors."),
    ...seedOption,
  },
  example: {
    params: {},
    input: ["rooms,area", "1,30", "2,50", "3,", "4,90", "6,130"],
    output: ["rooms,area", "1,30", "2,50", "3,70", "4,90", "6,130"],
  },
  create(step, { maxIter, estimator, sampleSize }) {
    const columns = step.numbers();
    const rows = sampleSize ?? (estimator === "extra_trees" || estimator === "k_neighbors" ? 2000 : 10_000);
    const { learn, data } = sampleRows(step, "sample", columns, { sampleSize: rows, withGaps: true });
    const regressor = regressorNamed(estimator, step.seed);
    const equations = fittedModel(
      step,
      () => fitChainedEquations(data().columns, regressor, maxIter),
      areEquations(columns.length, FORMS[estimator]),
      "equations",
    );
    return {
      learn,
      describe: () => Object.fromEntries(columns.map(({ name }, j) => [name, { mean: equations.value.means[j] }])),
      bind: (out) => fillFromRow(out, columns, (values) => completeRow(equations.value, regressor, maxIter, values)),
    };
  },
});
