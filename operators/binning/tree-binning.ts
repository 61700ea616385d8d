import * as z from "zod";
import {
  count,
  defineOperator,
  type Options,
  quote,
  type StepContext,
  targetOptions,
} from "../../src/core/contract/index.js";
import { fitTree } from "../../src/models/trees/cart.js";
import { leafPrediction, leafShare, treeLeaf, treeThresholds } from "../../src/models/trees/tree.js";
import { TASKS, taskOption } from "../regression/task.js";
import { checkTreeSearch, treeSearch, treeSearchOptions } from "../regression/tree-search.js";
import { binBySample } from "./bins.js";
import { checkWriting, closedOption, outputs, sampledBinOptions } from "./options.js";

const options = {
  ...sampledBinOptions,
  ...closedOption("right"),
  output: z
    .enum([...outputs.options, "prediction"])
    .default("index")
    .describe("How a bin is written: 0, (0.7, 2.167], _0, 1.433, or as what the tree predicts in it."),
  ...targetOptions,
  ...taskOption,
  maxDepth: count.optional().describe("The tree's depth. Default: the best of 1 to 4 in cross-validation."),
  minSamplesLeaf: count.default(1).describe("The fewest sample rows in a bin."),
  ...treeSearchOptions,
};

/** How many classes the tree tells apart: 0 for a regression. */
function classCount(step: StepContext, { task, output }: Options<typeof options>): number {
  const classes = task === "regression" ? 0 : (step.target.classes?.length ?? 0);
  const target = `the target ${quote(step.target.name)}`;
  if (output === "prediction" && classes > 2)
    step.fail(`${target} has ${classes} classes, and a prediction is the share of one. Name the positive class.`);
  return classes;
}

export const treeBinning = defineOperator({
  name: "TreeBinning",
  summary: "Cuts where a decision tree on the column alone splits to predict the target.",
  notes: `The tree is CART, by squared error or Gini impurity, and each leaf is a bin. Of depths that score alike, the least wins.

The output \`prediction\` is the mean label in the bin, or the share of the positive class. A warm-up row gets it from a
tree grown without its fold, one of five. The other outputs name bins, which must be the same for all rows.`,
  learns: "sample",
  options,
  validate: (given) => checkTreeSearch(given) ?? checkWriting(given),
  supervision: ({ task, output }) => ({ as: TASKS[task], heldOut: output === "prediction" }),
  example: {
    params: { target: "claims", maxDepth: 1, output: "interval" },
    input: ["age,claims", "18,9", "22,8", "30,2", "50,1"],
    output: ["age,claims", '"[18, 26]",9', '"[18, 26]",8', '"(26, 50]",2', '"(26, 50]",1'],
  },
  create(step, given) {
    const { output } = given;
    const classes = classCount(step, given);
    const search = treeSearch(step, given, classes);
    return binBySample(step, given, {
      labelled: true,
      cut({ values, labels }) {
        const limits = search({ columns: [values], target: labels, classes });
        const tree = fitTree([values], labels, { classes, ...limits });
        const predict = (x: number): number => {
          const leaf = treeLeaf(tree, [x]);
          return classes === 0 ? leafPrediction(tree, leaf) : leafShare(tree, leaf, 1);
        };
        return { inner: treeThresholds(tree), predict: output === "prediction" ? predict : undefined };
      },
    });
  },
});
