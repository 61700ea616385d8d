import fc from "fast-check";
import { expect, test } from "vitest";
import { histogramOf } from "../../src/stats/quantiles/histogram.js";
import { Quantiles } from "../../src/stats/quantiles/quantiles.js";
import { listOf } from "../support/numbers.js";

const of = (values, grain = "decimal") => histogramOf(Quantiles.of(values), grain);

test("each value is counted once, in the bin that holds it, at any scale", () => {
  const numbers = fc.oneof(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.integer({ min: -9, max: 9 }));
  fc.assert(
    fc.property(fc.array(numbers, { minLength: 1 }), (values) => {
      const { edges, counts, below, above } = of(values);
      expect(counts.length).toBeLessThanOrEqual(50);
      expect(counts.reduce((a, b) => a + b, below + above)).toBe(values.length);
      for (let i = 0; i < counts.length - 1; i++)
        expect(counts[i]).toBe(values.filter((x) => x >= edges[i] && x < edges[i + 1]).length);
    }),
  );
});

test("values with one decimal get a bin each, and no empty ones between", () => {
  expect(of(listOf(21, (i) => i / 10)).counts).toEqual(listOf(21, () => 1));
});

test("a far outlier is counted apart, and does not squeeze the rest", () => {
  const { edges, above } = of([...listOf(500), 1e9], "whole");
  expect(edges.at(-1)).toBeLessThan(600);
  expect(above).toBe(1);
});

test("bins of times are whole days or hours", () => {
  const { edges } = of(
    listOf(1000, (i) => 1.7e12 + i * 9e6),
    "milliseconds",
  );
  expect(edges.filter((edge) => edge % 86_400_000 !== 0)).toEqual([]);
});

test("past the exact stage the counts are close, and still add up", () => {
  const { counts, below, above } = of(listOf(100_000, (i) => ((i * 7919) % 100_000) / 1000));
  expect([below, above, counts.reduce((a, b) => a + b)]).toEqual([0, 0, 100_000]);
  for (const count of counts) expect(Math.abs(count / 5000 - 1)).toBeLessThan(0.02);
});
