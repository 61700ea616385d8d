import * as z from "zod";
import {
  defineOperator,
  dropOriginalOption,
  is,
  type Kernel,
  keyOf,
  type Options,
  perColumn,
  quote,
  type StepContext,
  share,
  suffixOption,
  type TextColumn,
  TRAITS,
  targetOptions,
  together,
} from "../../src/core/contract/index.js";
import { CategoryTable } from "../../src/stats/counts/category-table.js";
import type { Moments } from "../../src/stats/moments/moments.js";
import { fitRandomEffects } from "../../src/stats/moments/random-effects.js";
import { DESCRIBED, encoderOptions, onUnknown } from "./categories.js";
import { LabelSummary } from "./label-summary.js";

/** How far a category's own statistic is trusted over the prior, from its labels, all labels, m and the number of categories. */
type Weight = (own: Moments, all: Moments, m: number | undefined, categories: number) => number;

const mEstimate: Weight = ({ count }, _, m = 1) => count / (count + m);

const WEIGHTS = {
  mean: (own, all, m = own.variance / all.variance) => own.count / (own.count + m),
  m_estimate: mEstimate,
  james_stein(own, all, _, k) {
    const variance = own.count > 1 ? own.sampleVariance : 0;
    return Math.min(Math.max(1 - ((variance / (variance + all.sampleVariance)) * (k - 3)) / (k - 1), 0), 1);
  },
  glmm: mEstimate,
  catboost: (own, all, m, k) => (own.count > 1 ? mEstimate(own, all, m, k) : 0),
  leave_one_out: ({ count }) => (count > 1 ? 1 : 0),
  quantile: mEstimate,
} satisfies Record<string, Weight>;

const TARGET_TYPES = { auto: "auto", continuous: "number", binary: "two_classes", multiclass: "classes" } as const;

const options = {
  ...encoderOptions,
  ...targetOptions,
  targetType: keyOf(TARGET_TYPES)
    .default("auto")
    .describe(
      "What the labels are. With auto, numbers are classes only if there are just two, so 0, 1 and 2 are averaged.",
    ),
  ...suffixOption,
  method: keyOf(WEIGHTS).default("mean").describe("How much a category's own rows count."),
  smoothing: z
    .union([z.number().min(0), z.enum(["auto"])])
    .default("auto")
    .describe("How many rows the prior is worth: m."),
  quantile: share.default(0.5).describe("The quantile that the method quantile takes."),
  ...dropOriginalOption(true),
};

/** Encodes a column by the target or, given `label`, by whether the target is that class. */
function encode(step: StepContext, column: TextColumn, given: Options<typeof options>, label?: string): Kernel {
  const { method, smoothing, quantile, maxTracked } = given;
  const { target } = step;
  const code = label === undefined ? undefined : target.classes?.indexOf(label);
  const name = JSON.stringify([column.name, label]);
  const summary = (): LabelSummary => new LabelSummary(method === "quantile" ? quantile : undefined);
  const all = step.learnt(`all ${name}`, summary());
  const table = step.learnt(`each ${name}`, new CategoryTable(maxTracked, summary));
  const groups = (): Moments[] => table.entries().flatMap(([category]) => table.entry(category)?.moments ?? []);
  const effects =
    method === "glmm"
      ? step.fitted(name, () => fitRandomEffects(groups()), is.record({ mean: is.finiteOrGap, ratio: is.number }))
      : undefined;
  const unknown = onUnknown(step, column, given, () => table.categories());
  const shrink = ({ moments }: LabelSummary, center: number, prior: number): number => {
    const m = effects?.value.ratio ?? (smoothing === "auto" ? undefined : smoothing);
    return prior + (WEIGHTS[method](moments, all.moments, m, table.size) || 0) * (center - prior);
  };
  return {
    learn(row) {
      const category = column.values[row];
      if (category === undefined) return;
      const y = code === undefined ? target.at(row) : Number(target.at(row) === code);
      all.add(y);
      table.add(category).add(y);
    },
    bind(out) {
      const result = label === undefined ? out.replace(column) : out.derive(column, label + (step.suffix ?? ""));
      return (row) => {
        const category = column.values[row];
        if (category === undefined) return result.set(row, undefined);
        const own = table.entry(category);
        // A warm-up row's category is known, even if the other folds lack it.
        if (own === undefined && !step.isWarmup(row)) unknown(row);
        const prior = effects?.value.mean ?? all.center;
        result.set(row, own === undefined ? prior : shrink(own, own.center, prior));
      };
    },
    describe() {
      const prior = effects?.value.mean ?? all.peekCenter();
      const mapping = table.mostFrequent(DESCRIBED).map(([category]) => {
        const own = table.entry(category) ?? all;
        return [category, shrink(own, own.peekCenter(), prior)];
      });
      return { categories: table.size, prior, mapping: Object.fromEntries(mapping) };
    },
  };
}

export const targetEncoder = defineOperator({
  name: "TargetEncoder",
  summary: "Replaces a category by the mean of its labels, shrunk towards the mean of all.",
  notes: `The value is w × the category's mean + (1 − w) × the prior, and an unknown category gets the prior. For n rows:

- \`mean\`, \`m_estimate\`: w = n / (n + m). \`auto\` makes m the category's variance over that of all rows for \`mean\`, and 1 elsewhere.
- \`catboost\`: the same, but 0 for a single row. \`leave_one_out\`: 1, but 0 for a single row.
- \`james_stein\`: 1 − v / (v + V) × (K − 3) / (K − 1), for the sample variances v of the category and V of all rows, and K categories.
- \`quantile\`: as \`m_estimate\`, with the target's quantile for both means.
- \`glmm\`: m and the prior come from a random-effects model, fitted by REML.

No row's own label reaches its value: warm-up rows are encoded from the other four of five folds, and later rows from
earlier ones. Two classes count as 0 and 1; three or more give a column \`{column}_{class}\` each.`,
  learns: "sketch",
  options,
  supervision: ({ targetType }) => ({ as: TARGET_TYPES[targetType], heldOut: true }),
  onlyWith: {
    smoothing: { method: ["mean", "m_estimate", "catboost", "quantile"] },
    quantile: { method: ["quantile"] },
  },
  example: {
    params: { target: "price", method: "m_estimate" },
    input: ["city,price", "Oslo,90", "Lima,20", "Oslo,110", "Lima,40", "Oslo,100", "Lima,30"],
    output: ["city,price", "90,90", "62.5,20", "82,110", "40,40", "86,100", "62.5,30"],
  },
  create: (step, given) =>
    perColumn(step.categories(), (column) => {
      const { classes = [] } = step.target;
      if (classes.length > 2 && TRAITS[step.target.type].isNumeric && !classes.map(Number).every(Number.isInteger))
        step.fail(
          `the target ${quote(step.target.name)} has fractions, which are no classes. Bin it, or set targetType to continuous.`,
        );
      if (classes.length <= 2 && !given.dropOriginal && step.suffix === undefined)
        step.warn("the result replaces its column, whatever dropOriginal says. To keep the original, give a suffix.");
      if (classes.length <= 2) return encode(step, column, given);
      return together(classes.map((label) => [label, encode(step, column, given, label)]));
    }),
});
