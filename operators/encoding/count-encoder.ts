import * as z from "zod";
import { defineOperator, perColumn, suffixOption, withSweep } from "../../src/core/contract/index.js";
import { countCategories, DESCRIBED, encoderOptions, onUnknown } from "./categories.js";

export const countEncoder = defineOperator({
  name: "CountEncoder",
  summary: "Replaces a category by how often it has been seen.",
  notes: "An unknown category is 0.",
  learns: "sketch",
  options: {
    ...encoderOptions,
    ...suffixOption,
    output: z.enum(["count", "frequency"]).default("count").describe("The count, or its share of the values seen."),
  },
  example: {
    params: { output: "frequency" },
    input: ["id,city", "1,Oslo", "2,Lima", "3,Oslo", "4,Oslo"],
    output: ["id,city", "1,0.75", "2,0.25", "3,0.75", "4,0.75"],
  },
  create: (step, options) =>
    perColumn(step.categories(), (column) => {
      const { counts, learn } = countCategories(step, column, options);
      const unknown = onUnknown(step, column, options, () => counts.categories());
      const asShare = options.output === "frequency";
      const encode = (count: number): number => (asShare && count > 0 ? count / counts.total : count);
      return {
        learn,
        describe: () => ({
          categories: counts.size,
          mapping: Object.fromEntries(
            counts.mostFrequent(DESCRIBED).map(([category, count]) => [category, encode(count)]),
          ),
        }),
        bind(out) {
          const result = out.replace(column);
          const transform = (row: number): void => {
            const category = column.values[row];
            const count = category === undefined ? Number.NaN : counts.get(category);
            if (count === 0) unknown(row);
            result.set(row, encode(count));
          };
          if (options.unknown === "error") return transform;
          return withSweep(transform, (from, to, learns) => {
            for (let row = from; row < to; row++) {
              transform(row);
              if (learns) learn(row);
            }
          });
        },
      };
    }),
});
