import { defineOperator, groupOptions } from "../../src/core/contract/index.js";
import { Moments } from "../../src/stats/moments/moments.js";
import { linear, scaleColumns, scalerOptions } from "./scaler.js";

export const maxAbsScaler = defineOperator({
  name: "MaxAbsScaler",
  summary: "Divides by the greatest absolute value seen, so that zeros and signs stay.",
  learns: "sketch",
  options: { ...scalerOptions, ...groupOptions },
  example: { params: {}, input: ["change", "-8", "0", "2", "4"], output: ["change", "-1", "0", "0.25", "0.5"] },
  create: (step) =>
    scaleColumns(step, {
      summary: () => new Moments(),
      fit: ({ min, max }) => ({ center: 0, scale: Math.max(-min, max) || 1 }),
      refresh: "row",
      ...linear,
    }),
});
