import fc from "fast-check";
import { expect, test } from "vitest";
import { factorize, solveFactored } from "../../src/models/decomposition/cholesky.js";
import { leadingEigen, multiply, symmetricEigen } from "../../src/models/decomposition/eigen.js";
import { dot } from "../../src/models/vectors.js";
import { Random } from "../../src/stats/sampling/random.js";

const square = (size, entry) =>
  Array.from({ length: size }, (_, i) => Float64Array.from({ length: size }, (_, j) => entry(i, j)));
const closeTo = (values) => Array.from(values, (x) => expect.closeTo(x, 7));
const leading = (matrix, count) => leadingEigen(matrix.length, count, (vector) => multiply(matrix, vector));

test("the leading pairs are those of a full decomposition", () => {
  const check = (seed, size, count) => {
    const random = new Random(seed);
    const noise = square(size, () => random.normal());
    const matrix = square(size, (i, j) => noise[i][j] + noise[j][i]);
    const [found, all] = [leading(matrix, count), symmetricEigen(matrix).slice(0, count)];
    expect(found.map(({ value }) => value)).toEqual(closeTo(all.map(({ value }) => value)));
    for (const [i, { vector }] of found.entries()) expect(Math.abs(dot(vector, all[i].vector))).toBeCloseTo(1, 7);
  };
  fc.assert(fc.property(fc.nat(), fc.integer({ min: 1, max: 70 }), fc.integer({ min: 1, max: 5 }), check), {
    numRuns: 25,
  });
});

test.each([
  ["repeated", (i) => (i < 3 ? 5 : 1 / i), [5, 5, 5]],
  ["outweighed by negative ones", (i) => (i < 3 ? 3 - i : -i), [3, 2, 1]],
  ["all 0", () => 0, [0, 0, 0]],
])("eigenvalues that are %s are found", (_, diagonal, expected) => {
  const found = leading(
    square(100, (i, j) => (i === j ? diagonal(i) : 0)),
    3,
  );
  expect(found.map(({ value }) => value)).toEqual(closeTo(expected));
  expect(dot(found[0].vector, found[1].vector)).toBeCloseTo(0, 9);
});

test("a system with a ragged envelope is solved", () => {
  const lower = [[4], [1, 5], [3], [1, 0, 2, 6], [1, 2]].map((row) => Float64Array.from(row));
  const matrix = square(5, (i, j) => lower[Math.max(i, j)].at(-1 - Math.abs(i - j)) ?? 0);
  factorize(lower, 0);
  expect([...solveFactored(lower, multiply(matrix, [1, 2, 3, 4, 5]))]).toEqual(closeTo([1, 2, 3, 4, 5]));
});
