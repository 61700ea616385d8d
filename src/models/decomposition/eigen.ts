import * as packages from "#lazy";
import { Random } from "../../stats/sampling/random.js";
import { addScaled, dot } from "../vectors.js";

/** A square matrix, row by row. */
export type Square = readonly Float64Array[];

export interface Eigenpair {
  readonly value: number;
  /** Of length 1. */
  readonly vector: Float64Array;
}

const MOST_ROUNDS = 500;
/** A pair has converged when its residual is this small beside its own eigenvalue, or beside the greatest. */
const TOLERANCE = 1e-10;
const ROUNDING = 1e-13;

export function multiply(rows: readonly Float64Array[], vector: ArrayLike<number>): Float64Array {
  const product = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) product[i] = dot(rows[i], vector);
  return product;
}

/** The sum of the vectors, each times its weight. */
export function combine(vectors: readonly Float64Array[], weights: ArrayLike<number>): Float64Array {
  const total = new Float64Array(vectors[0].length);
  for (let i = 0; i < vectors.length; i++) addScaled(total, vectors[i], weights[i]);
  return total;
}

export function requireFinite(matrix: Square): void {
  if (!matrix.every((row) => Number.isFinite(dot(row, row))))
    throw new RangeError("its values are too large to multiply. Scale the columns first.");
}

/** All the eigenpairs of a symmetric matrix, the greatest first. */
export function symmetricEigen(matrix: Square): Eigenpair[] {
  if (matrix.length === 0) return [];
  requireFinite(matrix);
  // With a rising diagonal, the QL method keeps small eigenvalues accurate beside huge ones.
  const order = [...matrix.keys()].sort((i, j) => Math.abs(matrix[i][i]) - Math.abs(matrix[j][j]));
  const graded = order.map((i) => order.map((j) => matrix[i][j]));
  const { EigenvalueDecomposition } = packages.matrix();
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(graded, { assumeSymmetric: true });
  const pairs = realEigenvalues.map((value, pair) => {
    const vector = new Float64Array(order.length);
    for (const [place, i] of order.entries()) vector[i] = eigenvectorMatrix.get(place, pair);
    return { value, vector };
  });
  return pairs.sort((a, b) => b.value - a.value);
}

/** Takes out of `vector` all that lies along the orthonormal `basis`, and returns the length that is left. */
function orthogonalize(vector: Float64Array, basis: readonly Float64Array[]): number {
  // The second pass removes what rounding left of the first.
  for (let pass = 0; pass < 2; pass++) for (const axis of basis) addScaled(vector, axis, -dot(axis, vector));
  return Math.sqrt(dot(vector, vector));
}

/**
 * The `count` greatest eigenpairs of a symmetric matrix that is known only by its products, or all `size` if those are
 * fewer. Block Lanczos with full reorthogonalisation and thick restarts (Wu and Simon 2000): the basis grows by the
 * residuals of the best pairs so far. A block, unlike a single vector, finds a repeated eigenvalue as often as it occurs.
 */
export function leadingEigen(size: number, count: number, apply: (vector: Float64Array) => Float64Array): Eigenpair[] {
  const random = new Random(0);
  const kept = 2 * count + 10;
  let basis: Float64Array[] = [];
  let images: Float64Array[] = [];
  /** The lower triangle of the matrix as seen in the basis. */
  let projected: Float64Array[] = [];
  let best: Eigenpair[] = [];
  let block = Array.from({ length: count }, () => ({
    direction: Float64Array.from({ length: size }, () => random.normal()) as Float64Array,
    least: 0,
  }));
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const before = basis.length;
    for (const { direction, least } of block) {
      const length = orthogonalize(direction, basis);
      if (length <= least || basis.length === size) continue;
      const axis = direction.map((x) => x / length);
      const image = apply(axis);
      basis.push(axis);
      images.push(image);
      projected.push(multiply(basis, image));
    }
    if (basis.length === before) break;
    const ritz = symmetricEigen(
      projected.map((row, i) => Float64Array.from(projected, (other, j) => (j <= i ? row[j] : other[i]))),
    );
    const norm = Math.max(...ritz.map(({ value }) => Math.abs(value)));
    best = ritz.slice(0, count).map(({ value, vector }) => ({ value, vector: combine(basis, vector) }));
    block = best.map(({ value, vector }, i) => {
      const direction = combine(images, ritz[i].vector);
      addScaled(direction, vector, -value);
      return { direction, least: Math.max(TOLERANCE * Math.abs(value), ROUNDING * norm) };
    });
    if (basis.length > 2 * kept) {
      const survivors = ritz.slice(0, kept);
      [basis, images] = [basis, images].map((vectors) => survivors.map(({ vector }) => combine(vectors, vector)));
      projected = survivors.map(({ value }, i) => new Float64Array(i + 1).fill(value, i));
    }
  }
  return best;
}
