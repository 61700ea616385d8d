import * as z from "zod";
import { defineOperator, is, type StepContext, sampleOptions, ValueSample } from "../../src/core/contract/index.js";
import { dot, sum } from "../../src/models/vectors.js";
import { minimize } from "../../src/stats/minimize.js";
import { Condensed, type WeightedPoints } from "../../src/stats/moments/condensed.js";
import { isNoise, Moments } from "../../src/stats/moments/moments.js";
import type { SavedReservoir } from "../../src/stats/sampling/reservoir.js";
import type { Sampling } from "../../src/stats/saveable.js";
import { scaleColumns, scalerOptions } from "./scaler.js";

/** (x^λ - 1) / λ, given ln x; and back to ln x. */
const power = (log: number, λ: number): number => (λ === 0 ? log : Math.expm1(λ * log) / λ);
const root = (y: number, λ: number): number => (λ === 0 ? y : Math.log1p(λ * y) / λ);

/** Box and Cox (1964); Yeo and Johnson (2000). Each is written on a signed logarithm, whose sum is also the Jacobian's. */
const FAMILIES = {
  box_cox: {
    log: (x: number): number => (x > 0 ? Math.log(x) : Number.NaN),
    apply: power,
    invert: (y: number, λ: number): number => Math.exp(root(y, λ)),
  },
  yeo_johnson: {
    log: (x: number): number => Math.sign(x) * Math.log1p(Math.abs(x)),
    apply: (log: number, λ: number): number => (log >= 0 ? power(log, λ) : -power(-log, 2 - λ)),
    invert: (y: number, λ: number): number => (y >= 0 ? Math.expm1(root(y, λ)) : -Math.expm1(root(-y, 2 - λ))),
  },
};

type Family = (typeof FAMILIES)[keyof typeof FAMILIES];

/** Logarithms, which weigh alike unless there are weights. */
type Logs = Pick<WeightedPoints, "values"> & Partial<WeightedPoints>;

/** A column's values. On the whole input, the first fit is on all of them, condensed, and only later ones on the sample. */
class PowerSummary extends ValueSample {
  private whole: Condensed | undefined;

  constructor(
    private readonly family: Family,
    sampleSize: number,
    private readonly step: StepContext,
  ) {
    super(sampleSize, step.seed);
    if (step.wholeInput) this.whole = new Condensed();
  }

  override get sampling(): Sampling | undefined {
    return this.step.wholeInput ? undefined : super.sampling;
  }

  override add(x: number): void {
    super.add(x);
    if (this.whole === undefined) return;
    const log = this.family.log(x);
    if (Number.isFinite(log)) this.whole.add(log);
  }

  takeLogs(): Logs {
    const { whole } = this;
    const { size = 0, seen = 0 } = super.sampling ?? {};
    this.whole = undefined;
    return whole && size < seen
      ? whole.points()
      : { values: this.values().map(this.family.log).filter(Number.isFinite) };
  }

  override load(saved: SavedReservoir): void {
    super.load(saved);
    this.whole = undefined;
  }
}

function momentsOf(
  { values, weights }: Logs,
  { apply }: Family,
  λ: number,
): Pick<Moments, "mean" | "std" | "spread" | "min" | "max"> {
  const results = values.map((log) => apply(log, λ));
  const moments = new Moments();
  for (const y of results) moments.add(y);
  if (weights === undefined) return moments;
  const mean = dot(weights, results) / sum(weights);
  const std = Math.sqrt(
    dot(
      weights,
      results.map((y) => (y - mean) ** 2),
    ) / sum(weights),
  );
  return { mean, std, spread: isNoise(std, mean) ? 0 : std, min: moments.min, max: moments.max };
}

function likeliestLambda(logs: Logs, family: Family): number {
  const { mean, spread, min, max } = momentsOf(logs, FAMILIES.box_cox, 0);
  if (!(spread > 0)) return 1;
  const cost = (λ: number): number => {
    const result = momentsOf(logs, family, λ);
    // A λ that leaves the values with few digits to differ in only seems likely.
    return result.std > 1e-9 * Math.abs(result.mean) ? Math.log(result.std) - (λ - 1) * mean : Number.NaN;
  };
  // As far as the powers, and their squares, stay finite.
  const reach = Math.min(300 / Math.max(-min, max), 1e4);
  const λ = minimize(cost, 1 - reach, 1 + reach);
  return cost(λ) < cost(1) || Number.isNaN(cost(1)) ? λ : 1;
}

export const powerTransformer = defineOperator({
  name: "PowerTransformer",
  summary: "Makes a column more nearly normal, by the Yeo-Johnson or the Box-Cox transform.",
  notes:
    "Box-Cox is for positive values: any other is not learnt from, and becomes a gap. A fit on the whole input takes in " +
    "every row, whatever `sampleSize` is.",
  learns: "sample",
  learnsWith: ({ lambda, standardize }) => (lambda === undefined || standardize ? "sample" : "nothing"),
  options: {
    ...scalerOptions,
    method: z.enum(["yeo_johnson", "box_cox"]).default("yeo_johnson").describe("The family of transforms."),
    standardize: z.boolean().default(true).describe("Then scale to mean 0 and deviation 1."),
    lambda: z.number().optional().describe("The exponent. Default: each column's most likely one."),
    ...sampleOptions(),
  },
  example: {
    params: { method: "box_cox" },
    input: ["income", "1", "10", "100", "1000", "10000"],
    output: ["income", "-1.414", "-0.707", "0", "0.707", "1.414"],
  },
  create(step, { method, standardize, lambda, sampleSize }) {
    const family = FAMILIES[method];
    return scaleColumns(step, {
      summary: () => new PowerSummary(family, sampleSize, step),
      fit(sample) {
        const logs = sample.takeLogs();
        const λ = lambda ?? likeliestLambda(logs, family);
        const { mean, spread } = momentsOf(logs, family, λ);
        return { lambda: λ, center: standardize ? mean : 0, scale: (standardize && spread) || 1 };
      },
      form: is.record({ lambda: is.finiteOrGap, center: is.number, scale: is.limit }),
      refresh: "doubled",
      apply: (x, fit) => (family.apply(family.log(x), fit.lambda) - fit.center) / fit.scale,
      invert: (y, fit) => family.invert(y * fit.scale + fit.center, fit.lambda),
    });
  },
});
