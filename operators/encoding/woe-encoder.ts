import * as z from "zod";
import { defineOperator, perColumn, suffixOption, targetOptions } from "../../src/core/contract/index.js";
import { CategoryTable } from "../../src/stats/counts/category-table.js";
import { Moments } from "../../src/stats/moments/moments.js";
import { DESCRIBED, encoderOptions, onUnknown } from "./categories.js";

const positives = ({ mean, count }: Moments): number => Math.round(mean * count);

/** The category's share of the positive rows over its share of the negative ones, with `r` rows added to each count. */
function probabilityRatio(own: Moments | undefined, all: Moments, r: number): number {
  if (own === undefined || own.count < 2) return 1;
  const p = positives(own);
  const allP = positives(all);
  return (p + r) / (allP + 2 * r) / ((own.count - p + r) / (all.count - allP + 2 * r));
}

export const woeEncoder = defineOperator({
  name: "WoEEncoder",
  summary: "Replaces a category by its weight of evidence for the positive class.",
  notes: `For a category with p of the P positive rows and q of the Q negative ones, \`ratio\` is
((p + r) / (P + 2r)) / ((q + r) / (Q + 2r)), and \`woe\` is ln of that. A category with fewer than two rows is no evidence
either way: its ratio is 1. With r = 0, a result that is not finite is a gap.

A row's value never depends on its own label: in the warm-up it comes from the other four of five folds, and after that
from the earlier rows.`,
  learns: "sketch",
  options: {
    ...encoderOptions,
    ...targetOptions,
    ...suffixOption,
    method: z.enum(["woe", "ratio"]).default("woe").describe("The logarithm of the ratio, or the ratio itself."),
    regularization: z.number().min(0).default(1).describe("The rows added to each class of a category: r."),
  },
  supervision: () => ({ as: "two_classes", heldOut: true }),
  example: {
    params: { target: "late" },
    input: ["city,late", "Oslo,1", "Oslo,1", "Oslo,1", "Lima,0", "Lima,0"],
    output: ["city,late", "1.099,1", "1.099,1", "1.099,1", "0,0", "0,0"],
  },
  create: (step, options) =>
    perColumn(step.categories(), (column) => {
      const all = step.learnt(`all ${column.name}`, new Moments());
      const table = step.learnt(`each ${column.name}`, new CategoryTable(options.maxTracked, () => new Moments()));
      const unknown = onUnknown(step, column, options, () => table.categories());
      const encode = (own: Moments | undefined): number => {
        const ratio = probabilityRatio(own, all, options.regularization);
        return options.method === "woe" ? Math.log(ratio) : ratio;
      };
      return {
        learn(row) {
          const category = column.values[row];
          if (category === undefined) return;
          const label = step.target.at(row);
          all.add(label);
          table.add(category).add(label);
        },
        bind(out) {
          const result = out.replace(column);
          return (row) => {
            const category = column.values[row];
            if (category === undefined) return result.set(row, undefined);
            const own = table.entry(category);
            if (own === undefined && !step.isWarmup(row)) unknown(row);
            result.setResult(row, encode(own));
          };
        },
        describe: () => ({
          categories: table.size,
          mapping: Object.fromEntries(
            table.mostFrequent(DESCRIBED).map(([category]) => [category, encode(table.entry(category))]),
          ),
        }),
      };
    }),
});
