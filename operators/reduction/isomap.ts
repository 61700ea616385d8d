import { defineOperator } from "../../src/core/contract/index.js";
import { kernelEmbedding } from "../../src/models/decomposition/embedding.js";
import { Geodesics } from "../../src/models/neighbors/neighbor-graph.js";
import { PROJECTION_NOTES, projectionOptions, weigh } from "./projection.js";
import {
  embeddingOptions,
  neighborsConflict,
  neighborsOption,
  sampleProjection,
  warnOfParts,
} from "./sample-projection.js";

/** Turns distances, in place, into the kernel of classical scaling. */
function toKernel(distances: Float64Array): Float64Array {
  for (let i = 0; i < distances.length; i++) distances[i] *= -distances[i] / 2;
  return distances;
}

export const isomap = defineOperator({
  name: "Isomap",
  summary: "Flattens a curved surface of rows, keeping the distances along it.",
  notes: `Distance is the shortest way from neighbour to neighbour in the sample (Tenenbaum, de Silva and Langford 2000), and a new row
sets out through its nearest sample rows. Groups of rows that no path connects are joined where they come closest, with a warning.

${PROJECTION_NOTES}`,
  learns: "sample",
  options: { ...projectionOptions("isomap"), ...neighborsOption, ...embeddingOptions },
  validate: neighborsConflict,
  example: {
    params: { nComponents: 1, nNeighbors: 1 },
    input: ["x,y", "0,0", "0,1", "0,3", "3,3", "7,3"],
    output: ["isomap_0", "-4", "-3", "-1", "2", "6"],
  },
  create: (step, options) =>
    sampleProjection(step, options, {
      leastRows: options.nNeighbors + 1,
      over(sample) {
        const graph = new Geodesics(sample, options.nNeighbors);
        const distances = new Float64Array(graph.rows.length);
        return {
          embed(count) {
            warnOfParts(step, graph, "which are joined by straight lines");
            return kernelEmbedding(
              graph.rows.map((_, row) => toKernel(graph.from(row).slice())),
              count,
            );
          },
          project(embedding, row, components) {
            graph.measure(row, distances);
            weigh(embedding, toKernel(distances), components);
          },
        };
      },
    }),
});
