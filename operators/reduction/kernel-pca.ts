import * as z from "zod";
import { defineOperator } from "../../src/core/contract/index.js";
import { type Columns, rowsOf } from "../../src/models/dataset.js";
import { kernelEmbedding } from "../../src/models/decomposition/embedding.js";
import { dot, squaredDistance } from "../../src/models/vectors.js";
import { PROJECTION_NOTES, projectionOptions, weigh } from "./projection.js";
import { type Embedder, embeddingOptions, sampleProjection } from "./sample-projection.js";

/** Each is given the sample's first row as well. */
const KERNELS = {
  rbf: (a, b, gamma) => Math.exp(-gamma * squaredDistance(a, b)),
  linear(a, b, _, origin) {
    // Centring undoes any shift, and without one, large values such as epoch times would swamp their own spread.
    let total = 0;
    for (let i = 0; i < a.length; i++) total += (a[i] - origin[i]) * (b[i] - origin[i]);
    return total;
  },
  poly(a, b, gamma) {
    const base = gamma * dot(a, b) + 1;
    return base * base * base;
  },
} satisfies Record<string, (a: Float64Array, b: Float64Array, gamma: number, origin: Float64Array) => number>;

function kernelEmbedder(sample: Columns, name: keyof typeof KERNELS, gamma: number): Embedder {
  const rows = rowsOf(sample);
  const kernel = KERNELS[name];
  const values = new Float64Array(rows.length);
  const compare = (row: Float64Array): Float64Array => {
    for (let i = 0; i < rows.length; i++) values[i] = kernel(row, rows[i], gamma, rows[0]);
    return values;
  };
  return {
    embed: (count) =>
      kernelEmbedding(
        rows.map((row) => compare(row).slice()),
        count,
      ),
    project: (embedding, row, components) => weigh(embedding, compare(row), components),
  };
}

export const kernelPCA = defineOperator({
  name: "KernelPCA",
  summary: "Finds principal components that may curve, from a kernel's measure of how alike rows are.",
  notes: `The kernel of rows x and y is exp(−gamma |x − y|²) for \`rbf\`, x·y for \`linear\`, and (gamma x·y + 1)³ for \`poly\`. Each row is
compared with every row of the sample, so a smaller \`sampleSize\` makes the step faster in proportion.

${PROJECTION_NOTES}`,
  learns: "sample",
  options: {
    ...projectionOptions("kpca"),
    kernel: z.enum(["rbf", "linear", "poly"]).default("rbf").describe("How the likeness of two rows is measured."),
    gamma: z
      .number()
      .positive()
      .optional()
      .describe("The scale of rbf and poly. Default: 1 over the number of columns."),
    ...embeddingOptions,
  },
  onlyWith: { gamma: { kernel: ["rbf", "poly"] } },
  example: {
    params: { nComponents: 1 },
    input: ["x,y", "0,0", "0,1", "9,9", "9,8"],
    output: ["kpca_0", "0.634", "0.634", "-0.634", "-0.634"],
  },
  create: (step, options) =>
    sampleProjection(step, options, {
      leastRows: 2,
      over: (sample) => kernelEmbedder(sample, options.kernel, options.gamma ?? 1 / sample.length),
    }),
});
