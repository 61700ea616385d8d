import { count, defineOperator, is, perColumn, quote } from "../../src/core/contract/index.js";
import { countBelow } from "../../src/stats/search.js";
import { checkWriting, outOfRangeOption, writingOptions } from "./options.js";
import { checkLabels, type Layout, placeInBins } from "./placing.js";

function valueLayout(values: readonly number[]): Layout {
  return {
    bins: values.map((value) => ({ low: value, high: value })),
    nearest(x) {
      const above = Math.min(countBelow(values, x), values.length - 1);
      return above > 0 && x - values[above - 1] <= values[above] - x ? above - 1 : above;
    },
  };
}

export const singletonBinning = defineOperator({
  name: "SingletonBinning",
  summary: "Gives each value a bin of its own, numbered from the least up.",
  notes: "The bins are those of the values in the warm-up, and never change. Any other value is out of range.",
  learns: "once",
  options: {
    ...writingOptions,
    ...outOfRangeOption("missing"),
    maxBins: count.default(100_000).describe("A column with more different values than this is an error."),
  },
  validate: checkWriting,
  example: {
    params: { suffix: "_bin" },
    input: ["cylinders", "8", "4", "6", "4"],
    output: ["cylinders,cylinders_bin", "8,2", "4,0", "6,1", "4,0"],
  },
  create: (step, options) =>
    perColumn(step.numbers(), (column) => {
      const { maxBins } = options;
      const name = quote(column.name);
      const seen = new Set<number>();
      const values = step.fitted(
        column.name,
        () => {
          if (seen.size === 0) step.warn(`column ${name} has no values to fit on, and gives only gaps.`);
          if (seen.size > maxBins)
            step.fail(
              `column ${name} has more than ${maxBins} different values. Raise maxBins, or use another binner.`,
            );
          checkLabels(step, column, options, seen.size);
          return [...seen].sort((a, b) => a - b);
        },
        is.rising,
      );
      return {
        learn(row) {
          if (!Number.isNaN(column.values[row]) && seen.size <= maxBins) seen.add(column.values[row]);
        },
        bind: (out) => placeInBins(step, out, column, options, () => values.value, valueLayout),
        describe: () => ({ values: values.value }),
      };
    }),
});
