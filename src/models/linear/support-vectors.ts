import { type Columns, readRow } from "../dataset.js";
import { fitStandardization } from "../standardize.js";
import { addScaled } from "../vectors.js";

/** The bound on each multiplier, usually called C. */
const PENALTY = 1;
const TOLERANCE = 1e-3;
const MOST_STEPS_A_ROW = 10;

/** Returns what fills in a row's Gaussian kernel with every row. Its width follows the columns' total variance. */
function gaussianKernel(columns: Columns): (row: number, into: Float64Array) => Float64Array {
  const variance = fitStandardization(columns).scales.reduce((total, scale) => total + scale * scale, 0);
  const point = new Float64Array(columns.length);
  return (row, into) => {
    readRow(columns, row, point);
    into.fill(0);
    for (const [j, column] of columns.entries()) {
      for (let i = 0; i < into.length; i++) into[i] += (column[i] - point[j]) * (column[i] - point[j]);
    }
    for (let i = 0; i < into.length; i++) into[i] = Math.exp(-into[i] / (variance || 1));
    return into;
  };
}

/**
 * The rows that hold up the boundary of a soft-margin support vector machine with a Gaussian kernel. `signs` are 1 and -1.
 * It is solved by sequential minimal optimisation on the most violating pair (Keerthi and others 2001).
 */
export function supportVectors(columns: Columns, signs: Float64Array): number[] {
  const kernelRow = gaussianKernel(columns);
  /** Each row's multiplier, times its sign. */
  const weights = new Float64Array(signs.length);
  const gradient = signs.slice();
  const roomAbove = (row: number): number => Math.max(0, signs[row] * PENALTY) - weights[row];
  const roomBelow = (row: number): number => weights[row] - Math.min(0, signs[row] * PENALTY);
  const [first, second] = [new Float64Array(signs.length), new Float64Array(signs.length)];
  for (let steps = 0; steps < MOST_STEPS_A_ROW * signs.length; steps++) {
    let [up, down] = [-1, -1];
    for (let row = 0; row < signs.length; row++) {
      if (roomAbove(row) > 0 && (up < 0 || gradient[row] > gradient[up])) up = row;
      if (roomBelow(row) > 0 && (down < 0 || gradient[row] < gradient[down])) down = row;
    }
    if (up < 0 || down < 0 || gradient[up] - gradient[down] < TOLERANCE) break;
    const curvature = 2 - 2 * kernelRow(up, first)[down];
    const move = Math.min(roomAbove(up), roomBelow(down), (gradient[up] - gradient[down]) / curvature);
    weights[up] += move;
    weights[down] -= move;
    addScaled(gradient, first, -move);
    addScaled(gradient, kernelRow(down, second), move);
  }
  return [...weights.keys()].filter((row) => Math.abs(weights[row]) > 1e-12);
}
