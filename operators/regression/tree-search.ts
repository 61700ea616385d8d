// How the tree encoder, the tree binner and the tree features choose their trees' limits.

import * as z from "zod";
import { count, listOf, type Options, quote, type StepContext } from "../../src/core/contract/index.js";
import type { Dataset } from "../../src/models/dataset.js";
import { type TreeLimits, tuneTree } from "../../src/models/trees/tuning.js";

export const DEFAULT_FOLDS = 3;
const DEPTHS = [1, 2, 3, 4];

const sizes = listOf(z.union([count, z.number().gt(0).lt(1)])).optional();
export const foldCount = z.int().min(2);

export const treeSearchOptions = {
  cv: foldCount.default(DEFAULT_FOLDS).describe("How many folds choose the tree."),
  scoring: z
    .enum(["mse", "neg_mean_squared_error", "r2", "accuracy", "f1", "roc_auc"])
    .optional()
    .describe("What the tree is chosen by. Default: mse for numbers, accuracy for classes."),
  paramGrid: z
    .object({
      maxDepth: listOf(count.nullable()).optional(),
      minImpurityDecrease: listOf(z.number().min(0)).optional(),
      minSamplesLeaf: sizes,
      minSamplesSplit: sizes,
    })
    .optional()
    .describe(
      "The limits to try in place of depths 1 to 4: lists for maxDepth (null is none), minImpurityDecrease, " +
        "minSamplesLeaf and minSamplesSplit (rows, or a share of them).",
    ),
};

export interface TreeSearch extends Options<typeof treeSearchOptions> {
  readonly maxDepth?: number | undefined;
  readonly minSamplesLeaf?: number | undefined;
}

/** Refuses a limit that is both given and searched for, and a search with nothing to choose. */
export function checkTreeSearch({
  maxDepth,
  minSamplesLeaf = 1,
  cv,
  scoring,
  paramGrid,
}: TreeSearch): string | undefined {
  if (maxDepth !== undefined && paramGrid?.maxDepth)
    return "maxDepth is also in paramGrid. Leave out one or the other.";
  if (minSamplesLeaf !== 1 && paramGrid?.minSamplesLeaf)
    return "minSamplesLeaf is also in paramGrid. Leave out one or the other.";
  if (maxDepth === undefined || paramGrid !== undefined || (scoring === undefined && cv === DEFAULT_FOLDS))
    return undefined;
  return "cv and scoring choose the depth, which maxDepth already gives. Leave out one or the other.";
}

export function scoresClasses({ scoring }: Pick<TreeSearch, "scoring">): boolean {
  return scoring === "accuracy" || scoring === "f1" || scoring === "roc_auc";
}

/** Returns what finds a tree's limits for some rows, whose target has so many `classes`: 0 for numbers. */
export function treeSearch(step: StepContext, options: TreeSearch, classes: number): (data: Dataset) => TreeLimits {
  const { maxDepth, minSamplesLeaf = 1, cv, scoring, paramGrid } = options;
  if (scoring !== undefined && scoresClasses(options) !== classes > 0) {
    const [kind, fitting] = classes === 0 ? ["numbers", "mse or r2"] : ["classes", "accuracy, f1 or roc_auc"];
    step.fail(
      `the target ${quote(step.target.name)} is read as ${kind}, which ${scoring} cannot score. Use ${fitting}.`,
    );
  }
  const depths = maxDepth !== undefined ? [maxDepth] : paramGrid === undefined ? DEPTHS : [null];
  const grid = { maxDepth: depths, minSamplesLeaf: [minSamplesLeaf], ...paramGrid };
  return (data) => tuneTree(data, grid, cv, scoring === "mse" ? "neg_mean_squared_error" : scoring);
}
