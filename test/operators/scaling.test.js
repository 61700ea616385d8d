import { describe, expect, test } from "vitest";
import {
  mathTransformer,
  maxAbsScaler,
  minMaxScaler,
  normalizer,
  Pipeline,
  powerTransformer,
  quantileTransformer,
  robustScaler,
  simpleImputer,
  standardScaler,
} from "../../src/index.js";
import { Random } from "../../src/stats/sampling/random.js";
import { column, stream, table } from "../support/run.js";

const scaled = (step, x, options) => column(stream(step, table({ x }), options).rows, "x");
const near = (values, digits = 4) => values.map((x) => expect.closeTo(x, digits));

test.each([standardScaler, minMaxScaler, robustScaler])("pitfall: rounding noise taken for spread (%#)", (scaler) => {
  expect(scaled(scaler(), [0.3, 0.30000000000000004, 0.3])).toEqual(near([0, 0, 0], 12));
});

test("pitfall: small data taken for constant", () => {
  expect(scaled(standardScaler(), [1e-20, 2e-20, 3e-20])).toEqual(near([-1.2247, 0, 1.2247]));
});

test("pitfall: a gap poisons a running statistic", () => {
  expect(scaled(standardScaler({ withStd: false }), [2, Number.NaN, 4, 3], { warmup: 1 })).toEqual([0, null, 2, 0]);
});

test("pitfall: numbers read as text", () => {
  expect(scaled(simpleImputer({ strategy: "median" }), ["10", "20", "30", "40", null])).toEqual([10, 20, 30, 40, 25]);
});

test("a key that is new is scaled as all rows are, until it has rows of its own", () => {
  const { rows } = stream(maxAbsScaler({ by: "k" }), table({ k: ["a", "b", "c", "c"], x: [1, 10, 5, 1] }), {
    warmup: 2,
  });
  expect(column(rows, "x")).toEqual([1, 1, 0.5, 0.2]);
});

test.each([standardScaler, robustScaler])(
  "with a half-life, a scaler follows a shift that it otherwise lags (%#)",
  (scaler) => {
    const x = Array.from({ length: 1300 }, (_, i) => (i < 1000 ? 0 : 100) + (i % 3) - 1);
    expect(Math.abs(scaled(scaler({ halfLife: 10 }), x).at(-1))).toBeLessThan(1.5);
    expect(scaled(scaler(), x).at(-1)).toBeGreaterThan(1.5);
  },
);

test("quantiles and exponents keep up after the warm-up", () => {
  const random = new Random(1);
  const x = Array.from({ length: 4000 }, (_, i) => Math.exp(random.normal() * (i < 20 ? 0.01 : 1)));
  expect(scaled(quantileTransformer(), [...x, Math.E], { warmup: 20 }).at(-1)).toBeCloseTo(0.84, 1);
  const { pipeline } = stream(powerTransformer({ method: "box_cox" }), table({ x }), { warmup: 20 });
  expect(pipeline.describe()[0].learnt.x.lambda).toBeCloseTo(0, 1);
});

test("a result that is not finite is a gap, and is counted once", () => {
  const { rows, pipeline } = stream([mathTransformer(), standardScaler()], table({ x: [0, -1, null, 1] }));
  expect([column(rows, "x"), pipeline.summary().nonFinite]).toEqual([[null, null, null, 0], 2]);
});

test("the Normalizer neither overflows nor underflows", () => {
  const { rows } = stream(normalizer(), table({ a: [3e200, 3e-200], b: [4e200, 4e-200] }));
  expect(column(rows, "a")).toEqual(near([0.6, 0.6]));
});

describe("the inverse", () => {
  const rows = table({ k: ["a", "a", "b", "b", "b"], x: [0.1, 0.5, 0.2, 0.9, null] });
  const methods = mathTransformer.definition.options.method.unwrap().options;

  test.each([
    standardScaler({ by: "k" }),
    standardScaler({ suffix: "_z" }),
    minMaxScaler({ featureRange: [-1, 3] }),
    maxAbsScaler(),
    robustScaler(),
    quantileTransformer(),
    quantileTransformer({ output: "normal" }),
    powerTransformer(),
    powerTransformer({ method: "box_cox" }),
    ...methods.map((method) => mathTransformer({ method })),
  ])("of $transformer $params gives the input back", (step) => {
    const pipeline = new Pipeline(step);
    const restored = pipeline.inverseTransform(pipeline.fitTransform(rows));
    expect(restored).toEqual(rows.map(({ k, x }) => ({ k, x: x && expect.closeTo(x, 6) })));
  });

  test("of a step that has none is an error that names it", () => {
    expect(() => new Pipeline(normalizer()).fit(rows).inverseTransform(rows)).toThrow(
      "step 1 (normalizer): it has no inverse.",
    );
  });
});

test("QuantileTransformer ranks ties as scikit-learn 1.2.1 does", () => {
  const rows = Array.from({ length: 21 }, (_, i) => ({ x: Math.floor(i / 3) }));
  const ranks = new Set(new Pipeline(quantileTransformer()).fitTransform(rows).map(({ x }) => x));
  expect([...ranks]).toEqual([0, 0.2, 0.35, 0.5, 0.65, 0.8, 1]);
});
