import { type Columns, rowsOf, take } from "../dataset.js";
import { factorize, solveFactored } from "../decomposition/cholesky.js";
import { leadingEigen, requireFinite } from "../decomposition/eigen.js";
import type { Embedding } from "../decomposition/embedding.js";
import { centered, dot, toShares } from "../vectors.js";
import { NeighborGraph } from "./neighbor-graph.js";

const REGULARIZATION = 1e-3;
/** Added to the diagonal of a singular matrix whose entries are of the order of 1, so that it can be factorised. */
const SHIFT = 1e-12;

/** Locally linear embedding (Roweis and Saul 2000). */
export class LocallyLinear extends NeighborGraph {
  private readonly offsets = this.rows.slice(0, this.count).map((row) => new Float64Array(row.length));
  private readonly gram = this.offsets.map((_, i) => new Float64Array(i + 1));
  /** Of the neighbours that `reconstruct` last returned. They add up to 1. */
  readonly weights = new Float64Array(this.offsets.length);

  /** Finds the mix of its neighbours that comes closest to a row. The graph must have more rows than `count`. */
  reconstruct(row: Float64Array, except?: number): Int32Array {
    const { offsets, gram, weights } = this;
    const neighbors = this.index.nearest(row, this.count, except).rows;
    let trace = 0;
    for (let i = 0; i < offsets.length; i++) {
      const neighbor = this.rows[neighbors[i]];
      for (let j = 0; j < row.length; j++) offsets[i][j] = neighbor[j] - row[j];
      for (let j = 0; j <= i; j++) gram[i][j] = dot(offsets[i], offsets[j]);
      trace += gram[i][i];
    }
    const ridge = REGULARIZATION * (trace || 1);
    for (let i = 0; i < gram.length; i++) gram[i][i] += ridge;
    factorize(gram, ridge);
    toShares(solveFactored(gram, weights.fill(1)));
    return neighbors;
  }

  /** The least eigenvectors of (I - W)'(I - W) are the greatest of its inverse, where they also lie far apart. */
  embed(count: number): Embedding {
    const size = this.rows.length;
    // Reversed breadth-first order (Cuthill and McKee 1969) keeps the entries near the diagonal.
    const places = new Int32Array(size);
    for (const [i, row] of this.parts.flat().entries()) places[row] = size - 1 - i;
    const factor = this.costMatrix(places);
    requireFinite(factor);
    factorize(factor, SHIFT);
    // Centring takes out the constant vector, whose eigenvalue is 0.
    const pairs = leadingEigen(size, Math.min(count, size - 1), (x) => centered(solveFactored(factor, centered(x))));
    const components = pairs.map(({ value, vector }) => ({
      eigenvalue: Math.max(1 / value - SHIFT, 0),
      weights: take(vector, places),
    }));
    return { center: new Float64Array(0), components };
  }

  /** The envelope of (I - W)'(I - W) + SHIFT, with each row of the sample at its place. */
  private costMatrix(places: Int32Array): Float64Array[] {
    const residuals = this.rows.map((row, i) => ({
      at: [i, ...this.reconstruct(row, i)].map((member) => places[member]),
      values: [-1, ...this.weights],
    }));
    const starts = [...places.keys()];
    for (const { at } of residuals) {
      const first = Math.min(...at);
      for (const i of at) starts[i] = Math.min(starts[i], first);
    }
    const envelope = starts.map((start, i) => new Float64Array(i + 1 - start).fill(SHIFT, -1));
    for (const { at, values } of residuals) {
      for (const [a, i] of at.entries()) {
        for (let b = 0; b < at.length; b++) if (at[b] <= i) envelope[i][at[b] - starts[i]] += values[a] * values[b];
      }
    }
    return envelope;
  }
}

/**
 * A row that occurs more than `count` times has only itself for neighbours, and so floats free of all the others.
 * If there is one, this returns the distinct rows, and otherwise all.
 */
export function withoutCrowds(columns: Columns, count: number): Columns {
  const copies = new Map<string, number[]>();
  for (const [i, row] of rowsOf(columns).entries()) {
    const key = row.join();
    if (copies.get(key)?.push(i) === undefined) copies.set(key, [i]);
  }
  const groups = [...copies.values()];
  if (groups.every(({ length }) => length <= count)) return columns;
  const firsts = groups.map(([first]) => first);
  return columns.map((column) => take(column, firsts));
}
