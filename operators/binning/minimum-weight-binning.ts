import * as z from "zod";
import { columnName, defineOperator, weightColumn } from "../../src/core/contract/index.js";
import { binBySample, equalSteps } from "./bins.js";
import { binCount, checkWriting, sampledBinOptions } from "./options.js";
import { binAmong, binsBetween } from "./placing.js";

/** Ten weights of 0.1 must reach 1. */
const ROUNDING = 1e-12;

export const minimumWeightBinning = defineOperator({
  name: "MinimumWeightBinning",
  summary: "Cuts into bins of equal width, and joins neighbours until each is heavy enough.",
  notes: `Going up from the least value, an edge stays once the weight since the last one is \`minimumWeight\` or more. If what
is left at the top is too light, the last edge goes too. Past \`sampleSize\` rows, the sample's weights are scaled up to
stand for all the rows. A row without a weight adds none, and a negative weight makes a bad row of one that is learnt from.`,
  learns: "sample",
  options: {
    ...sampledBinOptions,
    nBins: binCount.default(10).describe("How many bins of equal width to start from."),
    weight: columnName.optional().describe("The column that holds each row's weight. Default: every row weighs 1."),
    minimumWeight: z.number().min(0).default(1).describe("The least that a bin may weigh."),
  },
  validate: checkWriting,
  example: {
    params: { nBins: 4, weight: "policies", minimumWeight: 10, suffix: "_bin" },
    input: ["age,policies", "20,4", "35,8", "45,30", "60,3"],
    output: ["age,policies,age_bin", "20,4,0", "35,8,0", "45,30,1", "60,3,1"],
  },
  create(step, { nBins, ...options }) {
    const weight = options.weight === undefined ? undefined : weightColumn(step, options.weight);
    return binBySample(step, options, {
      weight,
      cut({ values, weights, seen }) {
        const edges = equalSteps(seen.min, seen.max, nBins);
        const totals = new Float64Array(binsBetween(edges));
        for (const [i, x] of values.entries())
          totals[binAmong(edges, options.closed, x)] += weights ? weights[i] || 0 : 1;
        const needed = options.minimumWeight * (values.length / seen.count) * (1 - ROUNDING);
        const ends: number[] = [];
        let gathered = 0;
        for (const [bin, total] of totals.entries()) {
          gathered += total;
          if (gathered < needed) continue;
          ends.push(edges[bin + 1]);
          gathered = 0;
        }
        // The last heavy bin runs to the greatest value, whatever lies above it.
        return { inner: ends.slice(0, -1) };
      },
    });
  },
});
