import * as z from "zod";
import { defineOperator, RowVector } from "../../src/core/contract/index.js";
import { scalerOptions } from "./scaler.js";

/** The norm of the values that are present. */
function normOf(values: Float64Array, norm: "l2" | "l1" | "max"): number {
  let greatest = 0;
  for (const x of values) if (Math.abs(x) > greatest) greatest = Math.abs(x);
  if (norm === "max" || greatest === 0) return greatest;
  // Squares of very large or very small values would overflow or vanish.
  const unit = greatest > 1e150 || greatest < 1e-150 ? greatest : 1;
  let sum = 0;
  for (const x of values) if (!Number.isNaN(x)) sum += norm === "l1" ? Math.abs(x / unit) : (x / unit) ** 2;
  return unit * (norm === "l1" ? sum : Math.sqrt(sum));
}

export const normalizer = defineOperator({
  name: "Normalizer",
  summary: "Scales each row, across the columns, to a norm of 1.",
  notes: "A row of zeros stays as it is. A gap stays a gap, and adds nothing to the norm.",
  learns: "nothing",
  options: {
    ...scalerOptions,
    norm: z.enum(["l2", "l1", "max"]).default("l2").describe("The length, the sum of the sizes, or the greatest size."),
  },
  example: { params: {}, input: ["x,y", "3,4", "0,0", "-5,12"], output: ["x,y", "0.6,0.8", "0,0", "-0.385,0.923"] },
  create(step, { norm }) {
    const columns = step.numbers();
    const vector = new RowVector(columns);
    return {
      bind(out) {
        const results = columns.map((column) => out.replace(column, { from: columns }));
        return (row) => {
          vector.read(row);
          const divisor = normOf(vector.values, norm) || 1;
          for (let i = 0; i < results.length; i++) results[i].set(row, vector.values[i] / divisor);
        };
      },
    };
  },
});
