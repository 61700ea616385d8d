import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fitTree } from "../../src/models/trees/cart.js";
import {
  fitExtraTrees,
  fitRandomForest,
  forestImportances,
  forestProbabilities,
  predictForest,
} from "../../src/models/trees/forest.js";
import {
  predictTree,
  treeLeaf,
  treePath,
  treeProbabilities,
  treeRules,
  treeThresholds,
} from "../../src/models/trees/tree.js";
import { Random } from "../../src/stats/sampling/random.js";
import { sum } from "../support/numbers.js";
import { column, expectClose, normalData, rowsOf, tables } from "./data.js";

/** The leaves from the left, each a list of rows, found by trying every split from scratch. */
function naiveLeaves(rows, options, depth = 0) {
  const impurity = (part) => {
    const weight = sum(part.map((row) => row.weight));
    const mean = (of) => sum(part.map((row) => row.weight * of(row.y))) / weight;
    if (options.classes > 0) return weight * (1 - sum([0, 1, 2].map((label) => mean((y) => y === label) ** 2)));
    return weight * (mean((y) => y * y) - mean((y) => y) ** 2);
  };
  if (depth === options.maxDepth || rows.every(({ y }) => y === rows[0].y)) return [rows];
  let best = { cost: Infinity };
  for (const j of rows[0].x.keys()) {
    for (const limit of [...new Set(rows.map(({ x }) => x[j]))].sort((a, b) => a - b)) {
      const sides = [rows.filter(({ x }) => x[j] <= limit), rows.filter(({ x }) => x[j] > limit)];
      if (sides.some((side) => side.length < options.minSamplesLeaf)) continue;
      const cost = sum(sides.map(impurity));
      if (cost < best.cost - 1e-9) best = { cost, sides };
    }
  }
  return best.sides?.flatMap((side) => naiveLeaves(side, options, depth + 1)) ?? [rows];
}

describe("a tree", () => {
  test("has the leaves that an exhaustive search finds, ties and weights included", () => {
    const settings = fc.record({
      classes: fc.constantFrom(0, 3),
      maxDepth: fc.constantFrom(1, 3, Infinity),
      minSamplesLeaf: fc.integer({ min: 1, max: 3 }),
    });
    fc.assert(
      fc.property(tables(fc.nat(5), 3, 5, 40), settings, ([labels, counts, ...columns], options) => {
        const target = labels.map((label) => (label % 3) * (options.classes > 0 ? 1 : 0.1));
        const weights = counts.map((count) => (count + 1) / 10);
        const tree = fitTree(columns, target, { ...options, weights });
        const rows = rowsOf(columns).map((x, i) => ({ x, y: target[i], weight: weights[i] }));
        const leaves = naiveLeaves(rows, options);
        expect(tree.leafRows).toEqual(leaves.map((leaf) => leaf.length));
        for (const [number, leaf] of leaves.entries()) for (const { x } of leaf) expect(treeLeaf(tree, x)).toBe(number);
      }),
    );
  });

  test("predicts weighted means and class shares, and ignores rows of no weight", () => {
    const x = [column(1, 1, 2, 5)];
    const weights = column(1, 3, 0, 2);
    const tree = fitTree(x, column(0, 4, 100, 9), { weights });
    expect([...treeThresholds(tree), predictTree(tree, [3]), predictTree(tree, [3.1])]).toEqual([3, 3, 9]);
    const classifier = fitTree(x, column(0, 2, 1, 1), { weights, classes: 3 });
    expect(treeProbabilities(classifier, [0], new Float64Array(3))).toEqual(column(0.25, 0, 0.75));
    expect(predictTree(classifier, [0])).toBe(2);
  });

  test("sends the decimal midpoint left", () => {
    expect(fitTree([column(0.1, 0.7)], column(0, 1)).threshold).toEqual(column(0.4));
  });

  test("separates any two different values", () => {
    const value = fc.double({ noNaN: true, noDefaultInfinity: true });
    const separates = (a, b) => {
      const tree = fitTree([column(a, b)], column(0, 1));
      return a === b || (predictTree(tree, [a]) === 0 && predictTree(tree, [b]) === 1);
    };
    fc.assert(fc.property(value, value, separates), { examples: [[1 + 2 ** -52, 1 + 2 ** -51]], numRuns: 1000 });
  });

  test("finds a small step in a target far from 0", () => {
    const tree = fitTree([column(1, 2, 3, 4)], column(1e12, 1e12, 1e12, 1e12 + 1), { maxDepth: 1 });
    expect(tree.threshold).toEqual(column(3.5));
  });

  test("splits only where impurity falls by minImpurityDecrease", () => {
    const splits = (minImpurityDecrease) =>
      fitTree([column(1, 2)], column(0, 2), { minImpurityDecrease }).column.length;
    expect([splits(1), splits(1.01)]).toEqual([1, 0]);
  });

  test("is one leaf when there is nothing to split, and refuses no rows", () => {
    expect(predictTree(fitTree([column(1)], column(7)), [0])).toBe(7);
    expect(predictTree(fitTree([column(1, 1)], column(1, 3)), [0])).toBe(2);
    expect(predictTree(fitTree([], column(1, 3)), [])).toBe(2);
    expect(treeRules(fitTree([column(1, 2)], column(0.3, 0.1 + 0.2)))).toEqual([[]]);
    expect(() => fitTree([column()], column())).toThrow("no rows");
  });

  test("can be as deep as it has rows", () => {
    const x = new Float64Array(6000).map((_, i) => i);
    const tree = fitTree(
      [x],
      x.map((i) => i % 2),
      { classes: 2 },
    );
    expect(treePath(tree, [5999])).toHaveLength(5999);
    expect(treeRules(tree)).toHaveLength(6000);
  });

  test("explains itself by rules, paths and importances", () => {
    const tree = fitTree([column(0, 0, 1, 1), column(0, 2, 0, 2)], column(0, 1, 2, 3));
    const path = [
      { column: 0, operator: ">", threshold: 0.5 },
      { column: 1, operator: "<=", threshold: 1 },
    ];
    expect(treePath(tree, [1, 1])).toEqual(path);
    expect(treeRules(tree)[2]).toEqual(path);
    expect(treeThresholds(tree, 1)).toEqual(column(1));
    expectClose(tree.importances, [0.8, 0.2]);
  });

  test("does not count constant columns towards maxFeatures", () => {
    const columns = [column(1, 1), column(1, 1), column(1, 2), column(1, 1)];
    for (const seed of [1, 2, 3, 4]) {
      expect(fitTree(columns, column(0, 1), { maxFeatures: 1, random: new Random(seed) }).column).toEqual([2]);
    }
  });
});

describe.each([
  ["a random forest", fitRandomForest],
  ["a forest of extra trees", fitExtraTrees],
])("%s", (_, fitForest) => {
  const { columns, target } = normalData(400, 2, ([x], noise) => 2 * x + noise / 10);
  const fit = (seed) => fitForest(columns, target, { trees: 20, random: new Random(seed) });

  test("learns the signal and credits its column", () => {
    expect(predictForest(fit(0), [0.5, 0])).toBeCloseTo(1, 0);
    expect(forestImportances(fit(0))[0]).toBeGreaterThan(0.95);
  });

  test("is plain data that follows from the seed", () => {
    expect(structuredClone(fit(1))).toStrictEqual(fit(1));
    expect(predictForest(fit(1), [0, 0])).not.toBe(predictForest(fit(2), [0, 0]));
  });

  test("shares the credit between copies of a column", () => {
    const forest = fitForest(
      [columns[0], columns[0]],
      target.map((y) => Number(y > 0)),
      { classes: 2 },
    );
    expect(Math.min(...forestImportances(forest))).toBeGreaterThan(0.3);
    expectClose(forestProbabilities(forest, [2, 2], new Float64Array(2)), [0, 1]);
  });
});
