import * as z from "zod";
import {
  columnOptions,
  count,
  defineOperator,
  dropOriginalOption,
  perCategory,
  perColumn,
} from "../../src/core/contract/index.js";
import { newTexts, withValues } from "../../src/core/data/column.js";
import { categoriesOption, encoderOptions, fixCategories, listed } from "../encoding/categories.js";
import { itemsOf } from "./items.js";

export const multiHotEncoder = defineOperator({
  name: "MultiHotEncoder",
  summary: "Makes a column of 0s and 1s for each item that a list may have.",
  notes: `Appends \`{column}_{item}\`, in sorted order. A value is a JSON array, or else text that is cut at \`separator\` and trimmed.
An unknown or left-out item sets nothing, and a gap is all zeros.`,
  learns: "once",
  options: {
    ...encoderOptions,
    ...columnOptions("the text ones"),
    separator: z.string().min(1).default(",").describe("What stands between the items of a text."),
    maxCategories: count.default(20).describe("Keep only this many items, those that are in the most rows."),
    ...categoriesOption,
    includeMissing: z.boolean().default(false).describe("Also append {column}_missing."),
    ...dropOriginalOption(true),
  },
  example: {
    params: { separator: "|" },
    input: ["id,tags", "1,new|sale", "2,sale", "3,"],
    output: ["id,tags_new,tags_sale", "1,1,1", "2,0,1", "3,0,0"],
  },
  create(step, options) {
    const split = perCategory((text) => {
      const items = itemsOf(text) ?? text.split(options.separator).map((item) => item.trim());
      return [...new Set(items.map((item) => item.normalize()))].filter((item) => item !== "");
    });
    return perColumn(step.categories(step.choose("text")), (column) => {
      // The encoders' table sees a column that holds each of a row's items in turn.
      const item = withValues(column, newTexts());
      const { learn, kept, notKept, onKept } = fixCategories(
        step,
        item,
        options,
        listed(step, options.categories, column),
      );
      return {
        learn(row) {
          for (const category of split(column.values[row] ?? "")) {
            item.values[row] = category;
            learn(row);
          }
        },
        describe: () => ({ categories: kept.value }),
        bind(out) {
          const flags = new Map(kept.value.map((category) => [category, out.derive(column, category)]));
          const missing = options.includeMissing ? out.derive(column, "missing") : undefined;
          return (row) => {
            for (const flag of flags.values()) flag.set(row, 0);
            for (const category of split(column.values[row] ?? "")) {
              const flag = flags.get(category);
              item.values[row] = category;
              flag?.set(row, 1);
              if (flag === undefined) notKept(row);
              else onKept();
            }
            missing?.set(row, column.values[row] === undefined ? 1 : 0);
          };
        },
      };
    });
  },
});
