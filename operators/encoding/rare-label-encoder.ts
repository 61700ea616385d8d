import * as z from "zod";
import {
  categoryOrder,
  count,
  defineOperator,
  is,
  perColumn,
  share,
  suffixOption,
  TRAITS,
} from "../../src/core/contract/index.js";
import { countCategories, DESCRIBED, encoderOptions, onUnknown } from "./categories.js";

export const rareLabelEncoder = defineOperator({
  name: "RareLabelEncoder",
  summary: "Gathers the infrequent and the unknown categories into one.",
  notes: `A category stays while its share of the values seen is \`tol\` or more, and it ranks within \`maxCategories\`. Shares move
with every row; the ranking is renewed whenever the rows have grown by a sixteenth. A column that has shown no more than
\`nCategories\` categories is left as it is.`,
  learns: "sketch",
  options: {
    ...encoderOptions,
    ...suffixOption,
    tol: share.default(0.05).describe("The least share of the values that a category needs to stay."),
    nCategories: z.int().min(0).default(10).describe("Gather only in columns with more categories than this."),
    maxCategories: count.optional().describe("Keep at most this many, the most frequent."),
    replaceWith: z.string().min(1).default("Rare").describe("The name of the gathered category."),
  },
  example: {
    params: { tol: 0.25, nCategories: 2 },
    input: ["id,city", "1,Oslo", "2,Lima", "3,Oslo", "4,Bern", "5,Oslo"],
    output: ["id,city", "1,Oslo", "2,Rare", "3,Oslo", "4,Rare", "5,Oslo"],
  },
  create: (step, options) =>
    perColumn(step.categories(), (column) => {
      const { tol, nCategories, maxCategories, replaceWith } = options;
      const { counts, learn } = countCategories(step, column, options);
      const unknown = onUnknown(step, column, options, () => counts.categories());
      const ranked = (most: number): [string, number][] => counts.mostFrequent(most, categoryOrder(column.type));
      const leaders = maxCategories
        ? step.fitted(column.name, () => new Map(ranked(maxCategories)), is.map(is.text, is.amount))
        : undefined;
      const stays = (category: string, seen: number): boolean =>
        (counts.size <= nCategories && counts.evicted === 0) ||
        (seen > 0 && seen / counts.total >= tol && (leaders?.value.has(category) ?? true));
      // Booleans stay booleans; any other column must be text to hold the gathered category.
      const [flags] = TRAITS[column.type].categories ? step.values([column], { lenient: true }) : [];
      return {
        learn,
        bind(out) {
          const result = out.replace(flags ?? column, { type: flags?.type ?? "text" });
          return (row) => {
            const category = column.values[row];
            if (category === undefined) return result.set(row, undefined);
            const seen = counts.get(category);
            if (seen === 0) unknown(row);
            result.set(row, stays(category, seen) ? (flags?.at(row) ?? category) : replaceWith);
          };
        },
        describe: () => ({
          categories: ranked(DESCRIBED).flatMap(([category, seen]) => (stays(category, seen) ? [category] : [])),
        }),
      };
    }),
});
