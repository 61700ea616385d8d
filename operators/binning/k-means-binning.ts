import { defineOperator } from "../../src/core/contract/index.js";
import { optimalCenters } from "../../src/models/clustering/optimal-k-means.js";
import { between, binBySample } from "./bins.js";
import { checkCounted, nBinsOption, sampledBinOptions } from "./options.js";

export const kMeansBinning = defineOperator({
  name: "KMeansBinning",
  summary: "Cuts midway between the centres of k-means clusters.",
  notes: `The clustering is the exact optimum, so \`seed\` only draws the sample. A column with fewer than \`nBins\`
different values gets a bin for each.`,
  learns: "sample",
  options: { ...sampledBinOptions, ...nBinsOption },
  validate: checkCounted,
  example: {
    params: { nBins: 3, output: "interval" },
    input: ["price", "1", "3", "10", "14", "50"],
    output: ["price", '"[1, 7)"', '"[1, 7)"', '"[7, 31)"', '"[7, 31)"', '"[31, 50]"'],
  },
  create: (step, options) =>
    binBySample(step, options, {
      cut: ({ values }) => ({ inner: between(optimalCenters(values.sort(), options.nBins)) }),
    }),
});
