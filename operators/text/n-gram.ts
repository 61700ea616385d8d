import * as z from "zod";
import { count, defineOperator, is, perColumn, quote, trackedOption } from "../../src/core/contract/index.js";
import { Counts } from "../../src/stats/counts/counts.js";
import { nextCodePoint, skipCodePoints, wordsOf } from "./characters.js";
import { bindDerivation, textOptions } from "./derive.js";

type GramReader = (text: string, n: number, visit: (gram: string) => void) => void;

const READERS: Record<"char" | "word", GramReader> = {
  char(text, n, visit) {
    let start = 0;
    for (let end = skipCodePoints(text, 0, n - 1); end < text.length; start = nextCodePoint(text, start)) {
      end = nextCodePoint(text, end);
      visit(text.slice(start, end));
    }
  },
  word(text, n, visit) {
    const words = wordsOf(text);
    for (let first = 0; first + n <= words.length; first++) visit(words.slice(first, first + n).join(" "));
  },
};

export const nGram = defineOperator({
  name: "NGram",
  summary: "Counts the commonest runs of n characters, or of n words, in a text.",
  notes: `Appends \`{column}_ng_{gram}\`, with \`_\` for a space, for the n-grams that occur most in the warm-up, the commonest first.
N-grams overlap, case counts, and a gap has none. Beyond \`maxTracked\` different n-grams, the ranking is approximate.`,
  learns: "once",
  options: {
    ...textOptions,
    n: count.default(2).describe("The length of an n-gram."),
    type: z.enum(["char", "word"]).default("char").describe("Runs of code points, white space too, or of words."),
    maxFeatures: count.default(10).describe("The most n-grams to make columns for."),
    minCount: count.default(1).describe("The fewest times that an n-gram must occur in the warm-up."),
    maxTracked: trackedOption.maxTracked.describe("The most n-grams to count for a column; the rarest go."),
  },
  example: {
    params: { type: "word", maxFeatures: 2 },
    input: ["id,note", "1,bag lost again", "2,bag lost", "3,seat lost again"],
    output: [
      "id,note,note_ng_bag_lost,note_ng_lost_again",
      "1,bag lost again,1,1",
      "2,bag lost,1,0",
      "3,seat lost again,0,1",
    ],
  },
  create: (step, { n, type, maxFeatures, minCount, maxTracked }) =>
    perColumn(step.texts(), (column) => {
      const read = READERS[type];
      const counts = step.learnt(column.name, new Counts(maxTracked));
      const add = (gram: string): void => counts.add(gram);
      const grams = step.fitted(
        column.name,
        () => counts.mostFrequent(maxFeatures).flatMap(([gram, seen]) => (seen >= minCount ? [gram] : [])),
        is.set(is.text),
      );
      return {
        learn: (row) => read(column.values[row] ?? "", n, add),
        describe: () => ({ categories: grams.value }),
        bind(out) {
          if (grams.value.length === 0)
            step.warn(`column ${quote(column.name)} has no n-gram to count in the warm-up.`);
          const places = new Map(grams.value.map((gram, place) => [gram, place]));
          const compute = (text: string): number[] => {
            const found = new Array<number>(places.size).fill(0);
            read(text, n, (gram) => {
              const place = places.get(gram);
              if (place !== undefined) found[place]++;
            });
            return found;
          };
          const labels = grams.value.map((gram) => `ng_${gram.replaceAll(" ", "_")}`);
          return bindDerivation(out, column, { labels, compute, gapIsEmpty: true });
        },
      };
    }),
});
