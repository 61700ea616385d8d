import * as z from "zod";
import {
  categoryOrder,
  columnOptions,
  defineOperator,
  isUntyped,
  type Kernel,
  literal,
  perColumn,
  type StepContext,
  suffixOption,
  TRAITS,
  toValue,
  trackedOption,
  type ValueColumn,
} from "../../src/core/contract/index.js";
import { Moments } from "../../src/stats/moments/moments.js";
import { Quantiles } from "../../src/stats/quantiles/quantiles.js";
import { fillGaps, fillWithEstimate } from "./fill.js";
import { Mode } from "./mode.js";

function withMostFrequent(step: StepContext, column: ValueColumn, maxTracked: number): Kernel {
  const [{ values: categories }] = step.categories([column]);
  const mode = step.learnt(column.name, new Mode(maxTracked, categoryOrder(column.type)));
  return {
    learn(row) {
      const category = categories[row];
      if (category !== undefined) mode.add(category);
    },
    bind: (out) => fillGaps(out, column, () => toValue(mode.value, column)),
    describe: () => ({ fill: TRAITS[column.type].isNumeric ? toValue(mode.value, column) : mode.value }),
  };
}

function withConstant(column: ValueColumn, given: z.output<typeof literal> | undefined): Kernel {
  const fill = toValue(given ?? TRAITS[column.type].filler, column);
  const type = !isUntyped(column.type) ? column.type : typeof fill === "number" ? "number" : "text";
  return { bind: (out) => fillGaps(out, column, () => fill, type) };
}

export const simpleImputer = defineOperator({
  name: "SimpleImputer",
  summary: "Fills gaps with the mean, the median, the most frequent value or a constant.",
  notes:
    "Of values that are equally frequent, the one that sorts first is used. A gap stays until a value has been seen.",
  learns: "sketch",
  learnsWith: ({ strategy }) => (strategy === "constant" ? "nothing" : "sketch"),
  options: {
    ...columnOptions("the numeric ones for mean and median, else all"),
    ...suffixOption,
    strategy: z.enum(["mean", "median", "most_frequent", "constant"]).default("mean").describe("What to fill with."),
    fillValue: literal.optional().describe('The constant. Default: 0 for numbers, false for booleans, else "Missing".'),
    ...trackedOption,
  },
  validate: ({ strategy, fillValue }) =>
    fillValue !== undefined && strategy !== "constant"
      ? "fillValue is for the strategy constant. Set that too."
      : undefined,
  example: {
    params: { strategy: "median" },
    input: ["name,age", "Ada,36", "Ben,", "Cy,20", "Di,90"],
    output: ["name,age", "Ada,36", "Ben,36", "Cy,20", "Di,90"],
  },
  create(step, { strategy, fillValue, maxTracked }) {
    if (strategy === "constant") return perColumn(step.values(), (column) => withConstant(column, fillValue));
    if (strategy === "most_frequent")
      return perColumn(step.values(), (column) => withMostFrequent(step, column, maxTracked));
    return perColumn(step.numbers(), (column) =>
      strategy === "mean"
        ? fillWithEstimate(step, column, {
            summary: () => new Moments(),
            fit: ({ mean }) => ({ fill: mean }),
            refresh: "row",
          })
        : fillWithEstimate(step, column, {
            summary: () => new Quantiles(),
            fit: (seen) => ({ fill: seen.quantile(0.5) }),
            refresh: "periodic",
          }),
    );
  },
});
