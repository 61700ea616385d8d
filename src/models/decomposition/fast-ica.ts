import type { Random } from "../../stats/sampling/random.js";
import type { Columns } from "../dataset.js";
import { dot } from "../vectors.js";
import { combine, multiply, type Square, symmetricEigen } from "./eigen.js";

const MOST_ROUNDS = 200;
const TOLERANCE = 1e-8;

/** The nearest matrix with orthonormal rows: (W W')^-1/2 W. */
function decorrelate(rows: Square): Square {
  const pairs = symmetricEigen(rows.map((row) => multiply(rows, row)));
  const least = Number.EPSILON * pairs[0].value;
  const axes = pairs.map(({ value, vector }) =>
    combine(rows, vector).map((x) => x / Math.sqrt(Math.max(value, least))),
  );
  return rows.map((_, i) =>
    combine(
      axes,
      pairs.map(({ vector }) => vector[i]),
    ),
  );
}

/** The fixed-point step for the contrast log cosh, whose derivative is tanh. */
function improve(columns: Columns, weights: Float64Array): Float64Array {
  const slopes = combine(columns, weights).map(Math.tanh);
  const curvature = 1 - dot(slopes, slopes) / slopes.length;
  return multiply(columns, slopes).map((x, i) => x / slopes.length - curvature * weights[i]);
}

/** Symmetric FastICA (Hyvärinen 1999): the rotation of white columns that makes them most independent. */
export function fastIca(columns: Columns, random: Random): { rotation: Square; converged: boolean } {
  if (columns.length <= 1) return { rotation: columns.map(() => Float64Array.of(1)), converged: true };
  let rotation = decorrelate(columns.map(() => Float64Array.from(columns, () => random.normal())));
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const before = rotation;
    rotation = decorrelate(before.map((weights) => improve(columns, weights)));
    if (rotation.every((row, i) => 1 - Math.abs(dot(row, before[i])) < TOLERANCE)) return { rotation, converged: true };
  }
  return { rotation, converged: false };
}
