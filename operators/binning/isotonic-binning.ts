import * as z from "zod";
import { count, defineOperator, targetOptions } from "../../src/core/contract/index.js";
import { joinNeighbors } from "../../src/models/clustering/join-neighbors.js";
import { isotonicLevels, pool, poolingError } from "../../src/models/linear/isotonic.js";
import { between, binBySample } from "./bins.js";
import { checkWriting, maxBinsOption, sampledBinOptions } from "./options.js";

export const isotonicBinning = defineOperator({
  name: "IsotonicBinning",
  summary: "Cuts into bins over which the mean of the target only rises, or only falls.",
  notes: `The bins start as the steps of an isotonic regression. Neighbours are then joined where that adds the least squared
error: first to be rid of bins under \`minSamplesPerBin\`, then to come down to \`maxBins\`. Each edge is halfway between
the values on its two sides. Two classes count as 0 and 1. A target that runs the other way gives one bin.`,
  learns: "sample",
  options: {
    ...sampledBinOptions,
    ...targetOptions,
    ...maxBinsOption,
    minSamplesPerBin: count.default(5).describe("The fewest sample rows in a bin."),
    increasing: z.boolean().default(true).describe("Whether the target rises with the column, or falls."),
  },
  validate: checkWriting,
  supervision: () => ({ as: "number" }),
  example: {
    params: { target: "risk", minSamplesPerBin: 1, suffix: "_bin" },
    input: ["debt,risk", "10,1", "20,5", "30,3", "40,9"],
    output: ["debt,risk,debt_bin", "10,1,0", "20,5,1", "30,3,1", "40,9,2"],
  },
  create: (step, options) =>
    binBySample(step, options, {
      labelled: true,
      cut({ values, labels }) {
        const levels = joinNeighbors(isotonicLevels(values, options.increasing ? labels : labels.map((y) => -y)), {
          cost: poolingError,
          join: pool,
          isTooSmall: ({ rows }) => rows < options.minSamplesPerBin,
          proceed: (_, bins) => bins > options.maxBins,
        });
        return { inner: between(levels.map(({ low, high }) => [low, high])) };
      },
    }),
});
