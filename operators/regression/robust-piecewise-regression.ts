import * as z from "zod";
import {
  columnName,
  count,
  defineOperator,
  fittedModel,
  interval,
  is,
  keepOriginal,
  listOf,
  type Options,
  sampleOptions,
  sampleRows,
  targetOptions,
} from "../../src/core/contract/index.js";
import { isCurve, predictCurve, refusal, traceCurve, unshiftedCoefficients } from "../../src/models/piecewise/curve.js";
import { fitPiecewise, preparePiecewise } from "../../src/models/piecewise/fit.js";
import { Moments } from "../../src/stats/moments/moments.js";
import { readAxis } from "./axis.js";

const MOST_BINS = 200;

export const piecewiseOptions = {
  splits: z
    .union([z.enum(["quantile", "uniform"]), listOf(z.number()), z.array(z.number()).max(0)])
    .default("quantile")
    .describe("Where the bins meet: rising values of x, or bins of equal frequency or equal width."),
  nBins: count.max(MOST_BINS).default(5).describe("How many quantile or uniform bins."),
  objective: z.enum(["l2", "l1", "huber", "quantile"]).default("l2").describe("The loss of a residual."),
  degree: z.int().min(0).max(5).default(1).describe("The degree of each bin's polynomial."),
  continuous: z.boolean().default(true).describe("The values meet at each split."),
  continuousDeriv: z.boolean().default(true).describe("So do the derivatives, up to one below the degree."),
  monotonicTrend: z
    .enum(["ascending", "descending", "convex", "concave"])
    .optional()
    .describe("The shape that the curve must have."),
  hEpsilon: z.number().positive().default(1.35).describe("The residual at which Huber's loss turns linear."),
  quantile: z.number().gt(0).lt(1).default(0.5).describe("The share of the targets to leave below the curve."),
  regularization: z.enum(["l1", "l2"]).optional().describe("A penalty on every coefficient but the constants."),
  regL1: z.number().min(0).default(1).describe("The weight of the l1 penalty."),
  regL2: z.number().min(0).default(1).describe("The weight of the l2 penalty."),
  lb: z.number().optional().describe("The least value of the curve, over the training rows."),
  ub: z.number().optional().describe("The greatest value of the curve, over the training rows."),
  maxIter: count.optional().describe("The most simplex pivots (l1, quantile) or Newton steps (l2, huber)."),
  extrapolation: z
    .enum(["constant", "continue", "linear", "error"])
    .default("constant")
    .describe("Beyond the training range: hold the end's value, follow the polynomial or the tangent, or refuse."),
  extrapolationBounds: interval().optional().describe("Clip every prediction to this low and high."),
  space: z.enum(["linear", "log"]).default("linear").describe("With log, fit the logarithm of the target."),
};

export function validatePiecewise(options: Options<typeof piecewiseOptions>): string | undefined {
  const { splits, monotonicTrend: trend, continuous, degree, space, lb = -Infinity, ub = Infinity } = options;
  if (typeof splits !== "string") {
    if (splits.some((split, i) => i > 0 && split <= splits[i - 1])) return "the splits must rise strictly.";
    if (splits.length >= MOST_BINS) return `the splits make more than ${MOST_BINS} bins. Give fewer.`;
  }
  if (lb > ub) return `the fit is infeasible: lb (${lb}) is above ub (${ub}).`;
  if (space === "log" && ub <= 0) return `the fit is infeasible: in space "log" the curve is above 0, and ub is ${ub}.`;
  if ((trend === "convex" || trend === "concave") && (!continuous || degree === 0)) {
    return `a ${trend} curve has no jumps: it needs continuous, and a degree of 1 or more.`;
  }
  return undefined;
}

export const robustPiecewiseRegression = defineOperator({
  name: "RobustPiecewiseRegression",
  summary: "Fits a piecewise polynomial of one column, with a robust loss, a trend and bounds if you wish.",
  notes:
    "Appends `{target}_predicted`. The fit minimises the summed loss plus the penalty, which is on the coefficients of " +
    "plain powers of x. A datetime x is in epoch milliseconds. A value on a split is in the bin to its right; splits " +
    "that repeat or lie outside the data are left out. The trend and the bounds hold at each sampled x and at the " +
    "ends of each bin, and are not checked between them. `hEpsilon` is in the units of what is fitted: the target, " +
    "or its logarithm.\n\n" +
    "The l1 and quantile losses, the l1 penalty, a trend and bounds use the HiGHS solver. The command and the stream " +
    "adapters load it; before calling `fit` or `process` yourself, `await pipeline.ready()`. Predicting never needs it.",
  learns: "sample",
  options: {
    x: columnName.describe("The column to predict from: numbers or datetimes."),
    ...targetOptions,
    ...piecewiseOptions,
    ...keepOriginal,
    ...sampleOptions(),
  },
  validate: validatePiecewise,
  supervision: () => ({ as: "number" }),
  prepare: preparePiecewise,
  onlyWith: {
    nBins: { splits: ["quantile", "uniform"] },
    hEpsilon: { objective: ["huber"] },
    quantile: { objective: ["quantile"] },
    regL1: { regularization: ["l1"] },
    regL2: { regularization: ["l2"] },
  },
  example: {
    params: { x: "dose", target: "effect", splits: [4], objective: "l1" },
    input: ["dose,effect", "1,2", "2,4", "3,6", "4,8", "5,9", "6,40", "7,11", "8,12", "9,13"],
    output: [
      "dose,effect,effect_predicted",
      ...["1,2,2", "2,4,4", "3,6,6", "4,8,8", "5,9,9", "6,40,10", "7,11,11", "8,12,12", "9,13,13"],
    ],
  },
  create(step, options) {
    const x = readAxis(step, options.x);
    const sample = sampleRows(step, "sample", [x], { sampleSize: options.sampleSize, labelled: true });
    // The sample may miss the ends of the training range.
    const seen = step.learnt("range", new Moments());
    const model = fittedModel(
      step,
      () => {
        const { columns, target } = sample.data();
        const fit = fitPiecewise(columns[0], target, options, [seen.min, seen.max]);
        if (fit.status !== "optimal") step.warn("the fit stopped at its iteration limit, short of the optimum.");
        if (typeof options.splits !== "string" && fit.splits.length < options.splits.length) {
          step.warn("some splits lie outside the values seen so far, and are left out.");
        }
        return fit;
      },
      (fit) => isCurve(fit) && is.record({ size: is.record({ variables: is.count }) })(fit),
    );
    return {
      learn(row) {
        seen.add(x.values[row]);
        sample.learn(row);
      },
      bind(out) {
        const predicted = out.append(`${step.target.name}_predicted`, { from: [x] });
        step.rejectsRows();
        return (row) => {
          const reason = refusal(model.value, x.values[row], options);
          if (reason !== undefined) step.reject(reason, x.name);
          predicted.set(row, predictCurve(model.value, x.values[row], options));
        };
      },
      labelParameters: () => model.value.size.variables,
      describe() {
        const { value: fit } = model;
        const { splits, solver, status, iterations, size } = fit;
        const coefficients = unshiftedCoefficients(fit);
        return { splits, coefficients, solver, status, iterations, size, curve: traceCurve(fit, options) };
      },
    };
  },
});
