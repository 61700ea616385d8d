import * as z from "zod";
import { defineOperator, perColumn, type SparseVector, vectorsOf } from "../../src/core/contract/index.js";
import { DocumentFrequencies } from "../../src/models/text/document-frequencies.js";
import { normalise, termCounter, termOptions } from "./term-counts.js";

/** It keeps a count for each feature. */
const MOST_FEATURES = 2 ** 26;

export const tfIdf = defineOperator({
  name: "TfIdf",
  summary: "Replaces text with a sparse vector of its hashed terms, the rarer ones weighing more.",
  notes: `The counts are HashingVectorizer's. Each is multiplied by ln((1 + n) / (1 + df)) + 1, where df of the n texts so far had that
feature; a gap is no text. Fitted, it equals scikit-learn's HashingVectorizer without sign or norm, followed by TfidfTransformer.`,
  learns: "sketch",
  options: {
    ...termOptions(false, MOST_FEATURES),
    sublinear: z.boolean().default(false).describe("Take 1 + ln(count) in place of the count."),
  },
  example: {
    params: { nFeatures: 16 },
    input: ["id,note", "1,card declined", "2,card ok", "3,"],
    output: [
      "id,note",
      '1,"{""size"":16,""indices"":[11,15],""values"":[0.815,0.58]}"',
      '2,"{""size"":16,""indices"":[1,15],""values"":[0.815,0.58]}"',
      "3,",
    ],
  },
  create(step, options) {
    const countTerms = termCounter(options);
    const damped = (count: number): number =>
      options.sublinear ? Math.sign(count) * (1 + Math.log(Math.abs(count))) : count;
    return perColumn(step.texts(), (column) => {
      const frequencies = step.learnt(column.name, new DocumentFrequencies(options.nFeatures));
      // A row is learnt just after it is transformed, and need not be cut up twice.
      let latest: { text: string; vector: SparseVector } | undefined;
      const weighed = (text: string): SparseVector => {
        const vector = countTerms(text);
        const { indices, values } = vector;
        for (let i = 0; i < values.length; i++) values[i] = damped(values[i]) * frequencies.inverse(indices[i]);
        latest = { text, vector };
        return normalise(vector, options.norm);
      };
      return {
        learn(row) {
          const text = column.values[row];
          if (text !== undefined) frequencies.add((latest?.text === text ? latest.vector : countTerms(text)).indices);
          latest = undefined;
        },
        bind(out) {
          const vectors = vectorsOf(out.replace(column, { type: "vector", size: options.nFeatures }));
          return (row) => {
            const text = column.values[row];
            vectors[row] = text === undefined ? undefined : weighed(text);
          };
        },
        describe: () => ({ texts: frequencies.documents, featuresSeen: frequencies.features }),
      };
    });
  },
});
