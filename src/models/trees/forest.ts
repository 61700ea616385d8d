import { Random } from "../../stats/sampling/random.js";
import type { Columns, Row } from "../dataset.js";
import { addScaled, toShares } from "../vectors.js";
import { type TreeOptions, treeGrower } from "./cart.js";
import { leafShare, predictTree, type Tree, treeLeaf } from "./tree.js";

interface Forest {
  readonly trees: readonly Tree[];
}

interface ForestOptions extends Omit<TreeOptions, "weights" | "splitter"> {
  /** How many trees; 100 by default. */
  readonly trees?: number;
}

/** Trees on bootstrap samples (Breiman 2001). Every node tries all columns, unless `maxFeatures` says fewer. */
export function fitRandomForest(columns: Columns, target: Float64Array, options: ForestOptions = {}): Forest {
  return fitForest(columns, target, options, (random) => {
    const weights = new Float64Array(target.length);
    for (let draw = 0; draw < weights.length; draw++) weights[random.int(weights.length)]++;
    return { weights };
  });
}

/** Extremely randomised trees: each sees all the rows, and splits at random thresholds. */
export function fitExtraTrees(columns: Columns, target: Float64Array, options: ForestOptions = {}): Forest {
  return fitForest(columns, target, options, () => ({ splitter: "random" }));
}

function fitForest(
  columns: Columns,
  target: Float64Array,
  options: ForestOptions,
  vary: (random: Random) => TreeOptions,
): Forest {
  // `maxFeatures` is always passed on, so that ties fall at random and do not make the first columns look important.
  const { trees = 100, random = new Random(0), maxFeatures = columns.length } = options;
  const grow = treeGrower(columns, target);
  return { trees: Array.from({ length: trees }, () => grow({ ...options, random, maxFeatures, ...vary(random) })) };
}

/** The mean of the regression trees' predictions. */
export function predictForest({ trees }: Forest, row: Row): number {
  let total = 0;
  for (const tree of trees) total += predictTree(tree, row);
  return total / trees.length;
}

/** Writes the mean of the classification trees' class shares to `into`, and returns that. */
export function forestProbabilities({ trees }: Forest, row: Row, into: Float64Array): Float64Array {
  into.fill(0);
  for (const tree of trees) {
    const leaf = treeLeaf(tree, row);
    for (let label = 0; label < tree.classes; label++) into[label] += leafShare(tree, leaf, label);
  }
  return toShares(into);
}

export function forestImportances({ trees }: Forest): Float64Array {
  const total = new Float64Array(trees[0].importances.length);
  for (const tree of trees) addScaled(total, tree.importances, 1);
  return toShares(total);
}
