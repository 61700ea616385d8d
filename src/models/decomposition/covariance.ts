import type { CoMoments } from "../../stats/moments/co-moments.js";
import { isNoise } from "../../stats/moments/moments.js";
import { dot } from "../vectors.js";
import {
  combine,
  type Eigenpair,
  leadingEigen,
  multiply,
  requireFinite,
  type Square,
  symmetricEigen,
} from "./eigen.js";

/** The share of its columns' variance below which a combination of them holds only rounding error. */
const RANK_TOLERANCE = 1e-12;
/** From this many columns, finding a few eigenvectors is much quicker than finding all. */
const WIDE = 150;

/** The covariance matrix, in which a column that varies only by rounding is constant. */
export function covarianceOf(moments: CoMoments, ddof: number): Square {
  const { mean } = moments;
  const matrix = moments.covariance(ddof).map((row) => Float64Array.from(row));
  requireFinite(matrix);
  const flat = matrix.map((row, i) => isNoise(Math.sqrt(row[i]), mean[i]));
  return matrix.map((row, i) => row.map((x, j) => (flat[i] || flat[j] ? 0 : x)));
}

export function trace(matrix: Square): number {
  return matrix.reduce((total, row, i) => total + row[i], 0);
}

/** The variance of a weighted sum of the columns; 0 where they cancel out. */
export function varianceAlong(covariance: Square, weights: Float64Array): number {
  const variance = dot(weights, multiply(covariance, weights));
  const uncancelled = weights.reduce((total, weight, i) => total + Math.abs(weight) * Math.sqrt(covariance[i][i]), 0);
  return variance > RANK_TOLERANCE * uncancelled ** 2 ? variance : 0;
}

/** The `count` directions of greatest variance, each with that variance. */
export function principalAxes(covariance: Square, count: number): Eigenpair[] {
  const size = covariance.length;
  const pairs =
    size >= WIDE && count <= size / 10
      ? leadingEigen(size, count, (vector) => multiply(covariance, vector))
      : symmetricEigen(covariance).slice(0, count);
  return pairs.map(({ vector }) => ({ vector, value: varianceAlong(covariance, vector) }));
}

/** The weights that give an axis a variance of 1, or zeros if it has none. */
export function whitened({ value, vector }: Eigenpair): Float64Array {
  return vector.map((x) => (value > 0 ? x / Math.sqrt(value) : 0));
}

/** The correlations of the columns that vary, and a way from weights on those, standardised, to weights on all. */
export function correlationOf(covariance: Square): { matrix: Square; unscale(weights: Float64Array): Float64Array } {
  const varying = [...covariance.keys()].filter((i) => covariance[i][i] > 0);
  const deviations = covariance.map((row, i) => Math.sqrt(row[i]));
  return {
    matrix: varying.map((i) => Float64Array.from(varying, (j) => covariance[i][j] / deviations[i] / deviations[j])),
    unscale(weights) {
      const all = new Float64Array(covariance.length);
      for (const [place, i] of varying.entries()) all[i] = weights[place] / deviations[i];
      return all;
    },
  };
}

/**
 * Fisher's discriminants: the directions in which `between` is greatest beside `within`, with that ratio, and scaled
 * to a variance of 1 within. Directions in which nothing varies within are left out.
 */
export function discriminants(within: Square, between: Square): { ratio: number; weights: Float64Array }[] {
  const { matrix, unscale } = correlationOf(within);
  const sphering = principalAxes(matrix, matrix.length)
    .filter(({ value }) => value > 0)
    .map((axis) => unscale(whitened(axis)));
  const sphered = sphering.map((axis) => multiply(sphering, multiply(between, axis)));
  return symmetricEigen(sphered).map(({ value, vector }) => ({
    ratio: Math.max(value, 0),
    weights: combine(sphering, vector),
  }));
}
