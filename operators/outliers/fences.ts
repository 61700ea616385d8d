import * as z from "zod";
import type { Options } from "../../src/core/contract/index.js";
import type { Quantiles } from "../../src/stats/quantiles/quantiles.js";
import { densestInterval, robustSpread } from "../../src/stats/quantiles/spread.js";
import { around, type Bounds } from "./actions.js";

// The two rules that serve both for a whole column and within the bins of another.

export const iqrOptions = {
  k: z.number().min(0).default(1.5).describe("How far the bounds lie outside the interval, in widths of it."),
  intervalLength: z.number().gt(0).max(1).default(0.5).describe("The share of the values that the interval holds."),
  method: z
    .enum(["eti", "hdi"])
    .default("eti")
    .describe("The interval that leaves equal tails, or the narrowest: that of the highest density."),
};

/** Tukey's fences. */
export function iqrBounds(seen: Quantiles, { k, intervalLength, method }: Options<typeof iqrOptions>): Bounds {
  const [low, high] =
    method === "hdi"
      ? densestInterval(seen, intervalLength)
      : seen.quantiles([(1 - intervalLength) / 2, (1 + intervalLength) / 2]);
  return { lower: low - k * (high - low), upper: high + k * (high - low) };
}

export const madOptions = {
  threshold: z.number().positive().default(3.5).describe("The modified z-score beyond which a value is an outlier."),
};

export function madBounds(seen: Quantiles, { threshold }: Options<typeof madOptions>): Bounds {
  const { median, deviation } = robustSpread(seen);
  return around(median, threshold * deviation);
}
