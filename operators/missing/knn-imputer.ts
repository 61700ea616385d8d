import * as z from "zod";
import {
  count,
  defineOperator,
  is,
  numberColumns,
  sampleOptions,
  sampleRows,
  suffixOption,
} from "../../src/core/contract/index.js";
import type { Columns } from "../../src/models/dataset.js";
import { meanOfPresent } from "../../src/models/linear/chained-equations.js";
import { GapNeighbors } from "../../src/models/neighbors/gap-neighbors.js";
import { neighborMean } from "../../src/models/neighbors/neighbors.js";
import { fillFromRow } from "./fill.js";

export const knnImputer = defineOperator({
  name: "KNNImputer",
  summary: "Fills gaps with the mean of the most similar rows.",
  notes:
    "Distance is Euclidean over the columns that both rows have, stretched to make up for those that they do not. " +
    "Scale the columns first if their units differ. A gap with no neighbour gets its column's mean. Each row with a gap " +
    "is compared with much of the sample, so a smaller `sampleSize` is faster. A saved model contains the sample.",
  learns: "sample",
  options: {
    ...numberColumns,
    ...suffixOption,
    nNeighbors: count.default(5).describe("How many rows to average."),
    weights: z
      .enum(["uniform", "distance"])
      .default("uniform")
      .describe("With distance, a row counts by the inverse of its distance."),
    ...sampleOptions(),
  },
  example: {
    params: { nNeighbors: 2 },
    input: ["height,weight", "160,55", "164,59", "163,", "190,92", "186,84"],
    output: ["height,weight", "160,55", "164,59", "163,57", "190,92", "186,84"],
  },
  create(step, { nNeighbors, weights, sampleSize }) {
    const columns = step.numbers();
    const { learn, data } = sampleRows(step, "sample", columns, { sampleSize, withGaps: true });
    const fitted = step.fitted(
      "donors",
      () => {
        const donors = data().columns;
        return { donors, means: donors.map(meanOfPresent) };
      },
      is.record({ donors: is.columns(is.finiteOrGap, columns.length), means: is.list(is.finiteOrGap, columns.length) }),
    );
    const searches = new WeakMap<Columns, GapNeighbors>();

    function complete(values: Float64Array): void {
      const { donors, means } = fitted.value;
      const search = searches.get(donors) ?? new GapNeighbors(donors);
      searches.set(donors, search);
      for (const [j, nearest] of search.nearest(values, nNeighbors)) {
        values[j] = nearest.count === 0 ? means[j] : neighborMean(nearest, donors[j], weights);
      }
    }

    return {
      learn,
      describe: () => Object.fromEntries(columns.map(({ name }, j) => [name, { mean: fitted.value.means[j] }])),
      bind: (out) => fillFromRow(out, columns, complete),
    };
  },
});
