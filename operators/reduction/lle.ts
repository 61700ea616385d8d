import { defineOperator } from "../../src/core/contract/index.js";
import { LocallyLinear, withoutCrowds } from "../../src/models/neighbors/locally-linear.js";
import { PROJECTION_NOTES, projectionOptions } from "./projection.js";
import {
  embeddingOptions,
  neighborsConflict,
  neighborsOption,
  sampleProjection,
  warnOfParts,
} from "./sample-projection.js";

export const lle = defineOperator({
  name: "LLE",
  summary: "Flattens a curved surface of rows, keeping how each lies among its neighbours.",
  notes: `Locally linear embedding finds the mix of its neighbours that is closest to each sample row, then the coordinates that best keep
those mixes. Every row that passes is placed as such a mix of its nearest sample rows. A component has length 1 over the sample, so
its values shrink as the sample fills.

If some row occurs more than \`nNeighbors\` times, repeats are left out of the sample. If the rows fall into groups with no neighbours in
common, the first components only tell the groups apart, and there is a warning.

${PROJECTION_NOTES}`,
  learns: "sample",
  options: { ...projectionOptions("lle"), ...neighborsOption, ...embeddingOptions },
  validate: neighborsConflict,
  example: {
    params: { nComponents: 1, nNeighbors: 2 },
    input: ["x,y", "0,0", "1,1", "2,1.5", "3,1.5", "4.5,1"],
    output: ["lle_0", "-0.642", "-0.289", "0.006", "0.268", "0.657"],
  },
  create: (step, options) =>
    sampleProjection(step, options, {
      leastRows: options.nNeighbors + 1,
      select: (sample) => withoutCrowds(sample, options.nNeighbors),
      over(sample) {
        const graph = new LocallyLinear(sample, options.nNeighbors);
        const mix = graph.weights;
        return {
          embed(count) {
            warnOfParts(step, graph, "so the first components only tell those apart");
            return graph.embed(count);
          },
          project({ components }, row, into) {
            const neighbors = graph.reconstruct(row);
            for (let i = 0; i < into.length; i++) {
              into[i] = 0;
              for (let j = 0; j < mix.length; j++) into[i] += mix[j] * components[i].weights[neighbors[j]];
            }
          },
        };
      },
    }),
});
