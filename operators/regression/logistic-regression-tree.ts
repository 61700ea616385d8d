import * as z from "zod";
import {
  columnOptions,
  count,
  defineOperator,
  fittedModel,
  is,
  keepOriginal,
  listOf,
  type Options,
  sampleOptions,
  targetOptions,
  toValue,
} from "../../src/core/contract/index.js";
import { sigmoid } from "../../src/models/linear/logistic.js";
import { DISCRETE_BINS, MOST_CATEGORIES } from "../../src/models/logistic-tree/features.js";
import { fitLogisticTree, PATIENCE } from "../../src/models/logistic-tree/fit.js";
import {
  coefficientCount,
  describeSegments,
  isLogisticTree,
  SegmentScorer,
} from "../../src/models/logistic-tree/model.js";
import { ItemReservoir } from "../../src/stats/sampling/reservoir.js";
import { categoricalOption, MixedColumns } from "./mixed-columns.js";

/** A split is the best of very many, and so fits noise as well as several coefficients would. */
const PARAMETERS_A_SPLIT = 8;

export const logisticTreeOptions = {
  classNum: count.max(1000).default(10).describe("How many segments to start from. Some die out."),
  maxIter: count.default(100).describe("The rounds in a run."),
  burnIn: z.int().min(0).default(30).describe("The rounds that give no candidate. The last round always gives one."),
  nbInit: count.default(1).describe("How many runs, each from its own random start."),
  treeDepth: count.default(10).describe("The most levels in the tree."),
  minSamplesLeaf: count.optional().describe("The fewest rows in a leaf. Default: 5% of them, and two a coefficient."),
  minImpurityDecrease: z.number().min(0).default(0).describe("The least fall in Gini impurity that is worth a split."),
  criterion: z.enum(["bic", "aic", "gini"]).default("bic").describe("What picks the best candidate."),
  validation: z.boolean().default(false).describe("Hold rows out, and pick the candidate on those."),
  test: z.boolean().default(false).describe("Hold rows out, only to report the criterion on them."),
  ratios: listOf(z.number().gt(0).lt(1))
    .optional()
    .describe("The share of rows to train on (0.7); with validation and test, also that to validate on (0.6,0.2)."),
  earlyStopping: z.boolean().default(false).describe(`End a run when ${PATIENCE} candidates in a row are no better.`),
  tol: z.number().min(0).default(0.005).describe("The share by which the criterion must improve to count as better."),
  discretization: z
    .boolean()
    .default(false)
    .describe(`The regressions read each number as one of ${DISCRETE_BINS} equal-frequency bins.`),
  dataTreatment: z
    .boolean()
    .default(false)
    .describe("In the end, each segment bins the numbers and merges the categories by its own labels."),
  optimalSize: z.boolean().default(false).describe("Prune the tree to the size that does best on the validation rows."),
  leavesAsSegment: z.boolean().default(false).describe("Give every leaf a regression of its own."),
  algo: z.enum(["sem", "em"]).default("sem").describe("Draw each row's next segment, or take the likeliest."),
};

export function validateLogisticTree(options: Options<typeof logisticTreeOptions>): string | undefined {
  const { ratios, validation, test } = options;
  const held = Number(validation) + Number(test);
  if (options.optimalSize && !validation) return "optimalSize is found on the validation rows. Set validation too.";
  if (ratios === undefined) return undefined;
  if (held === 0) return "ratios has no effect without validation or test.";
  if (ratios.length !== held) return `ratios needs ${held === 1 ? "one share" : "two shares"} here.`;
  return ratios[0] + (ratios[1] ?? 0) < 1 ? undefined : "the ratios must add up to less than 1.";
}

export const logisticRegressionTree = defineOperator({
  name: "LogisticRegressionTree",
  summary: "Predicts two classes with a tree of segments, each of which has its own logistic regression.",
  notes:
    "Appends `{target}_predicted`, `{target}_segment` (from 0) and `{target}_probability`, that of the positive " +
    "class. Stochastic EM looks for the segments: each round fits a regression to every segment and a tree that tells " +
    "them apart, then moves rows to the segments that suit their leaf and their label. The best round's model is " +
    "then refined: thresholds move and segments merge while that improves the criterion. A run can end in a poor " +
    "optimum, above all on few rows; raise `nbInit` to try more starts. Segment numbers change when the model is " +
    "fitted again. `dataTreatment` starts from up to 20 bins of equal frequency, or from the categories in order of " +
    "their share of positives, and joins neighbours that a chi-square test cannot tell apart.\n\n" +
    `The ${MOST_CATEGORIES} commonest categories of a column are told apart; the regressions take any other for the ` +
    "commonest. A row with a gap in its columns gets gaps.",
  learns: "sample",
  options: {
    ...columnOptions("the numeric ones"),
    ...categoricalOption,
    ...targetOptions,
    ...logisticTreeOptions,
    ...keepOriginal,
    ...sampleOptions(),
  },
  validate: validateLogisticTree,
  supervision: () => ({ as: "two_classes" }),
  onlyWith: { tol: { earlyStopping: ["true"] } },
  example: {
    params: { target: "paid", classNum: 2, maxIter: 10, burnIn: 5 },
    input: ["debts,paid", "0,yes", "0,yes", "0,no", "1,no", "1,no", "1,yes", "1,no"],
    output: [
      "debts,paid,paid_predicted,paid_segment,paid_probability",
      ...["0,yes,yes,0,0.667", "0,yes,yes,0,0.667", "0,no,yes,0,0.667"],
      ...["1,no,no,0,0.25", "1,no,no,0,0.25", "1,yes,no,0,0.25", "1,no,no,0,0.25"],
    ],
  },
  create(step, options) {
    const { target } = step;
    const mixed = new MixedColumns(
      step,
      step.choose("number"),
      (options.categorical ?? []).map((name) => step.column(name)),
    );
    const { columns, cells, names } = mixed;
    const sample = step.learnt(
      "sample",
      new ItemReservoir<(number | string)[]>(options.sampleSize, step.seed, is.list(is.present, columns.length + 1)),
    );
    const model = fittedModel(
      step,
      () => {
        const items = sample.items();
        const labels = Float64Array.from(items, (item) => Number(item[0]));
        return fitLogisticTree({ rows: items.map((item) => item.slice(1)), labels }, options, step.seed);
      },
      isLogisticTree(columns.length),
    );
    return {
      learn(row) {
        if (mixed.read(row)) sample.add([target.at(row), ...cells]);
      },
      bind(out) {
        const classes = (target.classes ?? []).map((label) => toValue(label, step.column(target.name)));
        const predicted = out.append(`${target.name}_predicted`, { type: target.type, from: columns });
        const segments = out.append(`${target.name}_segment`, { from: columns }).whole();
        const probabilities = out.append(`${target.name}_probability`, { from: columns });
        let scorer = new SegmentScorer(model.value);
        return (row) => {
          if (scorer.model !== model.value) scorer = new SegmentScorer(model.value);
          const segment = mixed.read(row) ? scorer.segment(cells) : undefined;
          const probability = segment === undefined ? Number.NaN : sigmoid(scorer.logOdds(cells, segment));
          predicted.set(row, segment === undefined ? undefined : classes[Number(probability > 0.5)]);
          segments.set(row, segment);
          probabilities.set(row, probability);
        };
      },
      labelParameters() {
        return coefficientCount(model.value) + PARAMETERS_A_SPLIT * model.value.tree.column.length;
      },
      describe() {
        const segments = describeSegments(model.value, names);
        const rules = segments.flatMap((segment, i) => segment.rules.map((rule) => `${rule} -> segment ${i}`));
        return { rules, segments, criterion: options.criterion, scores: model.value.scores };
      },
    };
  },
});
