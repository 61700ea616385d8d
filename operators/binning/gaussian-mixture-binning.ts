import { defineOperator } from "../../src/core/contract/index.js";
import { mixtureMeans } from "../../src/models/clustering/gaussian-mixture.js";
import { between, binBySample } from "./bins.js";
import { checkCounted, nBinsOption, sampledBinOptions } from "./options.js";

export const gaussianMixtureBinning = defineOperator({
  name: "GaussianMixtureBinning",
  summary: "Fits a mixture of normal curves, and cuts midway between their means.",
  notes: `Each curve has its own variance. The fit is by EM, from the optimal k-means clusters, and ends when a round
gains less than 0.001 in mean log-likelihood. It is a local optimum.`,
  learns: "sample",
  options: { ...sampledBinOptions, ...nBinsOption },
  validate: checkCounted,
  example: {
    params: { nBins: 2, output: "interval" },
    input: ["wait", "1", "2", "3", "40", "44"],
    output: ["wait", '"[1, 22)"', '"[1, 22)"', '"[1, 22)"', '"[22, 44]"', '"[22, 44]"'],
  },
  create: (step, options) =>
    binBySample(step, options, {
      cut: ({ values }) => ({ inner: between(mixtureMeans(values, options.nBins)) }),
    }),
});
