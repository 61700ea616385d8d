import * as z from "zod";
import { defineOperator, groupOptions, interval, is } from "../../src/core/contract/index.js";
import { Moments } from "../../src/stats/moments/moments.js";
import { scaleColumns, scalerOptions, width } from "./scaler.js";

export const minMaxScaler = defineOperator({
  name: "MinMaxScaler",
  summary: "Maps the least and the greatest value seen onto the ends of a range.",
  notes: "A new extreme comes out beyond the range, unless `clip` is set. A constant column maps to the low end.",
  learns: "sketch",
  options: {
    ...scalerOptions,
    featureRange: interval().default([0, 1]).describe("The range to map onto."),
    clip: z.boolean().default(false).describe("Keep every result within that range."),
    ...groupOptions,
  },
  example: {
    params: { by: "site" },
    input: ["site,load", "a,10", "a,15", "a,30", "b,200", "b,600"],
    output: ["site,load", "a,0", "a,0.25", "a,1", "b,0", "b,1"],
  },
  create: (step, { featureRange: [low, high], clip }) =>
    scaleColumns(step, {
      summary: () => new Moments(),
      fit: ({ min, max }) => ({ min, range: width(min, max) }),
      form: is.record({ min: is.finite, range: is.size }),
      refresh: "row",
      apply(x, { min, range }) {
        const y = low + ((x - min) / range) * (high - low);
        return clip ? Math.min(Math.max(y, low), high) : y;
      },
      invert: (y, { min, range }) => min + ((y - low) / (high - low)) * range,
    }),
});
