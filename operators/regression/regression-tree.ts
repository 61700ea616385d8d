import * as z from "zod";
import {
  columnName,
  count,
  defineOperator,
  fittedModel,
  keepOriginal,
  numberColumns,
  RowVector,
  sampleOptions,
  sampleRows,
  targetOptions,
  weightColumn,
} from "../../src/core/contract/index.js";
import { fitTree } from "../../src/models/trees/cart.js";
import { isTree, predictTree, treeLeaf } from "../../src/models/trees/tree.js";
import { describeTree } from "../../src/models/trees/tree-text.js";

export const treeOptions = {
  maxDepth: count.default(3).describe("The most splits on the way to a leaf."),
  minSamplesLeaf: count.default(1).describe("The fewest rows in a leaf."),
  output: z.enum(["prediction", "leaf"]).default("prediction").describe("Give the leaf's mean, or its number."),
};

export const TREE_OUTPUTS = { prediction: predictTree, leaf: treeLeaf };

export const regressionTree = defineOperator({
  name: "RegressionTree",
  summary: "Predicts a numeric target with a decision tree.",
  notes:
    "Appends `{target}_predicted`: the weighted mean of the row's leaf, or the leaf's number, counted from 0 at the " +
    "left. Each split (CART) removes as much squared error as it can. A row with a gap in its columns gets a gap. " +
    "A row whose weight is 0 or missing is not learnt from, and a negative weight is a bad row. Leaf numbers change " +
    "when the tree is fitted again: freeze the pipeline to keep them.\n\n" +
    "A warm-up row is predicted by a tree that was grown without its fold, one of five.",
  learns: "sample",
  options: {
    ...numberColumns,
    ...targetOptions,
    ...treeOptions,
    weight: columnName.optional().describe("The column of each row's weight. Only fitting needs it."),
    ...keepOriginal,
    ...sampleOptions(),
  },
  supervision: ({ output }) => ({ as: "number", heldOut: output === "prediction" }),
  example: {
    params: { target: "price", maxDepth: 1 },
    input: ["rooms,price", "1,100", "2,120", "3,140", "4,300", "5,340"],
    output: ["rooms,price,price_predicted", "1,100,130", "2,120,120", "3,140,110", "4,300,120", "5,340,300"],
  },
  create(step, { maxDepth, minSamplesLeaf, output, weight: weightName, sampleSize }) {
    const columns = step.numbers(step.choose("number", [weightName]));
    const weights = weightName === undefined ? [] : [weightColumn(step, weightName)];
    const sample = sampleRows(step, "sample", [...columns, ...weights], { sampleSize, labelled: true });
    const tree = fittedModel(
      step,
      () => {
        const { columns: all, target } = sample.data();
        return fitTree(all.slice(0, columns.length), target, {
          maxDepth,
          minSamplesLeaf,
          weights: all[columns.length],
        });
      },
      isTree(columns.length),
    );
    return {
      learn: sample.learn,
      bind(out) {
        const predicted = out.append(`${step.target.name}_predicted`);
        const vector = new RowVector(columns);
        const predict = TREE_OUTPUTS[output];
        return (row) => predicted.set(row, vector.read(row) ? predict(tree.value, vector.values) : undefined);
      },
      labelParameters: output === "leaf" ? () => tree.value.leafRows.length : undefined,
      describe: () =>
        describeTree(
          tree.value,
          columns.map(({ name }) => name),
        ),
    };
  },
});
