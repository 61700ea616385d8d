import * as z from "zod";
import { estimatorOption, scoringOptions } from "../../operators/selection/modelling.js";
import { columnName, columnNames, count, duration } from "../core/contract/options.js";
import { PipelineError, quote } from "../core/errors.js";
import { parseOptions } from "../core/spec/parse-options.js";
import { settingsSchema } from "../core/spec/settings.js";
import { SCORINGS } from "../models/validation/metrics.js";

/** A score of your own. Classes are numbers from 0, in sorted order, and `probabilities` has one list a class. */
export type ScoreFunction = (
  target: Float64Array,
  predicted: Float64Array,
  probabilities: readonly Float64Array[] | undefined,
) => number;

const { target, seed, onError, types, nullValues, dateFormat } = settingsSchema.shape;
const { scoring, cv } = scoringOptions(3);

/** The options that are also flags of the command. */
export const autoFlags = {
  target: target.describe("The label column. Without one, the pipeline is the defaults for the columns' types."),
  ...estimatorOption,
  scoring,
  direction: z
    .enum(["maximize", "minimize"])
    .default("maximize")
    .describe("Which way the score should go. Every built-in score is better when higher."),
  cv: cv.describe("How many folds: shuffled, and stratified for classes."),
  group: columnName.optional().describe("Keep rows with the same value in this column in one fold. It is no feature."),
  exclude: columnNames.optional().describe("Columns to drop, such as those that are known only after the label."),
  timeBudget: duration
    .default("50s")
    .describe("Stop with the best pipeline so far after this long, such as 30s or 5m."),
  sampleSize: count
    .optional()
    .describe("The most rows to search on. Default: 5,000; 2,000 for k_neighbors and 1,000 for random_forest."),
  seed,
  onError,
  types,
  nullValues,
  dateFormat,
};

export const autoSchema = z.object({
  ...autoFlags,
  scoring: z.union([z.enum(SCORINGS), z.custom<ScoreFunction>((value) => typeof value === "function")]).optional(),
});

export type Options = z.output<typeof autoSchema>;

export function parseAutoOptions(given: Record<string, unknown>): Options {
  const options = parseOptions(autoSchema, given, "");
  const idle = ["estimator", "scoring", "direction", "cv"].find((name) => given[name] !== undefined);
  if (options.target === undefined && idle !== undefined)
    throw new PipelineError(`option ${quote(idle)} needs a label column. Name one with target (--target).`);
  return options;
}

/** The estimators that take longer to fit get fewer rows. */
export function sampleSizeOf({ sampleSize, estimator }: Options): number {
  return sampleSize ?? (estimator === "random_forest" ? 1000 : estimator === "k_neighbors" ? 2000 : 5000);
}
