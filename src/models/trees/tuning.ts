import type { Dataset } from "../dataset.js";
import { crossValidate } from "../validation/cross-validation.js";
import { type Estimator, treeEstimator } from "../validation/estimators.js";
import { foldsFor } from "../validation/folds.js";
import type { Scoring } from "../validation/metrics.js";
import type { TreeOptions } from "./cart.js";

/** The values to try for each of a tree's limits. A depth of null is none, and a size below 1 is a share of the rows. */
export interface TreeGrid {
  readonly maxDepth?: readonly (number | null)[] | undefined;
  readonly minImpurityDecrease?: readonly number[] | undefined;
  readonly minSamplesLeaf?: readonly number[] | undefined;
  readonly minSamplesSplit?: readonly number[] | undefined;
}

export type TreeLimits = Required<Pick<TreeOptions, keyof TreeGrid>>;

/** Every combination, in the order of scikit-learn's ParameterGrid, so that ties fall alike. */
function combinationsOf(grid: TreeGrid): TreeLimits[] {
  const { maxDepth: depths = [null], minImpurityDecrease: gains = [0] } = grid;
  const { minSamplesLeaf: leaves = [1], minSamplesSplit: splits = [2] } = grid;
  return depths.flatMap((depth) =>
    gains.flatMap((minImpurityDecrease) =>
      leaves.flatMap((minSamplesLeaf) =>
        splits.map((minSamplesSplit) => {
          return { maxDepth: depth ?? Infinity, minImpurityDecrease, minSamplesLeaf, minSamplesSplit };
        }),
      ),
    ),
  );
}

function inRows(limits: TreeLimits, { target }: Dataset): TreeLimits {
  const rows = (size: number): number => (size < 1 ? Math.ceil(size * target.length) : size);
  return { ...limits, minSamplesLeaf: rows(limits.minSamplesLeaf), minSamplesSplit: rows(limits.minSamplesSplit) };
}

/** The limits under which a tree scores best in cross-validation, the first on a tie. */
export function tuneTree(
  data: Dataset,
  grid: TreeGrid,
  foldCount: number,
  scoring: Scoring = data.classes > 0 ? "accuracy" : "neg_mean_squared_error",
): TreeLimits {
  const candidates = combinationsOf(grid);
  if (candidates.length === 1) return inRows(candidates[0], data);
  const folds = foldsFor(data, foldCount);
  const scores = candidates.map((limits) => {
    const estimator: Estimator = { fit: (part) => treeEstimator(inRows(limits, part)).fit(part) };
    return crossValidate(estimator, data, folds, scoring);
  });
  const best = Math.max(...scores);
  return inRows(candidates.find((_, i) => scores[i] >= best - 1e-12 * Math.abs(best)) ?? candidates[0], data);
}
