import * as z from "zod";
import { count, defineOperator, dropOriginalOption, perColumn } from "../../src/core/contract/index.js";
import { categoriesOption, encoderOptions, fixCategories, listed } from "./categories.js";
import { categoryInverse } from "./inverse.js";

export const oneHotEncoder = defineOperator({
  name: "OneHotEncoder",
  summary: "Makes a column of 0s and 1s for each category.",
  notes: `Appends \`{column}_{category}\`, in sorted order. An unknown or left-out category is all zeros, and so is a gap.

The inverse takes the column with the highest value. It reads all zeros as the dropped category if there is just one, and
else as a gap.`,
  learns: "once",
  options: {
    ...encoderOptions,
    maxCategories: count.default(20).describe("Keep only this many, the most frequent."),
    ...categoriesOption,
    dropFirst: z.boolean().default(false).describe("Leave out the first category's column, for dummy coding."),
    dropLast: z.boolean().default(false).describe("Leave out the last category's column."),
    includeMissing: z.boolean().default(false).describe("Also append {column}_missing."),
    ...dropOriginalOption(true),
  },
  example: {
    params: { columns: ["city"] },
    input: ["id,city", "1,Oslo", "2,Lima", "3,", "4,Oslo"],
    output: ["id,city_Lima,city_Oslo", "1,0,1", "2,1,0", "3,0,0", "4,0,1"],
  },
  create: (step, options) =>
    perColumn(step.categories(), (column) => {
      const { dropFirst, dropLast, includeMissing } = options;
      const { learn, kept, notKept, onKept } = fixCategories(
        step,
        column,
        options,
        listed(step, options.categories, column),
      );
      const shown = (): string[] => kept.value.slice(Number(dropFirst), dropLast ? -1 : undefined);
      return {
        learn,
        describe: () => ({ categories: kept.value }),
        inverse: categoryInverse(
          column,
          () => [...shown(), ...(includeMissing ? ["missing"] : [])].map((label) => `${column.name}_${label}`),
          (flags) => {
            const highest = Math.max(...flags);
            if (highest > 0) return shown()[flags.indexOf(highest)];
            return dropFirst === dropLast ? undefined : kept.value.at(dropFirst ? 0 : -1);
          },
        ),
        bind(out) {
          const places = new Map(kept.value.map((category, place) => [category, place - Number(dropFirst)]));
          const flags = shown().map((category) => out.derive(column, category).whole());
          const missing = includeMissing ? out.derive(column, "missing").whole() : undefined;
          return (row) => {
            const category = column.values[row];
            const hot = category === undefined ? -1 : places.get(category);
            if (hot === undefined) notKept(row);
            else if (category !== undefined) onKept();
            for (let i = 0; i < flags.length; i++) flags[i].set(row, i === hot ? 1 : 0);
            missing?.set(row, category === undefined ? 1 : 0);
          };
        },
      };
    }),
});
