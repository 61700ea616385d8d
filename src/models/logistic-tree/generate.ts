import { Random } from "../../stats/sampling/random.js";
import { sigmoid } from "../linear/logistic.js";
import { addScaled, dot } from "../vectors.js";

export interface GeneratedData {
  readonly x: number[][];
  /** 0 or 1. */
  readonly y: number[];
  /** Each row's true segment: 2 if its first column is above 0, plus 1 if its second is. */
  readonly segments: number[];
  /** Each segment's true coefficients. The intercepts are 0. */
  readonly coefficients: number[][];
}

/** The length of a segment's coefficients, and so the spread of its log-odds. */
const STRENGTH = 4;

/**
 * Standard normal columns. In each quadrant of the first two, the label follows a logistic regression of its own.
 * The coefficients of neighbouring quadrants are at right angles: drawn freely, two are often so alike that nothing
 * in the data marks the border between them.
 */
export function generateSegmented(rows: number, columns: number, seed: number): GeneratedData {
  const random = new Random(seed);
  const draw = (): Float64Array => Float64Array.from({ length: columns }, () => random.normal());
  const [u, v] = [draw(), draw()];
  addScaled(v, u, -dot(u, v) / dot(u, u));
  const scaled = (direction: Float64Array, length: number): Float64Array =>
    direction.map((x) => (length * x) / Math.hypot(...direction));
  const slopes = [scaled(u, STRENGTH), scaled(v, STRENGTH), scaled(v, -STRENGTH), scaled(u, -STRENGTH)];
  const x = Array.from({ length: rows }, () => [...draw()]);
  const segments = x.map(([first, second]) => 2 * Number(first > 0) + Number(second > 0));
  const y = x.map((row, i) => Number(random.next() < sigmoid(dot(slopes[segments[i]], row))));
  return { x, y, segments, coefficients: slopes.map((slope) => [...slope]) };
}
