import * as z from "zod";
import { defineOperator, numberColumns, perColumn, suffixOption } from "../../src/core/contract/index.js";
import { Moments } from "../../src/stats/moments/moments.js";
import { Quantiles } from "../../src/stats/quantiles/quantiles.js";
import { fillWithEstimate } from "./fill.js";

export const endTailImputer = defineOperator({
  name: "EndTailImputer",
  summary: "Fills gaps with a value far out in a tail, where a model can tell them from the rest.",
  notes:
    "`gaussian` goes `fold` sample standard deviations from the mean, and `iqr` goes `fold` interquartile ranges beyond " +
    "the quartile on that side. `max` multiplies the greatest value by `fold`, and has no left tail. A column with no " +
    "spread is filled with its one value by the first two.",
  learns: "sketch",
  options: {
    ...numberColumns,
    ...suffixOption,
    method: z.enum(["gaussian", "iqr", "max"]).default("gaussian").describe("How to find the end of the tail."),
    tail: z.enum(["right", "left"]).default("right").describe("The high end or the low one."),
    fold: z.number().positive().default(3).describe("How far out to go."),
  },
  example: {
    params: {},
    input: ["name,age", "Ada,30", "Ben,", "Cy,20", "Di,40"],
    output: ["name,age", "Ada,30", "Ben,60", "Cy,20", "Di,40"],
  },
  create(step, { method, tail, fold }) {
    const reach = tail === "right" ? fold : -fold;
    const fromMoments = ({ count, mean, sampleStd, max }: Moments): number =>
      method === "max" ? fold * max : mean + reach * (count > 1 ? sampleStd : 0);
    const fromQuartiles = ([lower, upper]: number[]): number =>
      (tail === "right" ? upper : lower) + reach * (upper - lower);
    return perColumn(step.numbers(), (column) =>
      method === "iqr"
        ? fillWithEstimate(step, column, {
            summary: () => new Quantiles(),
            fit: (seen) => ({ fill: fromQuartiles(seen.quantiles([0.25, 0.75])) }),
            refresh: "periodic",
          })
        : fillWithEstimate(step, column, {
            summary: () => new Moments(),
            fit: (seen) => ({ fill: fromMoments(seen) }),
            refresh: "row",
          }),
    );
  },
});
