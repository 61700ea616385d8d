import * as z from "zod";
import { estimatorOption, scoringOptions } from "../../operators/selection/modelling.js";
import { columnName, columnNames, count, duration } from "../core/contract/options.js";
import { PipelineError, quote } from "../core/errors.js";
import { parseOptions } from "../core/spec/parse-options.js";
import { settingsSchema } from "../core/spec/settings.js";
import type { EstimatorName } from "../models/validation/estimators.js";
import { SCORINGS } from "../models/validation/metrics.js";

/** A score of your own. Classes are numbers from 0, in sorted order, and `probabilities` has one list a class. */
export type ScoreFunction = (
  target: Float64Array,
  predicted: Float64Array,
  probabilities: readonly Float64Array[] | undefined,
) => number;

/** Folds of your own. It is given the sample's rows, flat and in the input's order, and returns places among them. */
export type Splitter = (
  rows: Record<string, unknown>[],
) => Iterable<{ readonly train: ArrayLike<number>; readonly test: ArrayLike<number> }>;

const { target, key, time, seed, onError, types, nullValues, dateFormat } = settingsSchema.shape;
const FOLDS = 3;
const { scoring, cv } = scoringOptions(FOLDS);

/** The options that are also flags of the command. */
export const autoFlags = {
  target: target.describe("The label column. Without one, the pipeline is the defaults for the columns' types."),
  ...estimatorOption,
  scoring,
  direction: z
    .enum(["maximize", "minimize"])
    .default("maximize")
    .describe("Which way the score should go. Every built-in score is better when higher."),
  cv: cv.describe("How many folds: shuffled and stratified for classes, or with time in its order."),
  group: columnName.optional().describe("Keep rows with the same value in this column in one fold. It is no feature."),
  foldColumn: columnName
    .optional()
    .describe("Folds of your own: each value in this column is one. A row with a gap is only trained on."),
  time: time.describe("The column that holds each row's time. Every fold then trains on rows before those it tests."),
  key: key.describe("The columns that say whose row it is. With time, windows over each key's history are tried."),
  labelWindows: z
    .boolean()
    .default(true)
    .describe("Whether windows over a key's earlier labels are tried. Turn it off where labels are known only later."),
  exclude: columnNames.optional().describe("Columns to drop, such as those that are known only after the label."),
  timeBudget: duration
    .default("50s")
    .describe("Stop with the best pipeline so far after this long, such as 30s or 5m."),
  sampleSize: count
    .optional()
    .describe(
      "The most rows to search on. Default: 5,000; 10,000 for gradient_boosting, 2,000 for k_neighbors and 1,000 for random_forest.",
    ),
  seed,
  onError,
  types,
  nullValues,
  dateFormat,
};

export const autoSchema = z.object({
  ...autoFlags,
  scoring: z.union([z.enum(SCORINGS), z.custom<ScoreFunction>((value) => typeof value === "function")]).optional(),
  cv: z.union([cv.unwrap(), z.custom<Splitter>((value) => typeof value === "function")]).default(FOLDS),
});

export type Options = z.output<typeof autoSchema>;

/** Each option, and one that it does nothing without. */
const NEEDS = [
  ...["estimator", "scoring", "direction", "cv", "foldColumn", "time", "key"].map((name) => [name, "target"] as const),
  ["key", "time"],
  ["labelWindows", "key"],
] as const;
const NEEDED = { target: "a label column", time: "a time column", key: "a key column" };

export function parseAutoOptions(given: Record<string, unknown>): Options {
  const options = parseOptions(autoSchema, given, "");
  for (const [name, needed] of NEEDS) {
    if (given[name] !== undefined && options[needed] === undefined)
      throw new PipelineError(`option ${quote(name)} needs ${NEEDED[needed]}. Name one with ${needed} (--${needed}).`);
  }
  const { group, foldColumn, time, cv } = options;
  const rivals = [
    ["group", "time", group && time],
    ["group", "foldColumn", group && foldColumn],
    ["cv", "foldColumn", given.cv && foldColumn],
    ["cv", "group", typeof cv === "function" && group],
  ] as const;
  for (const [one, other, areBothGiven] of rivals) {
    if (areBothGiven)
      throw new PipelineError(`options ${quote(one)} and ${quote(other)} both say what the folds are. Leave one out.`);
  }
  return options;
}

/** The estimators that take longer to fit get fewer rows. */
const SAMPLE_SIZES: Partial<Record<EstimatorName, number>> = {
  random_forest: 1000,
  k_neighbors: 2000,
  gradient_boosting: 10_000,
};

export function sampleSizeOf({ sampleSize, estimator }: Options): number {
  return sampleSize ?? (typeof estimator === "string" ? SAMPLE_SIZES[estimator] : undefined) ?? 5000;
}
