import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { correlationSizes } from "../../src/models/dependence/correlation.js";
import { classMutualInformation, mutualInformation } from "../../src/models/dependence/mutual-information.js";
import { chiSquare, fClassif, fRegression } from "../../src/models/dependence/significance.js";
import { completePairs } from "../../src/models/gaps.js";
import { supportVectors } from "../../src/models/linear/support-vectors.js";
import { Random } from "../../src/stats/sampling/random.js";
import { tables } from "./data.js";

const of = (...values) => Float64Array.from(values);
const draws = (count, draw) => Float64Array.from({ length: count }, (_, i) => draw(i));

describe("correlation", () => {
  test("Kendall's tau-b agrees with a count of every pair", () => {
    const pairs = fc.array(fc.tuple(fc.nat(5), fc.nat(5)), { maxLength: 30 });
    fc.assert(
      fc.property(pairs, (points) => {
        const total = (term) => points.flatMap((p) => points.map((q) => term(p, q))).reduce((a, b) => a + b, 0);
        const product = (i, j) => total((p, q) => Math.sign(p[i] - q[i]) * Math.sign(p[j] - q[j]));
        const columns = [0, 1].map((i) => Float64Array.from(points, (point) => point[i]));
        const expected = Math.abs(product(0, 1)) / Math.sqrt(product(0, 0) * product(1, 1)) || 0;
        expect(correlationSizes(columns, "kendall")(0, 1)).toBeCloseTo(expected, 12);
      }),
    );
  });

  test("Pearson's with gaps is that of the rows that both columns have", () => {
    const cell = fc.oneof(fc.nat(9), fc.constantFrom(Number.NaN, 1e9));
    fc.assert(
      fc.property(tables(cell, 2, 2, 30), (columns) => {
        const expected = correlationSizes(completePairs(...columns), "pearson")(0, 1);
        expect(correlationSizes(columns, "pearson")(0, 1)).toBeCloseTo(expected, 9);
      }),
    );
  });

  test("Spearman's gives ties their mean rank, among the rows that both columns have", () => {
    const columns = [of(1, 5, 5, 7, 9), of(1, 2, 3, Number.NaN, 4)];
    expect(correlationSizes(columns, "spearman")(0, 1)).toBeCloseTo(4.5 / Math.sqrt(4.5 * 5), 12);
  });
});

describe("significance", () => {
  test("F for three classes has the tail that its closed form gives, however small", () => {
    const labels = draws(90, (i) => i % 3);
    const { score, pValue } = fClassif(
      draws(90, (i) => 10 * labels[i] + Math.sin(i)),
      labels,
    );
    expect(pValue).toBeLessThan(1e-80);
    expect(Math.log(pValue)).toBeCloseTo(-43.5 * Math.log1p((2 * score) / 87), 6);
  });

  test("F for a regression on four rows has the p-value 1 - |r|", () => {
    const { score, pValue } = fRegression(of(1, 2, 3, 4), of(1, 3, 2, 4));
    expect(score).toBeCloseTo((2 * 0.64) / 0.36, 10);
    expect(pValue).toBeCloseTo(0.2, 6);
  });

  test("chi-square has the tails of the tables, near and far", () => {
    for (const counts of [of(9, 10, 11), of(5, 10, 15), of(0, 100, 500)]) {
      const { score, pValue } = chiSquare(counts, of(0, 1, 2));
      expect(Math.log(pValue)).toBeCloseTo(-score / 2, 6);
    }
    // A statistic of 100 on one degree of freedom is ten standard deviations.
    expect(chiSquare(of(100, 0), of(0, 1)).pValue / 1.5239706e-23).toBeCloseTo(1, 6);
  });
});

describe("mutual information", () => {
  const random = new Random(1);
  const x = draws(3000, () => random.normal());

  test("of two normal columns is what their correlation implies", () => {
    // One estimate has a standard error of about 0.02.
    const estimates = draws(12, () => {
      const first = x.map(() => random.normal());
      return mutualInformation(
        first,
        first.map((value) => 0.8 * value + 0.6 * random.normal()),
        0,
      );
    });
    expect(Math.abs(estimates.reduce((a, b) => a + b) / 12 + Math.log(0.6))).toBeLessThan(0.02);
  });

  test("of a column that settles two equal classes is ln 2, ties or not", () => {
    const labels = x.map((value) => Number(value > 0));
    expect(classMutualInformation(x, labels, 0)).toBeCloseTo(Math.LN2, 2);
    expect(classMutualInformation(labels, labels, 0)).toBeCloseTo(Math.LN2, 2);
  });

  test("of unrelated columns is about 0, ties or not", () => {
    const dice = x.map(() => random.int(6));
    expect(mutualInformation(dice, x, 0)).toBeLessThan(0.03);
    expect(classMutualInformation(x, dice, 0)).toBeLessThan(0.03);
  });
});

test("support vectors take in the rows next to the other class, and leave out most", () => {
  const x = draws(200, (i) => i);
  const supports = supportVectors(
    [x],
    x.map((value) => (value < 100 ? 1 : -1)),
  );
  expect(supports).toEqual(expect.arrayContaining([98, 99, 100, 101]));
  expect(supports).not.toContain(50);
  expect(supports.length).toBeLessThan(50);
});
