import * as z from "zod";
import { type Column, count, TRAITS } from "../../src/core/contract/index.js";
import { withoutGaps } from "../../src/models/gaps.js";
import { stabilityIndex } from "../../src/stats/drift/stability-index.js";
import { linspace } from "../../src/stats/linspace.js";
import { Quantiles } from "../../src/stats/quantiles/quantiles.js";
import { countUpTo } from "../../src/stats/search.js";

const strategies = z.enum(["equal_width", "equal_frequency"]);

export interface Binning {
  readonly nBins: number;
  readonly strategy: z.output<typeof strategies>;
}

export function binningOptions({ nBins, strategy }: Binning): {
  nBins: z.ZodDefault<z.ZodInt>;
  strategy: z.ZodDefault<typeof strategies>;
} {
  return {
    nBins: count.default(nBins).describe("How many bins a numeric column is cut into. Text has a bin a category."),
    strategy: strategies.default(strategy).describe("Cut at equal steps, or at quantiles."),
  };
}

/** Draws bins from a column's sampled values, and returns what finds a value's bin. The outer two have no end. */
export function fitBins({ type }: Column, values: Float64Array, { nBins, strategy }: Binning): (x: number) => number {
  if (!TRAITS[type].isContinuous) return (category) => category;
  const quantiles = Quantiles.of(values).quantiles(linspace(0, 1, nBins + 1));
  const edges = strategy === "equal_width" ? linspace(quantiles[0], quantiles[nBins], nBins + 1) : quantiles;
  const inner = [...new Set(edges)].slice(1, -1);
  return (x) => countUpTo(inner, x);
}

/** The sum of (p - q) ln(p / q) over the shares that two sets of values have in each bin: Jeffreys' divergence. */
export function divergence(binOf: (x: number) => number, first: Float64Array, second: Float64Array): number {
  const shares = new Map<number, number[]>();
  for (const [side, values] of [first, second].map(withoutGaps).entries()) {
    for (const bin of values.map(binOf)) {
      const pair = shares.get(bin) ?? [0, 0];
      pair[side] += 1 / values.length;
      shares.set(bin, pair);
    }
  }
  return stabilityIndex(shares.values());
}
