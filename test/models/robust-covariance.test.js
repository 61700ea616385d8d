import { expect, test } from "vitest";
import { fitRobustEllipsoid, mahalanobis } from "../../src/models/decomposition/robust-covariance.js";
import { Random } from "../../src/stats/sampling/random.js";

test.each([200, 2000])("a third of %i rows in a far clump moves neither the centre nor the shape", (length) => {
  const random = new Random(3);
  const a = Float64Array.from({ length }, (_, i) => random.normal() + (i % 3 === 0 ? 8 : 0));
  const b = a.map((x, i) => 1000 * ((i % 3 === 0 ? -x : x) + 0.1 * random.normal()));
  const ellipsoid = fitRobustEllipsoid([a, b], random);
  const distance = mahalanobis(ellipsoid);
  expect(ellipsoid.flat).toBe(false);
  expect(distance([0, 0])).toBeLessThan(0.3);
  expect(distance([1, 1000])).toBeCloseTo(1, 0);
  expect(distance([1, -1000])).toBeGreaterThan(15);
});

test("columns that follow from one another are flat, and still give distances", () => {
  const a = Float64Array.from({ length: 21 }, (_, i) => i);
  const ellipsoid = fitRobustEllipsoid([a, a.map((x) => 2 * x)], new Random(0));
  expect(ellipsoid.flat).toBe(true);
  expect(mahalanobis(ellipsoid)([12, 24])).toBeLessThan(1);
  expect(mahalanobis(ellipsoid)([12, 25])).toBeGreaterThan(100);
});
