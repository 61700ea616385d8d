import * as packages from "#lazy";
import { sum } from "../vectors.js";
import { applyForm, type Form, formLength } from "./basis.js";
import { linear, square, squaredMove } from "./chords.js";
import { absolute, isSmooth, type Problem, type Solution } from "./problem.js";
import { minimizeHinges } from "./solver.js";

const DEFAULT_STEPS = 500;
/** The search ends with a step that lowers the cost by less than this share of it. */
const LEAST_FALL = 1e-14;
const LEAST_STRIDE = 1e-9;
/** The tie-breaks' share of the rows' weight. They damp each step, and so do not move the minimum. */
const DAMPING = 1e-8;
/** The least share of its reweighting that a row beyond Huber's threshold keeps in the Hessian. */
const LEAST_CAUTION = 1e-6;
/** Costs are scaled until a square weighs about this much, which lifts its shortest chord above the solver's tolerance. */
const STIFFNESS = 100;

const clamp = (x: number, limit: number): number => Math.max(-limit, Math.min(limit, x));

function addForm(into: Float64Array, { start, values }: Form, factor: number): Float64Array {
  for (let i = 0; i < values.length; i++) into[start + i] += factor * values[i];
  return into;
}

/**
 * Minimises the residuals' squares, or beyond `threshold` Huber's loss, from a `start` that obeys the constraints.
 * The first step is one of reweighted least squares, and the later ones turn into Newton's for as long as they succeed.
 * Every step keeps to the constraints, so the curve obeys them wherever the search stops.
 */
export function fitSquaredLoss(problem: Problem, threshold: number, start: Float64Array): Solution {
  const { rows, targets, size, maxIter = DEFAULT_STEPS } = problem;
  const stepFrom = isSmooth(problem) ? directStep : programmedStep;
  let unknowns = start;
  let caution = 1;
  for (let iterations = 0; ; iterations++) {
    const residuals = targets.map((target, i) => target - applyForm(rows[i], unknowns));
    const weights = residuals.map((r) => (Math.abs(r) <= threshold ? 1 : (caution * threshold) / Math.abs(r)));
    const descent = new Float64Array(size);
    for (const [i, form] of rows.entries()) addForm(descent, form, clamp(residuals[i], threshold));
    const step = stepFrom(problem, unknowns, descent, hessianRoot(problem, weights));
    const { length, fall } = lineSearch(problem, unknowns, step, residuals, threshold);
    const settled = fall <= LEAST_FALL * residuals.reduce((total, r) => total + 1 + clamp(r, threshold) ** 2, 0);
    if (!settled && iterations === maxIter) return { unknowns, status: "iteration_limit", iterations };
    unknowns = unknowns.map((x, i) => x + length * step[i]);
    if (settled) return { unknowns, status: "optimal", iterations };
    if (length > 0.5) caution = Math.max(LEAST_CAUTION, caution / 4);
    else if (length < 0.1) caution = Math.min(1, caution * 4);
  }
}

/** The rows of a triangular matrix whose square is the weighted rows' Hessian. */
function hessianRoot({ size, rows, tieBreaks }: Problem, weights: Float64Array): Form[] {
  const { CholeskyDecomposition, Matrix } = packages.matrix();
  const gram = Array.from({ length: size }, () => new Float64Array(size));
  const addSquare = ({ start, values }: Form, weight: number): void => {
    for (let i = 0; i < values.length; i++) {
      for (let j = 0; j < values.length; j++) gram[start + i][start + j] += weight * (values[i] * values[j]);
    }
  };
  for (const [i, form] of rows.entries()) addSquare(form, weights[i]);
  const damping = (DAMPING * sum(weights)) / size;
  for (const form of tieBreaks) addSquare(form, damping);
  const lower = new CholeskyDecomposition(new Matrix(gram)).lowerTriangularMatrix;
  const band = Math.max(2, rows[0].values.length);
  return gram.map((_, start) => ({
    start,
    values: Float64Array.from(lower.getColumn(start).slice(start, start + band)),
  }));
}

/** The step to the minimum of the quadratic model, where nothing is in the way. */
function directStep({ size, ridge }: Problem, from: Float64Array, descent: Float64Array, root: Form[]): Float64Array {
  const { Matrix, solve } = packages.matrix();
  const matrixOf = (forms: readonly Form[]): InstanceType<typeof Matrix> =>
    new Matrix(forms.map((form) => addForm(new Float64Array(size), form, 1)));
  const wanted = solve(matrixOf(root).transpose(), Matrix.columnVector([...descent])).to1DArray();
  // A ridge on powers of an x far from 0 can dwarf the rows, so the two meet as least squares and are never squared.
  const sides = [...ridge.map((form) => -applyForm(form, from)), ...wanted];
  return Float64Array.from(solve(matrixOf([...ridge, ...root]), Matrix.columnVector(sides)).to1DArray());
}

/** The same with a lasso or constraints: a small program, whose size does not depend on the number of rows. */
function programmedStep(problem: Problem, from: Float64Array, descent: Float64Array, root: Form[]): Float64Array {
  const { size, lasso, ridge, constraints } = problem;
  const scale = (STIFFNESS * size) / root.reduce((total, form) => total + formLength(form) ** 2, 0);
  const model = [
    linear({ start: 0, values: descent }, -2),
    ...root.flatMap((form) => squaredMove(form, from)),
    ...ridge.flatMap((form) => square(form, from)),
    ...lasso.map((form) => absolute(form, 1)),
  ].map((hinge) => ({ ...hinge, low: scale * hinge.low, high: scale * hinge.high }));
  for (;;) {
    const { unknowns } = minimizeHinges([...model, ...constraints.imposed], size);
    if (!constraints.tighten(unknowns)) return unknowns.map((x, i) => x - from[i]);
  }
}

/** The share of a step, at most all of it, at which the cost stops falling, and about how far it has fallen. */
function lineSearch(
  { rows, lasso, ridge }: Problem,
  from: Float64Array,
  step: Float64Array,
  residuals: Float64Array,
  threshold: number,
): { length: number; fall: number } {
  const changes = residuals.map((_, i) => applyForm(rows[i], step));
  const slopeAt = (length: number): number => {
    const value = (form: Form): number => applyForm(form, from) + length * applyForm(form, step);
    let slope = 0;
    for (let i = 0; i < changes.length; i++) slope -= clamp(residuals[i] - length * changes[i], threshold) * changes[i];
    for (const form of ridge) slope += value(form) * applyForm(form, step);
    for (const form of lasso) slope += (Math.sign(value(form)) * applyForm(form, step)) / 2;
    return slope;
  };
  let length = slopeAt(1 - LEAST_STRIDE) <= 0 ? 1 : 0;
  for (let stride = 0.5; length < 1 && stride > LEAST_STRIDE; stride /= 2) {
    if (slopeAt(length + stride) < 0) length += stride;
  }
  return { length, fall: -length * slopeAt(length / 2) };
}
