import * as z from "zod";
import { defineOperator, perColumn, quote, suffixOption, targetOptions } from "../../src/core/contract/index.js";
import { categoriesOption, encoderOptions, listed, onUnknown } from "./categories.js";
import { describeCodes } from "./code-columns.js";
import { Codebook, orderOption } from "./codebook.js";
import { categoryInverse } from "./inverse.js";

export const ordinalEncoder = defineOperator({
  name: "OrdinalEncoder",
  summary: "Replaces a category by a code: 0, 1, 2 and so on.",
  notes: `The warm-up's categories are numbered in \`order\`, and keep their codes for good. While the pipeline learns, a new
category takes the next free code, from its first row on. It is unknown if the pipeline is frozen, if \`categories\` lists the
column, or if \`maxTracked\` codes are in use, and \`unknown: error\` admits none.
To encode labels, name the target in \`columns\`.

With the order \`target\`, a warm-up row's own label has a part in its code: holding labels out would give a category
a different code in each fold. A warning says so where that matters. Later labels move no code. For a feature that is free of leakage on every row, use
TargetEncoder or DecisionTreeEncoder.

Merging models numbers the categories afresh.`,
  learns: "sketch",
  options: {
    ...encoderOptions,
    maxTracked: encoderOptions.maxTracked.describe("The most codes to give out for a column; the first to come stay."),
    ...suffixOption,
    ...orderOption,
    ...categoriesOption,
    unknownValue: z.number().default(-1).describe("What to write for an unknown category."),
    ...targetOptions,
  },
  supervision: ({ order }) => (order === "target" ? { as: "number" } : undefined),
  example: {
    params: { columns: ["city", "size"], categories: { size: ["S", "M", "L"] } },
    settings: { target: "price" },
    input: ["city,size,price", "Oslo,L,90", "Lima,S,20", "Bern,M,70", "Oslo,XL,110"],
    output: ["city,size,price", "2,2,90", "1,0,20", "0,1,70", "2,-1,110"],
  },
  create: (step, options) =>
    perColumn(step.categories(), (column) => {
      const given = listed(step, options.categories, column);
      const book = step.learnt(column.name, new Codebook(given?.length ?? options.maxTracked));
      for (const category of given ?? []) book.add(category, 0, 0);
      if (given === undefined) step.whenFitted(() => book.settle(options.order, column.type));
      const unknown = onUnknown(step, column, options, () => book.categories);
      const label = options.order === "target" ? step.target.at : (): number => 0;
      const willLearn = (row: number): boolean =>
        step.isTraining(row) && !step.isWarmup(row) && !Number.isNaN(label(row));
      const full = `column ${quote(column.name)} has over ${options.maxTracked} categories, and the rest are unknown. Raise maxTracked, or use HashEncoder.`;
      return {
        learn(row) {
          const category = column.values[row];
          if (category !== undefined && given === undefined && !book.add(category, label(row))) step.warn(full);
        },
        bind(out) {
          const result = out.replace(column).whole((options.unknownValue | 0) === options.unknownValue);
          const encodeNew = (row: number): number => {
            unknown(row);
            return (willLearn(row) ? book.nextCode : undefined) ?? options.unknownValue;
          };
          return (row) => {
            const category = column.values[row];
            result.set(row, category === undefined ? undefined : (book.code(category) ?? encodeNew(row)));
          };
        },
        labelParameters: options.order === "target" && given === undefined ? () => book.categories.length : undefined,
        inverse: categoryInverse(
          column,
          () => [column.name + (step.suffix ?? "")],
          ([code]) => book.category(code),
        ),
        describe: () => describeCodes(book.categories),
      };
    }),
});
