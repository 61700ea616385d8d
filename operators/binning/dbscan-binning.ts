import * as z from "zod";
import { count, defineOperator, quote } from "../../src/core/contract/index.js";
import { denseRuns } from "../../src/models/clustering/dense-runs.js";
import { between, binBySample } from "./bins.js";
import { checkWriting, sampledBinOptions } from "./options.js";

export const dbscanBinning = defineOperator({
  name: "DBSCANBinning",
  summary: "Cuts in the middle of the stretches that separate dense clusters of values.",
  notes: `A value is dense if the sample has \`minSamples\` values within \`eps\` of it, counting itself. Dense values chain
into clusters by steps of at most \`eps\`, and bring along whatever is that close to them. Stray values fall in the bin of
the nearer cluster. With no cluster there is one bin, and a warning.`,
  learns: "sample",
  options: {
    ...sampledBinOptions,
    eps: z.number().positive().default(0.1).describe("How far apart neighbours may be, in the column's own unit."),
    minSamples: count.default(5).describe("How many values within eps make one dense."),
  },
  validate: checkWriting,
  example: {
    params: { eps: 1, minSamples: 2, suffix: "_bin" },
    input: ["depth", "1", "2", "5", "10", "11"],
    output: ["depth,depth_bin", "1,0", "2,0", "5,0", "10,1", "11,1"],
  },
  create: (step, options) =>
    binBySample(step, options, {
      cut({ column, values }) {
        const clusters = denseRuns(values.sort(), options.eps, options.minSamples);
        if (clusters.length === 0)
          step.warn(
            `column ${quote(column.name)} has no dense cluster, and gets one bin. Raise eps or lower minSamples.`,
          );
        return { inner: between(clusters) };
      },
    }),
});
