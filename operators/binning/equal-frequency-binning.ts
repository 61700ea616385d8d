import { defineOperator } from "../../src/core/contract/index.js";
import { Quantiles } from "../../src/stats/quantiles/quantiles.js";
import { binBySummary, quantileEdges } from "./bins.js";
import { binOptions, checkCounted, nBinsOption } from "./options.js";

export const equalFrequencyBinning = defineOperator({
  name: "EqualFrequencyBinning",
  summary: "Cuts at quantiles, into bins that hold about as many values each.",
  notes: "Where ties make two edges equal there are fewer bins, with a warning.",
  learns: "sketch",
  options: { ...binOptions, ...nBinsOption },
  validate: checkCounted,
  example: {
    params: { nBins: 2, output: "interval", suffix: "_bin" },
    input: ["bytes", "1", "3", "8", "900"],
    output: ["bytes,bytes_bin", '1,"[1, 5.5)"', '3,"[1, 5.5)"', '8,"[5.5, 900]"', '900,"[5.5, 900]"'],
  },
  create: (step, options) =>
    binBySummary(step, options, {
      summary: () => new Quantiles(),
      fit: (seen) => ({ edges: quantileEdges(seen, options.nBins) }),
      refresh: "periodic",
    }),
});
