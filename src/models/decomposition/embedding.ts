import { centered, dot, sum } from "../vectors.js";
import { leadingEigen, multiply, requireFinite } from "./eigen.js";

/** Coordinates for the rows of a sample, and the weights that extend them to other rows. */
export interface Embedding {
  /** What is subtracted from a row's values against the sample, before they are weighted; empty if nothing is. */
  readonly center: Float64Array;
  /** The strongest first. The weights have an entry for each row of the sample, and rise with its coordinate. */
  readonly components: readonly { readonly eigenvalue: number; readonly weights: Float64Array }[];
}

/**
 * Kernel PCA (Schölkopf, Smola and Müller 1998), of a matrix that it centres in place. Components without variance are
 * left out. The weights add up to 0, so a new row's kernel values need only the columns' means taken off.
 */
export function kernelEmbedding(kernel: readonly Float64Array[], count: number): Embedding {
  requireFinite(kernel);
  const size = kernel.length;
  const noise = 8 * Number.EPSILON * Math.sqrt(size * Math.max(...kernel.map((row) => dot(row, row))));
  const center = Float64Array.from(kernel, (row) => sum(row) / size);
  const overall = sum(center) / size;
  for (const [i, row] of kernel.entries()) for (let j = 0; j < size; j++) row[j] += overall - center[i] - center[j];
  const components = leadingEigen(size, count, (vector) => multiply(kernel, vector))
    .filter(({ value }) => value > noise)
    .map(({ value, vector }) => ({ eigenvalue: value, weights: centered(vector).map((x) => x / Math.sqrt(value)) }));
  return { center, components };
}
