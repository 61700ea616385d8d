import { addScaled, dot } from "../vectors.js";

/** A smooth convex function. The derivatives are those at the point last given to `evaluate`. */
export interface ConvexFunction {
  evaluate(point: Float64Array): number;
  gradient(): Float64Array;
  hessianDiagonal(): Float64Array;
  hessianTimes(direction: Float64Array): Float64Array;
}

const MAX_STEPS = 100;
const MAX_HALVINGS = 40;
/** The search ends with a step that promised a fall of less than this share of the value. */
const TOLERANCE = 1e-12;

/**
 * Newton's method with a backtracking line search. Each step is solved by conjugate gradients
 * (Nocedal and Wright 2006, section 7.1), so the Hessian is never formed and may be large or singular.
 */
export function minimize(objective: ConvexFunction, start: Float64Array): Float64Array {
  let point = start;
  let value = objective.evaluate(point);
  for (let step = 0; step < MAX_STEPS; step++) {
    const gradient = objective.gradient();
    const direction = newtonDirection(objective, gradient, 1 + Math.abs(value));
    const promised = -dot(gradient, direction);
    const along = (length: number): Float64Array => point.map((x, i) => x + length * direction[i]);
    if (!(promised > 0)) break;
    if (promised < TOLERANCE * (1 + Math.abs(value))) return along(1);
    for (let halvings = 0; ; halvings++) {
      if (halvings === MAX_HALVINGS) return point;
      const length = 2 ** -halvings;
      const trial = along(length);
      const trialValue = objective.evaluate(trial);
      if (trialValue <= value - 1e-4 * length * promised) {
        point = trial;
        value = trialValue;
        break;
      }
    }
  }
  return point;
}

/** Dividing by the Hessian's diagonal makes the search blind to the units of the parameters. */
function newtonDirection(objective: ConvexFunction, gradient: Float64Array, scale: number): Float64Array {
  const diagonal = objective.hessianDiagonal();
  const precondition = (vector: Float64Array): Float64Array =>
    vector.map((x, i) => (diagonal[i] > 0 ? x / diagonal[i] : 0));
  const direction = new Float64Array(gradient.length);
  const residual = gradient.map((x) => -x);
  let search = precondition(residual);
  let error = dot(residual, search);
  // Loose far from the minimum and tight near it, but never down to where rounding rules.
  const enough = error * Math.max(1e-8, Math.min(0.01, Math.sqrt(error / scale)));
  for (let round = 0; round < 2 * gradient.length + 10 && error > enough; round++) {
    const bent = objective.hessianTimes(search);
    const curvature = dot(search, bent);
    const unbent = search.reduce((total, x, i) => total + x * x * diagonal[i], 0);
    if (!(curvature > 1e-14 * unbent)) break;
    addScaled(direction, search, error / curvature);
    addScaled(residual, bent, -error / curvature);
    const next = precondition(residual);
    const nextError = dot(residual, next);
    addScaled(next, search, nextError / error);
    search = next;
    error = nextError;
  }
  return direction;
}
