import * as z from "zod";
import { defineOperator } from "../../src/core/contract/index.js";
import { Moments } from "../../src/stats/moments/moments.js";
import { actionOptions, around, boundColumns, checkAction, summaryOptions } from "./actions.js";

export const zScoreOutliers = defineOperator({
  name: "ZScoreOutliers",
  summary: "Finds the values that lie many standard deviations from the mean.",
  notes: `The flag is \`{column}_outlier\`, and the deviation is the population's. Outliers are learnt from too, and widen the
bounds: where they are gross, MADOutliers does better.`,
  learns: "sketch",
  options: {
    ...actionOptions("flag"),
    threshold: z.number().positive().default(3).describe("How many standard deviations the bounds lie from the mean."),
    ...summaryOptions,
  },
  validate: checkAction,
  example: {
    params: { threshold: 1.5, action: "cap" },
    input: ["load", "2", "4", "4", "4", "5", "5", "7", "9"],
    output: ["load", "2", "4", "4", "4", "5", "5", "7", "8"],
  },
  create: (step, options) =>
    boundColumns(step, options, {
      summary: () => new Moments(options.halfLife),
      fit: ({ mean, spread }) => around(mean, options.threshold * spread),
      refresh: "row",
    }),
});
