import * as z from "zod";
import { type Column, type Options, sampleOptions, share } from "../../src/core/contract/index.js";
import type { Dataset } from "../../src/models/dataset.js";
import { CORRELATIONS, correlationSizes } from "../../src/models/dependence/correlation.js";
import { byName, numberSelection, type Verdict } from "./selector.js";

export const correlationOptions = {
  ...numberSelection,
  threshold: share.default(0.8).describe("Two columns whose correlation is greater in size do not both stay."),
  method: z.enum(CORRELATIONS).default("pearson").describe("The kind of correlation; kendall is tau-b."),
  ...sampleOptions(),
};

/** Goes through the columns in `order`. A column's score is its greatest correlation with one that has stayed. */
export function dropCorrelated(
  columns: readonly Column[],
  data: Dataset,
  order: Iterable<number>,
  { threshold, method }: Options<typeof correlationOptions>,
): Verdict {
  const correlation = correlationSizes(data.columns, method);
  const scores = columns.map(() => 0);
  const partners = columns.map((): string | undefined => undefined);
  const kept = new Set<number>();
  for (const column of order) {
    for (const other of kept) {
      const size = correlation(column, other);
      if (size > Math.max(threshold, scores[column])) partners[column] = columns[other].name;
      scores[column] = Math.max(scores[column], size);
    }
    if (partners[column] === undefined) kept.add(column);
  }
  return { scores, keeps: (column) => kept.has(column), details: { correlatedWith: byName(columns, partners) } };
}
