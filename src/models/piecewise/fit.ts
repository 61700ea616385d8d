import { linspace } from "../../stats/linspace.js";
import { Quantiles } from "../../stats/quantiles/quantiles.js";
import { countUpTo } from "../../stats/search.js";
import { requireRows } from "../dataset.js";
import { sum } from "../vectors.js";
import { type Form, formLength, PiecewiseBasis, scaleForm } from "./basis.js";
import { type Curve, factorial } from "./curve.js";
import { fitHingeLoss } from "./hinge-loss.js";
import { isSmooth, type Problem, type Solution } from "./problem.js";
import { shapeConstraints, type Trend } from "./shape.js";
import { loadSolver } from "./solver.js";
import { fitSquaredLoss } from "./squared-loss.js";

interface PiecewiseOptions {
  readonly splits: "quantile" | "uniform" | readonly number[];
  readonly nBins: number;
  readonly objective: "l2" | "l1" | "huber" | "quantile";
  readonly degree: number;
  readonly continuous: boolean;
  readonly continuousDeriv: boolean;
  readonly monotonicTrend?: Trend | undefined;
  readonly hEpsilon: number;
  readonly quantile: number;
  readonly regularization?: "l1" | "l2" | undefined;
  readonly regL1: number;
  readonly regL2: number;
  readonly lb?: number | undefined;
  readonly ub?: number | undefined;
  readonly maxIter?: number | undefined;
  readonly space: "linear" | "log";
}

export interface PiecewiseFit extends Curve {
  readonly solver: "direct" | "highs";
  readonly status: Solution["status"];
  readonly iterations: number;
  /** The variables are the coefficients that continuity leaves free, and the constraints are inequalities. */
  readonly size: { readonly rows: number; readonly variables: number; readonly constraints: number };
}

function isHinged({ objective }: PiecewiseOptions): boolean {
  return objective === "l1" || objective === "quantile";
}

/** Loads HiGHS if these options call for it; undefined if there is nothing to wait for. */
export function preparePiecewise(options: PiecewiseOptions): Promise<void> | undefined {
  const { monotonicTrend, lb, ub, regularization } = options;
  const needed = isHinged(options) || regularization === "l1" || (monotonicTrend ?? lb ?? ub) !== undefined;
  return needed ? loadSolver() : undefined;
}

/** Splits that would leave a bin outside the range, or repeat one another, are left out. */
function splitsOf(x: Float64Array, [low, high]: Curve["range"], { splits, nBins }: PiecewiseOptions): number[] {
  const inner = (first: number, last: number): number[] => linspace(first, last, nBins + 1).slice(1, -1);
  const wanted =
    splits === "uniform" ? inner(low, high) : splits === "quantile" ? Quantiles.of(x).quantiles(inner(0, 1)) : splits;
  return [...new Set(wanted)].filter((split) => split > low && split <= high);
}

/** A centre and a unit for the targets that outliers do not move. */
function robustScale(y: Float64Array): { centre: number; unit: number } {
  const centre = Quantiles.of(y).quantile(0.5);
  const distances = y.map((value) => Math.abs(value - centre));
  const typical = Quantiles.of(distances).quantile(0.5);
  const mean = sum(distances) / y.length;
  return { centre, unit: typical > 1e-9 * mean ? typical : mean || 1 };
}

/**
 * Every coefficient of the unshifted polynomials but the constants, times `weight`. A form of length `most` already
 * holds its coefficient at 0 against all the rows; a longer one would only cost the solver its digits.
 */
function coefficientForms(basis: PiecewiseBasis, weight: number, most: number): Form[] {
  if (weight === 0) return [];
  return basis.edges.slice(1).flatMap((_, bin) =>
    Array.from({ length: basis.degree }, (_, i) => {
      const form = basis.at(bin, 0, i + 1);
      return scaleForm(form, Math.min(weight / factorial(i + 1), most / formLength(form)));
    }),
  );
}

function logarithms(y: Float64Array): Float64Array {
  const offender = y.find((value) => value <= 0);
  if (offender === undefined) return y.map(Math.log);
  throw new RangeError(`space "log" needs a target above 0, and one is ${offender}. Use space "linear".`);
}

/**
 * Fits a polynomial to each bin of x. The problem is posed in B-splines and in a standardised target, with the
 * penalties converted, so that its minimum is that of the problem in x and y as they are.
 * @param range The ends of the curve, if x is a sample of rows that reach further.
 */
export function fitPiecewise(
  x: Float64Array,
  target: Float64Array,
  options: PiecewiseOptions,
  range?: Curve["range"],
): PiecewiseFit {
  const { objective, degree, regularization, quantile, lb = -Infinity, ub = Infinity } = options;
  requireRows(x.length);
  const xs = Float64Array.from(new Set(x)).sort();
  const ends = range ?? [xs[0], xs[xs.length - 1]];
  const splits = splitsOf(x, ends, options);
  const matched = options.continuous ? Math.min(degree, options.continuousDeriv ? degree : 1) : 0;
  const basis = new PiecewiseBasis([ends[0], ...splits, ends[1]], degree, matched);

  const inLogs = options.space === "log";
  const y = inLogs ? logarithms(target) : target;
  const { centre, unit } = robustScale(y);
  const [lower, upper] = [lb, ub].map((bound) => ((inLogs ? Math.log(Math.max(0, bound)) : bound) - centre) / unit);
  const hinged = isHinged(options);
  const lossUnit = hinged ? 1 : unit;
  const targets = y.map((value) => (value - centre) / unit);
  const lasso = regularization === "l1" ? options.regL1 / lossUnit : 0;
  const ridge = regularization === "l2" ? Math.sqrt((options.regL2 * unit) / lossUnit) : 0;
  const pull = targets.reduce((total, value) => total + 1 + (objective === "l2" ? Math.abs(value) : 0), 0);
  const problem: Problem = {
    size: basis.size,
    rows: Array.from(x, (value) => basis.at(countUpTo(splits, value), value)),
    targets,
    lasso: coefficientForms(basis, lasso, 1e4 * pull),
    ridge: coefficientForms(basis, ridge, 1e4 * Math.sqrt(x.length)),
    tieBreaks: basis.differences(),
    constraints: shapeConstraints(basis, xs, { trend: options.monotonicTrend, matched, lower, upper }),
    maxIter: options.maxIter,
  };

  const flat = new Float64Array(basis.size).fill(Math.min(Math.max(0, lower), upper));
  const { unknowns, status, iterations } = hinged
    ? fitHingeLoss(problem, objective === "l1" ? -1 : quantile - 1, objective === "l1" ? 1 : quantile, flat)
    : fitSquaredLoss(problem, objective === "huber" ? options.hEpsilon / unit : Infinity, flat);
  const pieces = basis.pieces(unknowns).map((piece) => ({
    ...piece,
    terms: piece.terms.map((term, power) => term * unit + (power === 0 ? centre : 0)),
  }));
  if (!pieces.every(({ terms }) => terms.every(Number.isFinite))) {
    throw new RangeError("the values are too large to fit a curve to. Scale them first.");
  }
  const size = { rows: x.length, variables: basis.size, constraints: problem.constraints.count };
  const solver = hinged || !isSmooth(problem) ? "highs" : "direct";
  return { range: ends, splits, pieces, solver, status, iterations, size };
}
