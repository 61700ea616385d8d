import * as z from "zod";
import {
  defineOperator,
  type Estimator,
  estimate,
  is,
  keepOriginal,
  numberColumns,
  perColumn,
} from "../../src/core/contract/index.js";
import { extendKnots, SplineBasis } from "../../src/models/linear/b-spline.js";
import { linspace } from "../../src/stats/linspace.js";
import { Moments } from "../../src/stats/moments/moments.js";
import { Quantiles } from "../../src/stats/quantiles/quantiles.js";

interface Knots {
  readonly min: number;
  readonly max: number;
  /** Those beyond the ends too. */
  readonly knots: readonly number[];
}

function knotEstimator(spacing: string, nKnots: number, degree: number): Estimator<Moments | Quantiles, Knots> {
  return {
    summary: () => (spacing === "uniform" ? new Moments() : new Quantiles()),
    fit(summary, previous) {
      const { min, max } = summary;
      if (summary instanceof Quantiles)
        return { min, max, knots: extendKnots(summary.quantiles(linspace(0, 1, nKnots)), degree) };
      if (previous?.min === min && previous.max === max) return previous;
      return { min, max, knots: extendKnots(linspace(min, max, nKnots), degree) };
    },
    form: is.record({ min: is.finite, max: is.finite, knots: is.list(is.derived, nKnots + 2 * degree) }),
    refresh: spacing === "uniform" ? "row" : "periodic",
  };
}

export const splineFeatures = defineOperator({
  name: "SplineFeatures",
  summary: "Expands a number into a B-spline basis, so that a linear model can fit a smooth curve.",
  notes: `Appends nKnots + degree − 1 columns, \`{column}_sp_0\` and on, which add up to 1 in every row. The first and last knots are
the least and greatest values so far, so the basis moves as the range grows; freeze the pipeline to hold it still.

Outside that range, \`constant\` repeats the values at the nearer end, \`linear\` follows their tangents, and \`continue\` the
polynomials of the outermost piece.`,
  learns: "sketch",
  options: {
    ...numberColumns,
    degree: z.int().min(0).max(20).default(3).describe("The degree of the polynomial pieces."),
    nKnots: z.int().min(2).max(10_000).default(5).describe("How many knots span the range, counting both ends."),
    knots: z
      .enum(["uniform", "quantile"])
      .default("uniform")
      .describe("Space the knots by value, or by share of rows."),
    extrapolation: z
      .enum(["constant", "linear", "continue"])
      .default("constant")
      .describe("What a value outside the range gets."),
    ...keepOriginal,
  },
  example: {
    params: { degree: 2, nKnots: 3 },
    input: ["age", "20", "30", "40", "60"],
    output: [
      "age,age_sp_0,age_sp_1,age_sp_2,age_sp_3",
      "20,0.5,0.5,0,0",
      "30,0.125,0.75,0.125,0",
      "40,0,0.5,0.5,0",
      "60,0,0,0.5,0.5",
    ],
  },
  create: (step, { degree, nKnots, knots: spacing, extrapolation }) =>
    perColumn(step.numbers(), (column) => {
      const { learn, current, describe } = estimate(step, column, knotEstimator(spacing, nKnots, degree));
      const basis = new SplineBasis(degree, extrapolation);
      return {
        learn,
        describe,
        bind(out) {
          const results = Array.from({ length: nKnots + degree - 1 }, (_, i) => out.derive(column, `sp_${i}`));
          return (row) => {
            const x = column.values[row];
            const { min, knots } = current();
            if (Number.isNaN(x) || Number.isNaN(min)) {
              for (const result of results) result.set(row, undefined);
              return;
            }
            const first = basis.evaluate(knots, x);
            for (let i = 0; i < results.length; i++) {
              results[i].setResult(row, i < first || i > first + degree ? 0 : basis.values[i - first]);
            }
          };
        },
      };
    }),
});
