import { defineOperator, perColumn, vectorsOf } from "../../src/core/contract/index.js";
import { normalise, termCounter, termOptions } from "./term-counts.js";

export const hashingVectorizer = defineOperator({
  name: "HashingVectorizer",
  summary: "Replaces text with a sparse vector of the counts of its hashed words or n-grams.",
  notes: `It is scikit-learn's vector for the text. A word is two or more letters, digits or \`_\`, in any script. A JSON array gives
its items as tokens. There is no vocabulary, so nothing is learnt and no word is unknown; two may share an index.`,
  learns: "nothing",
  options: termOptions(true),
  example: {
    params: { nFeatures: 16 },
    input: ["id,note", "1,Card declined", "2,card CARD ok", "3,"],
    output: [
      "id,note",
      '1,"{""size"":16,""indices"":[11,15],""values"":[-0.707,-0.707]}"',
      '2,"{""size"":16,""indices"":[1,15],""values"":[-0.447,-0.894]}"',
      "3,",
    ],
  },
  create(step, options) {
    const countTerms = termCounter(options);
    return perColumn(step.texts(), (column) => ({
      bind(out) {
        const vectors = vectorsOf(out.replace(column, { type: "vector", size: options.nFeatures }));
        return (row) => {
          const text = column.values[row];
          vectors[row] = text === undefined ? undefined : normalise(countTerms(text), options.norm);
        };
      },
    }));
  },
});
