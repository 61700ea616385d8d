import * as z from "zod";
import { defineOperator } from "../../src/core/contract/index.js";
import { Moments } from "../../src/stats/moments/moments.js";
import { numberSelection, selectOnce } from "./selector.js";

export const varianceThreshold = defineOperator({
  name: "VarianceThreshold",
  summary: "Drops columns that vary too little.",
  notes: "A column's score is its population variance, which is 0 if its values differ only by rounding.",
  learns: "once",
  options: {
    ...numberSelection,
    threshold: z.number().min(0).default(0).describe("A column stays if its variance is greater."),
  },
  example: {
    params: { threshold: 0.2 },
    input: ["rare,even", "0,0", "0,1", "0,0", "1,1"],
    output: ["even", "0", "1", "0", "1"],
  },
  create(step, options) {
    const columns = step.numbers();
    const moments = columns.map(() => new Moments());
    return selectOnce(step, options, {
      columns,
      learn(row) {
        for (let i = 0; i < columns.length; i++) moments[i].add(columns[i].values[row]);
      },
      decide() {
        const scores = moments.map(({ spread, variance }) => (spread > 0 ? variance : 0));
        return { scores, keeps: (column) => scores[column] > options.threshold * (1 + 1e-12) };
      },
    });
  },
});
