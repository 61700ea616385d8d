import * as z from "zod";
import { defineOperator, groupOptions, halfLifeOption } from "../../src/core/contract/index.js";
import { Moments } from "../../src/stats/moments/moments.js";
import { linear, scaleColumns, scalerOptions } from "./scaler.js";

export const standardScaler = defineOperator({
  name: "StandardScaler",
  summary: "Subtracts the mean and divides by the standard deviation.",
  notes: "The deviation is the population's, about the mean also without `withMean`. If it is 0, the divisor is 1.",
  learns: "sketch",
  options: {
    ...scalerOptions,
    withMean: z.boolean().default(true).describe("Subtract the mean."),
    withStd: z.boolean().default(true).describe("Divide by the standard deviation."),
    ...halfLifeOption,
    ...groupOptions,
  },
  example: {
    params: { columns: ["delay"] },
    input: ["flight,delay", "AA1,-10", "BA2,5", "CX3,", "DL4,50"],
    output: ["flight,delay", "AA1,-0.981", "BA2,-0.392", "CX3,", "DL4,1.373"],
  },
  create: (step, { withMean, withStd, halfLife }) =>
    scaleColumns(step, {
      summary: () => new Moments(halfLife),
      fit: ({ mean, spread }) => ({ center: withMean ? mean : 0, scale: (withStd && spread) || 1 }),
      refresh: "row",
      ...linear,
    }),
});
