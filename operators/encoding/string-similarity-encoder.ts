import {
  count,
  defineOperator,
  dropOriginalOption,
  keyOf,
  perCategory,
  perColumn,
} from "../../src/core/contract/index.js";
import { bagSimilarity, codePoints, gestaltSimilarity } from "../../src/stats/text-similarity.js";
import { categoryLists, encoderOptions, fixCategories, listed } from "./categories.js";

const SIMILARITIES = { ratio: gestaltSimilarity, quick_ratio: bagSimilarity };

export const stringSimilarityEncoder = defineOperator({
  name: "StringSimilarityEncoder",
  summary: "Scores how like each known category a value is, so that misspellings land close.",
  notes: `Appends \`{column}_{category}\`, from 0 to 1: the Ratcliff-Obershelp similarity, which is the share of both texts' code points
that lie in matching blocks. Case counts. An unknown value is scored like any other.

\`quick_ratio\` counts the code points that the two share, so anagrams score 1. With \`ratio\`, a comparison costs at least the
product of the two lengths, so it suits names and labels, not documents.`,
  learns: "once",
  options: {
    ...encoderOptions,
    maxCategories: count.default(20).describe("Compare with this many, the most frequent."),
    similarity: keyOf(SIMILARITIES)
      .default("ratio")
      .describe("Match blocks of characters, or single ones in any order."),
    keywords: categoryLists.optional().describe("For a column, the texts to compare with instead."),
    ...dropOriginalOption(true),
  },
  example: {
    params: { maxCategories: 2 },
    input: ["id,city", "1,Oslo", "2,Lima", "3,Oslo", "4,Lima", "5,Olso"],
    output: ["id,city_Lima,city_Oslo", "1,0,1", "2,1,0", "3,0,1", "4,1,0", "5,0,0.75"],
  },
  create: (step, options) =>
    perColumn(step.categories(), (column) => {
      const { learn, kept, notKept, onKept } = fixCategories(
        step,
        column,
        options,
        listed(step, options.keywords, column),
      );
      return {
        learn,
        describe: () => ({ categories: kept.value }),
        bind(out) {
          const outputs = kept.value.map((category) => out.derive(column, category));
          const known = kept.value.map(codePoints);
          const isKept = new Set(kept.value);
          const score = perCategory((value) => {
            const points = codePoints(value);
            return known.map((category) => SIMILARITIES[options.similarity](points, category));
          });
          return (row) => {
            const value = column.values[row];
            const scores = value === undefined ? undefined : score(value);
            if (value !== undefined && !isKept.has(value)) notKept(row);
            else onKept();
            for (let i = 0; i < outputs.length; i++) outputs[i].set(row, scores?.[i]);
          };
        },
      };
    }),
});
