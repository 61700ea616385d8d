import { count, defineOperator, dropOriginalOption, perCategory, perColumn } from "../../src/core/contract/index.js";
import { unlisted } from "../../src/core/spec/option-type.js";
import { murmur } from "../../src/stats/hashing/murmur.js";
import { encoderOptions, tablelessOption } from "./categories.js";

/** Signed, as scikit-learn's FeatureHasher takes it. */
function hash(category: string): number {
  return murmur(category) | 0;
}

export const hashEncoder = defineOperator({
  name: "HashEncoder",
  summary: "Hashes a category to one of a fixed number of columns.",
  notes: `Appends \`{column}_hash_{i}\`. The 1 is in column |h| mod \`nFeatures\`, where h is the signed 32-bit MurmurHash3 of the
category's UTF-8 bytes, with seed 0. There is no table, so no warm-up is needed and no category is unknown; two may share a column.`,
  learns: "nothing",
  options: {
    ...encoderOptions,
    ...tablelessOption,
    unknown: unlisted(encoderOptions.unknown),
    nFeatures: count.default(10).describe("How many columns to make for each."),
    ...dropOriginalOption(true),
  },
  example: {
    params: { nFeatures: 4 },
    input: ["id,word", "1,foo", "2,Zürich", "3,"],
    output: ["id,word_hash_0,word_hash_1,word_hash_2,word_hash_3", "1,1,0,0,0", "2,0,1,0,0", "3,,,,"],
  },
  create: (step, { nFeatures }) =>
    perColumn(step.categories(), (column) => ({
      bind(out) {
        const flags = Array.from({ length: nFeatures }, (_, i) => out.derive(column, `hash_${i}`).whole());
        const place = perCategory((category) => Math.abs(hash(category)) % nFeatures);
        return (row) => {
          const category = column.values[row];
          const hot = category === undefined ? undefined : place(category);
          for (let i = 0; i < nFeatures; i++) flags[i].set(row, hot === undefined ? undefined : Number(i === hot));
        };
      },
    })),
});
