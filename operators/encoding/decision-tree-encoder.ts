import {
  type ColumnType,
  count,
  defineOperator,
  is,
  type Options,
  perColumn,
  quote,
  sampleOptions,
  suffixOption,
  targetOptions,
} from "../../src/core/contract/index.js";
import { fitTree } from "../../src/models/trees/cart.js";
import { predictTree } from "../../src/models/trees/tree.js";
import type { TreeLimits } from "../../src/models/trees/tuning.js";
import { sum } from "../../src/models/vectors.js";
import { ItemReservoir } from "../../src/stats/sampling/reservoir.js";
import { checkTreeSearch, scoresClasses, treeSearch, treeSearchOptions } from "../regression/tree-search.js";
import { countCategories, DESCRIBED, encoderOptions, onUnknown } from "./categories.js";
import { Codebook, orderOption } from "./codebook.js";

const options = {
  ...encoderOptions,
  ...targetOptions,
  ...suffixOption,
  maxDepth: count.optional().describe("The tree's depth. Default: the best of 1 to 4 in cross-validation."),
  ...treeSearchOptions,
  scoring: treeSearchOptions.scoring.describe("What the tree is chosen by. Default: mse."),
  ...orderOption,
  ...sampleOptions(),
};

type Labelled = [category: string, label: number];

interface Encoding {
  /** Null where it has no limit. */
  readonly depth: number | null;
  readonly predictions: Map<string, number>;
}

function fitEncoding(
  rows: readonly Labelled[],
  type: ColumnType,
  { order }: Options<typeof options>,
  search: (codes: Float64Array[], labels: Float64Array) => TreeLimits,
): Encoding {
  if (rows.length === 0) return { depth: 0, predictions: new Map() };
  const book = new Codebook(rows.length);
  for (const [category, label] of rows) book.add(category, label);
  book.settle(order, type);
  const codes = [Float64Array.from(rows, ([category]) => book.code(category) ?? 0)];
  const labels = labelsOf(rows);
  const limits = search(codes, labels);
  const tree = fitTree(codes, labels, limits);
  return {
    depth: Number.isFinite(limits.maxDepth) ? limits.maxDepth : null,
    predictions: new Map(book.categories.map((category, code) => [category, predictTree(tree, [code])])),
  };
}

function labelsOf(rows: readonly Labelled[]): Float64Array {
  return Float64Array.from(rows, ([, label]) => label);
}

export const decisionTreeEncoder = defineOperator({
  name: "DecisionTreeEncoder",
  summary: "Replaces a category by what a regression tree predicts from its ordinal code.",
  notes: `The sample's categories are numbered in \`order\`, and a tree on that number pools neighbours with like labels. A category
that the sample lacks gets the mean label. Two classes count as 0 and 1.

Each warm-up row is encoded by a tree that was grown without its fold, one of five, and a later row by one grown on earlier rows.`,
  learns: "sample",
  options,
  validate: checkTreeSearch,
  supervision: () => ({ as: "auto", heldOut: true }),
  example: {
    params: { target: "price", maxDepth: 1 },
    input: ["city,price", "Bern,90", "Bern,100", "Lima,110", "Oslo,20", "Oslo,30"],
    output: ["city,price", "105,90", "100,100", "60,110", "30,20", "20,30"],
  },
  create: (step, given) =>
    perColumn(step.categories(), (column) => {
      const { name, classes = [] } = step.target;
      if (classes.length > 2)
        step.fail(
          `the target ${quote(name)} has ${classes.length} classes. Name the positive one, or use TargetEncoder.`,
        );
      // On labels of 0 and 1, squared error and Gini impurity grow the same tree.
      const scored = scoresClasses(given) ? classes.length : 0;
      const limitsFor = treeSearch(step, given, scored);
      const search = (columns: Float64Array[], target: Float64Array): TreeLimits =>
        limitsFor({ columns, target, classes: scored });
      const { counts, learn } = countCategories(step, { ...column, name: `counts ${column.name}` }, given);
      const sample = step.learnt(
        `sample ${column.name}`,
        new ItemReservoir<Labelled>(given.sampleSize, step.seed, is.tuple(is.text, is.finite)),
      );
      const unknown = onUnknown(step, column, given, () => counts.categories());
      const encoding = step.fitted(
        column.name,
        () => {
          const rows = sample.items();
          const tracked = rows.filter(([category]) => counts.get(category) > 0);
          return { prior: sum(labelsOf(rows)) / rows.length, ...fitEncoding(tracked, column.type, given, search) };
        },
        is.record({ prior: is.derived, predictions: is.map(is.text, is.derived) }),
      );
      return {
        learn(row) {
          const category = column.values[row];
          if (category !== undefined) sample.add([category, step.target.at(row)]);
          learn(row);
        },
        bind(out) {
          const result = out.replace(column);
          return (row) => {
            const category = column.values[row];
            if (category === undefined) return result.set(row, undefined);
            const prediction = encoding.value.predictions.get(category);
            if (prediction === undefined && counts.get(category) === 0 && !step.isWarmup(row)) unknown(row);
            result.set(row, prediction ?? encoding.value.prior);
          };
        },
        describe() {
          const { depth, prior, predictions } = encoding.value;
          const mapping = Object.fromEntries([...predictions].slice(0, DESCRIBED));
          return { categories: predictions.size, depth, prior, mapping };
        },
      };
    }),
});
