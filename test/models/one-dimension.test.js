import fc from "fast-check";
import { expect, test } from "vitest";
import { denseRuns } from "../../src/models/clustering/dense-runs.js";
import { mixtureMeans } from "../../src/models/clustering/gaussian-mixture.js";
import { optimalCenters } from "../../src/models/clustering/optimal-k-means.js";
import { isotonicLevels } from "../../src/models/linear/isotonic.js";
import { Random } from "../../src/stats/sampling/random.js";
import { sum } from "../support/numbers.js";

const sorted = fc.array(fc.nat(60), { minLength: 1, maxLength: 14, size: "max" }).map((x) => x.sort((a, b) => a - b));
const mean = (values) => sum(values) / values.length;
const squaresAbout = (centers, x) => sum(x.map((value) => Math.min(...centers.map((c) => (value - c) ** 2))));

function leastSquares(x, clusters) {
  if (clusters === 1 || x.length === 0) return squaresAbout([mean(x)], x);
  return Math.min(...x.map((_, i) => leastSquares(x.slice(0, i + 1), 1) + leastSquares(x.slice(i + 1), clusters - 1)));
}

test("k-means on a line is as good as the best of all partitions", () => {
  fc.assert(
    fc.property(sorted, fc.integer({ min: 1, max: 4 }), (x, clusters) => {
      const centers = optimalCenters(Float64Array.from(x), clusters);
      expect(centers).toHaveLength(Math.min(clusters, new Set(x).size));
      expect(squaresAbout(centers, x)).toBeCloseTo(leastSquares(x, clusters), 8);
    }),
  );
});

test("a far value does not blur the clusters of the others", () => {
  expect(optimalCenters(Float64Array.of(-1e15, 1, 2, 3, 11, 12, 13, 1e15), 4)).toEqual([-1e15, 2, 12, 1e15]);
});

test("a mixture finds the means of overlapping curves better than k-means does", () => {
  const random = new Random(1);
  const x = Float64Array.from({ length: 3000 }, (_, i) => (i % 2 ? 0.3 * random.normal() : 4 + 2 * random.normal()));
  const [narrow, wide] = mixtureMeans(x, 2);
  expect(Math.abs(narrow)).toBeLessThan(0.05);
  expect(Math.abs(wide - 4)).toBeLessThan(0.2);
  expect(optimalCenters(x.sort(), 2)[1]).toBeGreaterThan(4.5);
});

test("dense runs are the clusters of DBSCAN by its definition", () => {
  fc.assert(
    fc.property(sorted, fc.integer({ min: 1, max: 8 }), fc.integer({ min: 1, max: 5 }), (x, eps, minSamples) => {
      const near = (a) => (b) => Math.abs(a - b) <= eps;
      const cores = x.filter((value) => x.filter(near(value)).length >= minSamples);
      const firsts = cores.filter((core, i) => i === 0 || core - cores[i - 1] > eps);
      const clusterOf = (value) => firsts.findLast((first) => first <= cores.find(near(value)));
      const clusters = firsts.map((first) => x.filter((value) => clusterOf(value) === first));
      expect(denseRuns(Float64Array.from(x), eps, minSamples)).toEqual(clusters.map((own) => [own[0], own.at(-1)]));
    }),
  );
});

test("isotonic levels pool equal x, violators and equal means", () => {
  const levels = isotonicLevels(Float64Array.of(1, 2, 2, 3, 4, 5), Float64Array.of(0.1, 0, 0.6, 0.5, 0.1, 0.9));
  expect(levels.map(({ low, high }) => `${low}-${high}`)).toEqual(["1-1", "2-4", "5-5"]);
});

test("a far value does not blur the curves of the others", () => {
  const means = mixtureMeans(Float64Array.of(1, 2, 3, 21, 22, 23, 1e9), 3);
  expect(means).toEqual([2, 22, 1e9].map((expected) => expect.closeTo(expected, 4)));
});
