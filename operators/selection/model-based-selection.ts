import * as z from "zod";
import { count, defineOperator, type Options, sampleOptions, targetOptions } from "../../src/core/contract/index.js";
import type { Dataset } from "../../src/models/dataset.js";
import { fitLogistic } from "../../src/models/linear/logistic.js";
import { fitStandardization, standardizeColumns } from "../../src/models/standardize.js";
import { filledFor } from "../../src/models/validation/estimators.js";
import { Quantiles } from "../../src/stats/quantiles/quantiles.js";
import { TASKS, taskOption } from "../regression/task.js";
import { estimatorOption, modelSupervision, withEstimator } from "./modelling.js";
import { bestFirst, keepBest, keepFrom } from "./ranking.js";
import { selectBySample } from "./sampled.js";
import { numberSelection, type Verdict } from "./selector.js";

const methodOptions = {
  method: z
    .enum(["select_from_model", "rfe"])
    .default("select_from_model")
    .describe("Fit once and keep the important columns, or drop the least important and fit again."),
  threshold: z
    .union([z.enum(["mean", "median"]), z.number()])
    .default("mean")
    .describe("For select_from_model: the importance that a column must reach."),
  maxFeatures: count.optional().describe("For select_from_model: the most columns to keep."),
  nFeatures: count.optional().describe("For rfe: how many columns to keep. Default: half."),
  step: count.default(1).describe("For rfe: how many columns to drop after each fit."),
};

type MethodOptions = Options<typeof methodOptions>;

/** Each column's importance in a model of them all. */
type Weighing = (data: Dataset) => number[];

/** The length of each column's coefficients over the classes. Elimination ranks by this, and not by their sum. */
function coefficientLengths({ columns, target, classes }: Dataset): number[] {
  const { logits } = fitLogistic(standardizeColumns(fitStandardization(columns), columns), target, { classes });
  return columns.map((_, j) => Math.hypot(...logits.map(({ coefficients }) => coefficients[j])));
}

function selectFromModel(weigh: Weighing, data: Dataset, { threshold, maxFeatures }: MethodOptions): Verdict {
  const scores = weigh(data);
  const least = threshold === "median" ? Quantiles.of(scores).quantile(0.5) : threshold;
  const important = keepFrom(scores, least === "mean" ? undefined : least);
  const best = keepBest(scores, maxFeatures ?? scores.length);
  return { ...important, keeps: (column) => important.keeps(column) && best.keeps(column) };
}

/** Guyon, Weston, Barnhill and Vapnik (2002). */
function eliminate(weigh: Weighing, data: Dataset, { nFeatures, step }: MethodOptions): Verdict {
  const wanted = nFeatures ?? Math.max(1, Math.floor(data.columns.length / 2));
  const scores = data.columns.map(() => 0);
  for (let left = [...scores.keys()]; ; ) {
    const importances = weigh({ ...data, columns: left.map((i) => data.columns[i]) });
    for (const [place, column] of left.entries()) scores[column] = importances[place];
    if (left.length <= wanted) return { scores, keeps: (column) => left.includes(column) };
    const places = bestFirst(importances).slice(0, Math.max(wanted, left.length - step));
    left = left.filter((_, place) => places.includes(place));
  }
}

export const modelBasedSelection = defineOperator({
  name: "ModelBasedSelection",
  summary: "Keeps the columns that matter most to a model of them all.",
  notes:
    "Importance is the size of a coefficient on standardised columns, or a share of the trees' fall in impurity. " +
    "Three or more classes have a coefficient each: `select_from_model` adds their sizes, and `rfe` their squares. " +
    "For `k_neighbors`, and an estimator of your own that has no `importances`, it is the score lost by shuffling " +
    "the column. With `rfe`, a column's score is from the last fit that it was in. Any model but `gradient_boosting` " +
    "sees a gap as the column's mean.",
  learns: "once",
  options: {
    ...numberSelection,
    ...targetOptions,
    ...taskOption,
    ...estimatorOption,
    ...methodOptions,
    ...sampleOptions(),
  },
  validate({ method, threshold, maxFeatures, nFeatures, step }) {
    if (method === "rfe" && (maxFeatures !== undefined || threshold !== "mean"))
      return "threshold and maxFeatures are for the method select_from_model. With rfe, use nFeatures.";
    if (method !== "rfe" && (nFeatures !== undefined || step !== 1))
      return "nFeatures and step are for the method rfe. Set that too, or use maxFeatures.";
    return undefined;
  },
  supervision: (options) => (options.task === "auto" ? modelSupervision(options) : { as: TASKS[options.task] }),
  example: {
    params: { target: "late" },
    input: ["rain,gate,late", "0,4,0", "9,4,1", "1,7,0", "8,7,1", "2,1,0", "7,1,1"],
    output: ["rain,late", "0,0", "9,1", "1,0", "8,1", "2,0", "7,1"],
  },
  create(step, options) {
    const select = options.method === "rfe" ? eliminate : selectFromModel;
    const isLogistic = options.estimator === "auto" || options.estimator === "logistic_regression";
    return selectBySample(step, options, {
      columns: step.numbers(),
      labelled: true,
      decide: (data) =>
        withEstimator(step, options.estimator, (estimator) => {
          const byLength = select === eliminate && isLogistic && data.classes > 2;
          const weigh: Weighing = byLength ? coefficientLengths : (part) => [...estimator.fit(part).importances()];
          return select(weigh, filledFor(estimator, data), options);
        }),
    });
  },
});
