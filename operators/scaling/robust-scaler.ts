import * as z from "zod";
import { defineOperator, groupOptions, halfLifeOption, interval } from "../../src/core/contract/index.js";
import { Quantiles } from "../../src/stats/quantiles/quantiles.js";
import { linear, scaleColumns, scalerOptions, width } from "./scaler.js";

export const robustScaler = defineOperator({
  name: "RobustScaler",
  summary: "Subtracts the median and divides by the distance between two quantiles.",
  learns: "sketch",
  options: {
    ...scalerOptions,
    quantileRange: interval(z.number().min(0).max(100)).default([25, 75]).describe("The two quantiles, in percent."),
    withCentering: z.boolean().default(true).describe("Subtract the median."),
    withScaling: z.boolean().default(true).describe("Divide by the distance between the quantiles."),
    ...halfLifeOption,
    ...groupOptions,
  },
  example: {
    params: {},
    input: ["latency", "10", "20", "30", "40", "9000"],
    output: ["latency", "-1", "-0.5", "0", "0.5", "448.5"],
  },
  create: (step, { quantileRange: [low, high], withCentering, withScaling, halfLife }) =>
    scaleColumns(step, {
      summary: () => new Quantiles(halfLife),
      fit: (seen) => ({
        center: withCentering ? seen.quantile(0.5) : 0,
        scale: withScaling ? width(seen.quantile(low / 100), seen.quantile(high / 100)) : 1,
      }),
      refresh: "periodic",
      halfLife,
      ...linear,
    }),
});
