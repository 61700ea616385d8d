import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { CoMoments } from "../../src/stats/moments/co-moments.js";
import { isNoise, Moments } from "../../src/stats/moments/moments.js";
import { sum } from "../support/numbers.js";
import { decayed, feed } from "./feed.js";

const rows = fc.array(fc.option(fc.integer({ min: -100, max: 100 })), { maxLength: 30 });

describe("Moments", () => {
  it("is NaN until there is a value", () => {
    const { count, mean, variance, sampleStd, spread, min, max } = new Moments();
    expect([count, mean, variance, sampleStd, spread, min, max]).toEqual([0, ...new Array(6).fill(Number.NaN)]);
  });

  it("skips a gap", () => {
    const { count, mean, variance, sampleVariance, min, max } = feed(new Moments(), [2, Number.NaN, 4]);
    expect([count, mean, variance, sampleVariance, min, max]).toEqual([2, 3, 1, 2, 2, 4]);
  });

  it.each([undefined, 3])("matches the two-pass formulas, whole or merged, with a half-life of %s", (halfLife) => {
    fc.assert(
      fc.property(rows, rows, rows, (a, b, c) => {
        const all = [...a, ...b, ...c, 1, 5];
        const points = decayed(all, halfLife ?? Number.POSITIVE_INFINITY);
        const total = sum(points, (p) => p.weight);
        const mean = sum(points, (p) => p.weight * p.value) / total;
        const squares = sum(points, (p) => p.weight * (p.value - mean) ** 2);
        const merged = feed(new Moments(halfLife), a);
        for (const part of [b, c]) merged.merge(feed(new Moments(halfLife), part));
        for (const moments of [feed(new Moments(halfLife), all), feed(merged, [1, 5])]) {
          expect(moments.mean).toBeCloseTo(mean, 9);
          expect(moments.variance).toBeCloseTo(squares / total, 8);
          expect(moments.sampleVariance).toBeCloseTo(squares / (total - sum(points, (p) => p.weight ** 2) / total), 8);
          expect([moments.count, moments.min]).toEqual([points.length, Math.min(...points.map((p) => p.value))]);
        }
      }),
    );
  });

  it("does not take rounding noise for spread, nor small data for noise", () => {
    expect(feed(new Moments(), [0.3, 0.30000000000000004, 0.3]).spread).toBe(0);
    expect(feed(new Moments(), [1e-20, 2e-20, 3e-20]).spread * 1e20).toBeCloseTo(Math.sqrt(2 / 3), 12);
    expect([isNoise(0.1 + 0.2 - 0.3, 0.3), isNoise(0, 0), isNoise(1, -1.7e12)]).toEqual([true, true, false]);
  });

  it("follows large values with a small spread after a trillion rows", () => {
    const moments = feed(new Moments(), [1e9, 1e9 + 5]);
    for (let i = 0; i < 39; i++) moments.merge(Object.assign(new Moments(), moments));
    for (let i = 0; i < 1e6; i++) moments.add(1e9 + 5);
    expect(moments.spread).toBeCloseTo(2.5, 9);
    expect(moments.mean - 1e9).toBeCloseTo(2.5 + 2.5e6 / 2 ** 40, 6);
  });

  it("keeps its statistics through a gap of any length, and then starts anew", () => {
    const moments = feed(new Moments(1), [1e9, 3e9]);
    const { mean, std } = moments;
    moments.age(1e9);
    expect([moments.mean, moments.std]).toEqual([mean, std]);
    moments.add(0.1);
    expect([moments.mean, moments.std]).toEqual([0.1, 0]);
  });

  it("refuses a half-life of 0", () => {
    expect(() => new Moments(0)).toThrow("halfLife must be above 0");
  });
});

describe("CoMoments", () => {
  const table = fc.array(fc.array(fc.integer({ min: -50, max: 50 }), { minLength: 3, maxLength: 3 }));

  it("matches the two-pass formulas far from zero, whole or merged", () => {
    const build = (part) =>
      feed(
        new CoMoments(3),
        part.map((row) => row.map((x) => x + 1e12)),
      );
    fc.assert(
      fc.property(table, table, (a, b) => {
        const all = [...a, ...b];
        fc.pre(all.length > 1);
        const means = [0, 1, 2].map((i) => sum(all, (row) => row[i]) / all.length);
        const products = means.map((x, i) => means.map((y, j) => sum(all, (row) => (row[i] - x) * (row[j] - y))));
        const matrix = (divisor) => products.map((row) => row.map((cell) => expect.closeTo(cell / divisor, 8)));
        const merged = build(a);
        merged.merge(build(b));
        for (const moments of [build(all), merged]) {
          expect([...moments.mean]).toEqual(means.map((mean) => expect.closeTo(mean + 1e12, 3)));
          expect(moments.covariance()).toEqual(matrix(all.length));
          expect(moments.covariance(1)).toEqual(matrix(all.length - 1));
        }
      }),
    );
  });

  it("skips a row with a gap", () => {
    const moments = feed(new CoMoments(2), [[1, Number.NaN]]);
    expect([moments.count, ...moments.mean]).toEqual([0, Number.NaN, Number.NaN]);
  });
});
