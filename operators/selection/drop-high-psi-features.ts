import * as z from "zod";
import { columnNames, defineOperator, sampleOptions } from "../../src/core/contract/index.js";
import { binningOptions, divergence, fitBins } from "./bins.js";
import { selectBySample } from "./sampled.js";
import { numberSelection } from "./selector.js";

export const dropHighPSIFeatures = defineOperator({
  name: "DropHighPSIFeatures",
  summary: "Drops columns whose distribution shifts between the earlier and the later rows.",
  notes:
    "The score is the population stability index: the sum over the bins of (p - q) ln(p / q), where p and q are " +
    "the shares of the earlier and of the later values, and an empty bin has 0.0001. The earlier rows set the bins. " +
    "Gaps are left out.",
  learns: "once",
  options: {
    ...numberSelection,
    columns: columnNames.optional().describe("The columns to work on, of any type. Default: the numeric ones."),
    threshold: z.number().min(0).default(0.25).describe("A column with a greater index is dropped."),
    splitFraction: z.number().gt(0).lt(1).default(0.5).describe("The share of the rows that count as earlier."),
    ...binningOptions({ nBins: 10, strategy: "equal_frequency" }),
    ...sampleOptions(),
  },
  example: {
    params: { nBins: 2 },
    input: ["load,uptime", "3,10", "8,20", "2,30", "9,40"],
    output: ["load", "3", "8", "2", "9"],
  },
  create(step, options) {
    const columns = step.values(step.choose(options.columns ? "any" : "number"));
    return selectBySample(step, options, {
      columns,
      labelled: false,
      decide(data) {
        const rows = data.columns[0].length;
        if (rows < 2) step.fail("one row cannot be split into earlier and later ones. Use a longer warm-up.");
        const split = Math.floor((rows - 1) * options.splitFraction) + 1;
        const scores = data.columns.map((values, i) => {
          const earlier = values.subarray(0, split);
          return divergence(fitBins(columns[i], earlier, options), earlier, values.subarray(split));
        });
        return { scores, keeps: (column) => scores[column] <= options.threshold };
      },
    });
  },
});
