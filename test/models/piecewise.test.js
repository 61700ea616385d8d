import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { DataError, RobustPiecewiseRegression } from "../../src/index.js";
import { Random } from "../../src/stats/sampling/random.js";
import { sum } from "../support/numbers.js";

const fit = (options, x, y) => new RobustPiecewiseRegression(options).fit(x, y);
const near = (values, digits = 6) => values.map((value) => expect.closeTo(value, digits));

/** A wave with noise and outliers, at rising x from 0 to 8 that a shift to epoch milliseconds leaves exact. */
function wave(seed, rows) {
  const random = new Random(seed);
  const x = Array.from({ length: rows }, () => random.int(513) / 64).sort((a, b) => a - b);
  return { x, y: x.map((at) => 4 * Math.sin(at) + at / 2 + random.normal() * (random.next() < 0.05 ? 15 : 1)) };
}

function derivative(coefficients, x, order) {
  if (order === 0) return coefficients.reduceRight((value, c) => value * x + c, 0);
  const lowered = coefficients.slice(1).map((c, power) => c * (power + 1));
  return derivative(lowered, x, order - 1);
}

const maybe = (...values) => fc.constantFrom(undefined, ...values);
const anyOptions = fc
  .record({
    splits: fc.constantFrom("quantile", "uniform"),
    nBins: fc.integer({ min: 1, max: 6 }),
    objective: fc.constantFrom("l2", "l1", "huber", "quantile"),
    quantile: fc.constantFrom(0.2, 0.9),
    degree: fc.integer({ min: 0, max: 3 }),
    continuous: fc.boolean(),
    continuousDeriv: fc.boolean(),
    monotonicTrend: maybe("ascending", "descending", "convex", "concave"),
    regularization: maybe("l1", "l2"),
    lb: maybe(0),
    ub: maybe(4),
  })
  .map((o) => (o.monotonicTrend?.startsWith("con") ? { ...o, continuous: true, degree: o.degree || 1 } : o));

/** What the fit minimises, worked out from the coefficients alone. */
function costOf({ options, splits }, coefficients, { x, y }) {
  const { objective, hEpsilon: h, quantile: q, regularization } = options;
  const loss = {
    l2: (r) => r * r,
    l1: Math.abs,
    huber: (r) => (Math.abs(r) <= h ? r * r : 2 * h * Math.abs(r) - h * h),
    quantile: (r) => (r >= 0 ? q : q - 1) * r,
  }[objective];
  const penalty = { l1: Math.abs, l2: (c) => c * c }[regularization] ?? (() => 0);
  const losses = x.map((at, i) => loss(y[i] - derivative(coefficients[splits.filter((s) => s <= at).length], at, 0)));
  return sum(losses) + sum(coefficients.flatMap((bin) => bin.slice(1).map(penalty)));
}

beforeAll(() => new RobustPiecewiseRegression({ objective: "l1" }).ready());

describe("a fitted curve", () => {
  test("obeys its continuity, its trend and its bounds", () => {
    const property = fc.property(anyOptions, fc.nat(), fc.constantFrom(2, 9, 60), (options, seed, rows) => {
      const { x, y } = wave(seed, rows);
      const { coefficients, splits, status } = fit(options, x, y);
      const { degree, continuous, continuousDeriv, monotonicTrend: trend, lb = -Infinity, ub = Infinity } = options;
      const order = trend?.startsWith("con") ? 2 : 1;
      const sign = { ascending: 1, convex: 1, descending: -1, concave: -1 }[trend] ?? 0;
      const matched = continuous ? Math.min(degree, continuousDeriv ? degree : 1) : 0;
      const edges = [x[0], ...splits, x.at(-1)];
      const breaches = coefficients.flatMap((bin, i) => {
        const points = [edges[i], edges[i + 1], ...x.filter((at) => at > edges[i] && at < edges[i + 1])];
        const jump = (k) => (i === 0 ? 0 : derivative(bin, edges[i], k) - derivative(coefficients[i - 1], edges[i], k));
        const scale = 1 + Math.max(...bin.map(Math.abs)) / 1000;
        return [
          ...points.flatMap((at) => [lb - derivative(bin, at, 0), derivative(bin, at, 0) - ub]),
          ...points.map((at) => -sign * derivative(bin, at, order)),
          ...Array.from({ length: matched }, (_, k) => Math.abs(jump(k))),
          -sign * jump(order - 1),
        ].map((breach) => breach / scale);
      });
      expect(Math.max(...breaches)).toBeLessThan(1e-5);
      expect(status).toBe("optimal");
    });
    fc.assert(property);
  });

  test("costs no more than any blend with another curve that obeys the same constraints", () => {
    const property = fc.property(anyOptions, fc.nat(), (options, seed) => {
      const data = wave(seed, 60);
      const model = fit(options, data.x, data.y);
      const least = costOf(model, model.coefficients, data);
      const rival = fit({ ...options, objective: "l2", regularization: undefined }, data.x, wave(seed + 1, 60).y);
      for (const share of [1e-4, 0.01]) {
        const blend = model.coefficients.map((bin, i) => bin.map((c, j) => c + share * (rival.coefficients[i][j] - c)));
        expect(costOf(model, blend, data)).toBeGreaterThan(least * (1 - 1e-7));
      }
    });
    fc.assert(property, { numRuns: 50 });
  });

  test.each([{}, { objective: "huber", monotonicTrend: "ascending" }, { objective: "l1", ub: 4 }])(
    "is the same in epoch milliseconds: %o",
    (options) => {
      const { x, y } = wave(1, 200);
      const times = x.map((at) => new Date(1.7e12 + 64_000 * at));
      const cubic = { ...options, degree: 3, splits: "uniform", nBins: 4 };
      expect(fit(cubic, times, y).predict(times)).toEqual(near(fit(cubic, x, y).predict(x), 4));
    },
  );

  test("has coefficients in x itself, and a value on a split is in the bin to its right", () => {
    const model = fit({ splits: [102], continuous: false }, [100, 101, 102, 103], [201, 203, 8, 7]);
    expect(model.coefficients).toEqual([near([1, 2]), near([110, -1])]);
    expect(model.predict([102, null])).toEqual([expect.closeTo(8), Number.NaN]);
    expect(model.size).toEqual({ rows: 4, variables: 4, constraints: 0 });
  });

  test("leaves the asked share of the targets below it", () => {
    const { x, y } = wave(2, 1000);
    const predicted = fit({ objective: "quantile", quantile: 0.9 }, x, y).predict(x);
    expect(y.filter((value, i) => value < predicted[i]).length / 1000).toBeCloseTo(0.9, 1.8);
  });

  test("tends to the l1 fit as Huber's threshold shrinks", () => {
    const { x, y } = wave(3, 300);
    const huber = fit({ objective: "huber", hEpsilon: 1e-4 }, x, y);
    expect(huber.status).toBe("optimal");
    expect(huber.predict(x)).toEqual(near(fit({ objective: "l1" }, x, y).predict(x), 2));
  });

  test.each([
    ["constant", [0, 9]],
    ["linear", [0, 15]],
    ["continue", [1, 16]],
  ])("goes on beyond its range as %s", (extrapolation, wanted) => {
    const model = fit({ splits: [], degree: 2, extrapolation }, [0, 1, 2, 3], [0, 1, 4, 9]);
    expect(model.predict([-1, 4])).toEqual(near(wanted));
  });

  test("in log space, has its bounds in the target's units", () => {
    const x = [0, 1, 2, 3];
    const predicted = fit({ splits: [1, 2], space: "log", lb: 2, ub: 500 }, x, [1, 10, 100, 1000]).predict(x);
    expect(predicted).toEqual(near([2, 10, 100, 500], 3));
  });

  test.each(["l2", "l1", "huber"])("by %s is flat on one row or one x, and bridges an empty bin", (objective) => {
    const options = { objective, degree: 2, extrapolation: "continue" };
    expect(fit(options, [5], [7]).predict([4, 5, 6])).toEqual(near([7, 7, 7]));
    expect(fit(options, [5, 5, 5], [6, 7, 8]).predict([4, 6])).toEqual(near([7, 7], 3));
    const [between] = fit({ objective, degree: 0, splits: [1, 2] }, [0, 3], [10, 20]).predict([1.5]);
    expect(Math.abs(between - 15)).toBeLessThan(5.001);
  });

  test("still obeys its constraints when maxIter cuts it short", () => {
    const { x, y } = wave(4, 100);
    const model = fit({ objective: "huber", ub: 3, maxIter: 1 }, x, y);
    expect(model.status).toBe("iteration_limit");
    expect(Math.max(...model.predict(x))).toBeLessThan(3 + 1e-6);
    expect(() => fit({ objective: "l1", maxIter: 1 }, x, y)).toThrow("no fit within maxIter");
  });
});

test("the class says what is wrong with its options and its data", () => {
  expect(() => new RobustPiecewiseRegression({ objective: "hubber" })).toThrow('Did you mean "huber"?');
  expect(() => new RobustPiecewiseRegression({ splits: [2, 1] })).toThrow("must rise");
  expect(() => new RobustPiecewiseRegression().predict([1])).toThrow("not fitted yet");
  expect(() => fit({}, [1, 2], [1])).toThrow(new DataError("RobustPiecewiseRegression: x has 2 rows, but y has 1."));
  expect(() => fit({}, [1, "two"], [1, 2])).toThrow('row 2 of x: expected a finite number, found "two"');
  expect(() => fit({ extrapolation: "error" }, [1, 2], [1, 2]).predict([3])).toThrow("outside the fitted range");
});
