// What HashingVectorizer and TfIdf share: from a text to the counts of its hashed n-grams, and their norm.
import * as z from "zod";
import { count, type Options, type SparseVector, suffixOption, textColumns } from "../../src/core/contract/index.js";
import { HashedSum } from "../../src/models/text/hashed-sum.js";
import { Tokens } from "../../src/models/text/tokens.js";
import { itemsOf } from "./items.js";

const LONGEST_GRAM = 32;

export function hashingOptions(alternateSign: boolean, mostFeatures: number = 2 ** 31 - 1) {
  return {
    nFeatures: count
      .max(mostFeatures)
      .default(2 ** 20)
      .describe("The size of the vector."),
    alternateSign: z
      .boolean()
      .default(alternateSign)
      .describe("Give each feature a sign by its hash, so that collisions tend to cancel."),
  };
}

export function termOptions(alternateSign: boolean, mostFeatures?: number) {
  return {
    ...textColumns,
    ...hashingOptions(alternateSign, mostFeatures),
    ngrams: z
      .tuple([count, count.max(LONGEST_GRAM)])
      .refine(([least, most]) => least <= most, "the first must not be above the second")
      .default([1, 1])
      .describe("The fewest and the most tokens in a term."),
    analyzer: z.enum(["word", "char"]).default("word").describe("What a token is."),
    lowercase: z.boolean().default(true).describe("Put the text in lower case first."),
    binary: z.boolean().default(false).describe("Count a term as 1, however often it comes."),
    norm: z.enum(["l2", "l1", "none"]).default("l2").describe("Scale each vector to a length of 1 in this norm."),
    ...suffixOption,
  };
}

type TermOptions = Options<ReturnType<typeof termOptions>>;

/** The function gives a new vector each time. */
export function termCounter(options: TermOptions): (text: string) => SparseVector {
  const { nFeatures, alternateSign, analyzer, lowercase, binary } = options;
  const [least, most] = options.ngrams;
  const tokens = new Tokens();
  const sum = new HashedSum(nFeatures, alternateSign);
  return (text) => {
    const items = itemsOf(text);
    if (items !== undefined) tokens.readItems(lowercase ? items.map((item) => item.toLowerCase()) : items);
    else if (analyzer === "word") tokens.readWords(text, lowercase);
    else tokens.readCharacters(lowercase ? text.toLowerCase() : text);
    for (let n = least; n <= most; n++)
      for (let first = 0; first + n <= tokens.count; first++) sum.add(tokens.hash(first, n), 1);
    return sum.take(binary);
  };
}

/** In place. */
export function normalise(vector: SparseVector, norm: TermOptions["norm"]): SparseVector {
  if (norm === "none") return vector;
  const { values } = vector;
  const isEuclidean = norm === "l2";
  let total = 0;
  for (let i = 0; i < values.length; i++) total += isEuclidean ? values[i] * values[i] : Math.abs(values[i]);
  const length = isEuclidean ? Math.sqrt(total) : total;
  for (let i = 0; i < values.length; i++) values[i] /= length;
  return vector;
}
