import * as z from "zod";
import {
  columnName,
  count,
  defineOperator,
  fittedModel,
  is,
  keepOriginal,
  type NumberColumn,
  numberColumns,
  type RowFunction,
  type StepContext,
  sampleOptions,
  sampleRows,
  targetOptions,
  weightColumn,
} from "../../src/core/contract/index.js";
import {
  fitCategoryTree,
  isCategoryTree,
  type MixedColumn,
  vectorReader,
} from "../../src/models/trees/category-tree.js";
import { predictTree, treeLeaf } from "../../src/models/trees/tree.js";
import { describeTree, pathText, ruleText } from "../../src/models/trees/tree-text.js";
import { ItemReservoir } from "../../src/stats/sampling/reservoir.js";
import { categoricalOption, MixedColumns } from "./mixed-columns.js";

export const treeOptions = {
  maxDepth: count.default(3).describe("The most splits on the way to a leaf."),
  minSamplesLeaf: count.default(1).describe("The fewest rows in a leaf."),
  output: z.enum(["prediction", "leaf"]).default("prediction").describe("Give the leaf's mean, or its number."),
};

export const TREE_OUTPUTS = { prediction: predictTree, leaf: treeLeaf };

interface MixedSample {
  readonly learn: RowFunction;
  data(): { columns: MixedColumn[]; target: Float64Array };
}

/** A sample of the rows that have no gap, with the weights as a last column. Numbers alone are kept more compactly. */
function sampleOf(step: StepContext, mixed: MixedColumns, weights: NumberColumn[], sampleSize: number): MixedSample {
  const all = [...mixed.columns, ...weights];
  const isNumeric = (column: (typeof all)[number]): column is NumberColumn => column.values instanceof Float64Array;
  if (all.every(isNumeric)) return sampleRows(step, "sample", all, { sampleSize, labelled: true });
  const form = is.tuple(...all.map((column) => (isNumeric(column) ? is.finite : is.text)), is.finite);
  const sample = step.learnt("sample", new ItemReservoir<(number | string)[]>(sampleSize, step.seed, form));
  return {
    learn(row) {
      const weight = weights.map(({ values }) => values[row]);
      if (mixed.read(row) && !weight.some(Number.isNaN)) sample.add([...mixed.cells, ...weight, step.target.at(row)]);
    },
    data() {
      const rows = sample.items();
      const numbers = (i: number): Float64Array => Float64Array.from(rows, (cells) => Number(cells[i]));
      const columns = all.map((column, i) => (isNumeric(column) ? numbers(i) : rows.map((cells) => String(cells[i]))));
      return { columns, target: numbers(all.length) };
    },
  };
}

export const regressionTree = defineOperator({
  name: "RegressionTree",
  summary: "Predicts a numeric target with a decision tree.",
  notes:
    "Appends `{target}_predicted`: the weighted mean of the row's leaf, or the leaf's number, counted from 0 at the " +
    "left. Each split (CART) removes as much squared error as it can. A row with a gap in its columns gets a gap. " +
    "A row whose weight is 0 or missing is not learnt from, and a negative weight is a bad row. Leaf numbers change " +
    "when the tree is fitted again: freeze the pipeline to keep them.\n\n" +
    "A `categorical` column is split into the best two sets of its categories. One that a split has not seen goes " +
    "with the greater weight of rows.\n\n" +
    "A warm-up row is predicted by a tree that was grown without its fold, one of five.",
  learns: "sample",
  options: {
    ...numberColumns,
    ...categoricalOption,
    ...targetOptions,
    ...treeOptions,
    weight: columnName.optional().describe("The column of each row's weight. Only fitting needs it."),
    explain: z
      .boolean()
      .default(false)
      .describe("Also append {target}_path, the conditions that led to the row's leaf."),
    ...keepOriginal,
    ...sampleOptions(),
  },
  supervision: ({ output }) => ({ as: "number", heldOut: output === "prediction" }),
  example: {
    params: { target: "price", maxDepth: 1 },
    input: ["rooms,price", "1,100", "2,120", "3,140", "4,300", "5,340"],
    output: ["rooms,price,price_predicted", "1,100,130", "2,120,120", "3,140,110", "4,300,120", "5,340,300"],
  },
  create(step, options) {
    const { maxDepth, minSamplesLeaf, output, weight, categorical = [] } = options;
    const mixed = new MixedColumns(
      step,
      step.choose("number", [weight]),
      categorical.map((name) => step.column(name)),
    );
    const { columns, cells, names } = mixed;
    const sample = sampleOf(step, mixed, weight === undefined ? [] : [weightColumn(step, weight)], options.sampleSize);
    const tree = fittedModel(
      step,
      () => {
        const { columns: all, target } = sample.data();
        const weights = all[columns.length] as Float64Array | undefined;
        return fitCategoryTree(all.slice(0, columns.length), target, { maxDepth, minSamplesLeaf, weights });
      },
      isCategoryTree(columns.length),
    );
    return {
      learn: sample.learn,
      bind(out) {
        const predicted = out.append(`${step.target.name}_predicted`, { from: columns });
        const paths = options.explain
          ? out.append(`${step.target.name}_path`, { type: "text", from: columns })
          : undefined;
        const predict = TREE_OUTPUTS[output];
        let [current, vectorOf] = [tree.value, vectorReader(tree.value, columns.length)];
        return (row) => {
          if (current !== tree.value) [current, vectorOf] = [tree.value, vectorReader(tree.value, columns.length)];
          const vector = mixed.read(row) ? vectorOf(cells) : undefined;
          predicted.set(row, vector && predict(current, vector));
          paths?.set(row, vector && ruleText(pathText(current, vector, names)));
        };
      },
      labelParameters: output === "leaf" ? () => tree.value.leafRows.length : undefined,
      describe: () => describeTree(tree.value, names),
    };
  },
});
