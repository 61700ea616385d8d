import { countBelow, countUpTo } from "../../stats/search.js";

/** Adds `degree` knots beyond each end, at the spacing of that end. Knots that all coincide are first spread out. */
export function extendKnots(knots: readonly number[], degree: number): number[] {
  const last = knots.length - 1;
  const width = Math.max(1, Math.abs(knots[0]));
  const inner = knots[0] === knots[last] ? knots.map((knot, i) => knot + (width * i) / last) : knots;
  const steps = Array.from({ length: degree }, (_, i) => i + 1);
  return [
    ...steps.map((step) => inner[0] - step * (inner[1] - inner[0])).reverse(),
    ...inner,
    ...steps.map((step) => inner[last] + step * (inner[last] - inner[last - 1])),
  ];
}

/** Beyond the inner knots: the value at the end, the tangent there, or the polynomial of the last piece. */
type Extrapolation = "constant" | "linear" | "continue";

/** Evaluates B-splines by the recurrence of Cox and de Boor. Knots may repeat. */
export class SplineBasis {
  /** The `degree` + 1 splines that can differ from 0 at the last point. */
  readonly values: Float64Array;

  constructor(
    private readonly degree: number,
    private readonly extrapolation: Extrapolation,
  ) {
    this.values = new Float64Array(degree + 1);
  }

  /** Fills `values`, and returns the number of the first of those splines. `knots` is as `extendKnots` gives it. */
  evaluate(knots: readonly number[], x: number): number {
    const { degree, extrapolation, values } = this;
    const high = knots[knots.length - 1 - degree];
    const inside = Math.min(Math.max(x, knots[degree]), high);
    const span = (inside === high ? countBelow(knots, high) : countUpTo(knots, inside)) - 1;
    values[0] = 1;
    for (let order = 1; order <= degree; order++) {
      let at = extrapolation === "continue" ? x : inside;
      // A spline is a polar form, affine in each round's point: moving one of them `degree` times as far gives the tangent.
      if (extrapolation === "linear" && order === degree) at += degree * (x - inside);
      let carried = 0;
      for (let i = 0; i < order; i++) {
        const left = knots[span + i + 1 - order];
        const right = knots[span + i + 1];
        const share = values[i] / (right - left);
        values[i] = carried + (right - at) * share;
        carried = (at - left) * share;
      }
      values[order] = carried;
    }
    return span - degree;
  }
}
