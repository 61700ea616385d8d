import fc from "fast-check";
import { expect, test } from "vitest";
import { Quantiles } from "../../src/stats/quantiles/quantiles.js";
import { densestInterval, robustSpread } from "../../src/stats/quantiles/spread.js";
import { Random } from "../../src/stats/sampling/random.js";
import { rising } from "../support/numbers.js";

const values = fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 1, maxLength: 30 });
const median = (x) => (rising(x)[x.length >> 1] + rising(x)[(x.length - 1) >> 1]) / 2;

test("the robust deviation comes from the median absolute one, or else from the mean one", () => {
  fc.assert(
    fc.property(values, (x) => {
      const distances = x.map((value) => Math.abs(value - median(x)));
      const expected = median(distances) / 0.6745 || (1.2533 * distances.reduce((a, b) => a + b)) / x.length;
      expect(robustSpread(Quantiles.of(x)).deviation).toBeCloseTo(expected, 10);
    }),
  );
});

test("the densest interval is the lowest of the narrowest", () => {
  fc.assert(
    fc.property(values, fc.constantFrom(0.1, 0.5, 0.8, 1), (x, share) => {
      const span = Math.min(Math.ceil(share * x.length), x.length - 1);
      const intervals = rising(x)
        .slice(span)
        .map((high, j) => [rising(x)[j], high]);
      const best = intervals.reduce((a, b) => (b[1] - b[0] < a[1] - a[0] ? b : a));
      expect(densestInterval(Quantiles.of(x), share)).toEqual(best);
    }),
  );
});

test("both stay close once the quantiles are no longer exact", () => {
  const random = new Random(5);
  const seen = Quantiles.of(Array.from({ length: 30_000 }, () => random.normal()));
  const [low, high] = densestInterval(seen, 0.5);
  expect(Math.abs(robustSpread(seen).deviation - 1)).toBeLessThan(0.03);
  expect(Math.abs(high - low - 1.349)).toBeLessThan(0.04);
});
