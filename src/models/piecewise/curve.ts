import * as is from "../../stats/forms.js";
import { linspace } from "../../stats/linspace.js";
import { countUpTo } from "../../stats/search.js";

/** A polynomial in (x - origin) / width, lowest power first. Unlike one in x, it keeps its digits far from 0. */
export interface Piece {
  readonly origin: number;
  readonly width: number;
  readonly terms: readonly number[];
}

export interface Curve {
  /** The least and the greatest x of the training rows. */
  readonly range: readonly [number, number];
  readonly splits: readonly number[];
  readonly pieces: readonly Piece[];
}

export const isCurve = is.record<Curve>(
  {
    range: is.list(is.finite, 2),
    splits: is.list(is.finite),
    pieces: is.list(is.record<Piece>({ origin: is.finite, width: is.amount, terms: is.list(is.finite) })),
  },
  ({ splits, pieces }) =>
    pieces.length === splits.length + 1 && pieces.every(({ terms }) => terms.length === pieces[0].terms.length),
);

interface PredictionOptions {
  readonly extrapolation: "constant" | "continue" | "linear" | "error";
  readonly extrapolationBounds?: readonly [number, number] | undefined;
  readonly space: "linear" | "log";
}

/** With respect to x; order 0 is the value. */
export function derivative({ origin, width, terms }: Piece, x: number, order: number): number {
  const t = (x - origin) / width;
  let total = 0;
  for (let power = terms.length - 1; power >= order; power--) {
    let term = terms[power];
    for (let k = 0; k < order; k++) term *= (power - k) / width;
    total = total * t + term;
  }
  return total;
}

export function factorial(n: number): number {
  return n <= 1 ? 1 : n * factorial(n - 1);
}

/** For each bin, c0, c1, ... of c0 + c1 x + ...: its Taylor series at 0. */
export function unshiftedCoefficients({ pieces }: Curve): number[][] {
  return pieces.map((piece) => piece.terms.map((_, power) => derivative(piece, 0, power) / factorial(power)));
}

/** Why there is no prediction at x, if there is none. */
export function refusal({ range }: Curve, x: number, { extrapolation }: PredictionOptions): string | undefined {
  if (extrapolation !== "error" || !(x < range[0] || x > range[1])) return undefined;
  return `${x} is outside the fitted range, ${range[0]} to ${range[1]}, and extrapolation is "error"`;
}

export function predictCurve({ range, splits, pieces }: Curve, x: number, options: PredictionOptions): number {
  if (Number.isNaN(x)) return x;
  const { extrapolation, extrapolationBounds: bounds, space } = options;
  const nearest = extrapolation === "continue" ? x : Math.min(Math.max(x, range[0]), range[1]);
  const piece = pieces[countUpTo(splits, nearest)];
  let y = derivative(piece, nearest, 0);
  if (extrapolation === "linear" && x !== nearest) y += derivative(piece, nearest, 1) * (x - nearest);
  if (space === "log") y = Math.exp(y);
  return bounds === undefined ? y : Math.min(Math.max(y, bounds[0]), bounds[1]);
}

const TRACED_POINTS = 48;

/** A few points to draw the predictions by, with both ends of each bin so that kinks and jumps show. */
export function traceCurve({ range, splits, pieces }: Curve, options: PredictionOptions): [number, number][] {
  const edges = [range[0], ...splits, range[1]];
  const straight = pieces[0].terms.length <= 2 && options.space === "linear" && !options.extrapolationBounds;
  const points = straight ? 2 : Math.max(2, Math.ceil(TRACED_POINTS / pieces.length));
  return pieces.flatMap((piece, bin) =>
    linspace(edges[bin], edges[bin + 1], points).map((x): [number, number] => [
      x,
      predictCurve({ range, splits: [], pieces: [piece] }, x, options),
    ]),
  );
}
