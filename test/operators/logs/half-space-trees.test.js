import { expect, test } from "vitest";
import { halfSpaceTrees, Pipeline } from "../../../src/index.js";
import { Random } from "../../../src/stats/sampling/random.js";
import { column, stream, table } from "../../support/run.js";

function cloud(length, center, seed = 0) {
  const random = new Random(seed);
  return Array.from({ length }, () => ({ x: center + random.normal(), y: center + random.normal() }));
}

const run = (rows, params, settings) => stream([halfSpaceTrees(params)], rows, settings).rows;
const flagged = (rows) => rows.filter((row) => row.outlier === 1).length / rows.length;

test("the score is one less the mass along a row's path, doubled at each level, over the most that it can be", () => {
  // Any cut parts 0 from 1. The root has 4 rows, and its children 3 and 1.
  const model = new Pipeline([halfSpaceTrees({ height: 1 })]).fit(table({ x: [0, 0, 0, 1] }));
  const scores = column(model.transform(table({ x: [0, 1] })), "outlier_score");
  expect(scores).toEqual([expect.closeTo(1 - (4 + 2 * 3) / 12, 12), expect.closeTo(1 - (4 + 2 * 1) / 12, 12)]);
});

test("about contamination of a steady stream is flagged, in the first window too", () => {
  const rows = run(cloud(5000, 0), { contamination: 0.05 });
  expect(Math.abs(flagged(rows) - 0.05)).toBeLessThan(0.015);
  expect(flagged(rows.slice(0, 250))).toBe(13 / 250);
});

test.each([100, 5000])(
  "after a shift the new level is odd for a window, and then the old one is (warm-up %i)",
  (warmup) => {
    const input = [{ x: 14, y: 14 }, ...cloud(499, 0), ...cloud(500, 10, 1), { x: 0, y: 0 }];
    const rows = run(input, {}, { warmup });
    expect(flagged(rows.slice(500, 750))).toBeGreaterThan(0.9);
    expect(flagged(rows.slice(750, 1000))).toBeLessThan(0.2);
    expect(rows[1000].outlier).toBe(1);
  },
);

test("the columns' units do not matter", () => {
  const rows = cloud(400, 0);
  const scaled = rows.map(({ x, y }) => ({ x: 1024 * x, y }));
  expect(column(run(scaled), "outlier_score")).toEqual(column(run(rows), "outlier_score"));
});

test("a column that never varied in the warm-up is still watched", () => {
  const rows = run(table({ errors: [...new Array(20).fill(0), 0.001, 0] }), {}, { warmup: 20 });
  expect(column(rows.slice(-2), "outlier")).toEqual([1, 0]);
});

test("a row with a gap is not scored, and moves no window", () => {
  const input = cloud(60, 0);
  const [plain, withGap] = [input, input.toSpliced(30, 0, { x: null, y: 1 })].map((rows) =>
    column(run(rows, { window: 8 }, { warmup: 20 }), "outlier_score"),
  );
  expect(withGap).toEqual(plain.toSpliced(30, 0, null));
});

test("cap and median take their values from the reference window", () => {
  const input = table({ x: [0, 100, 1, 2, 50, 51, 52, 53, 0] });
  const last = (action) => run(input, { action, window: 4, contamination: 0 }, { warmup: 4 }).at(-1).x;
  expect([last("cap"), last("median")]).toEqual([50, 51.5]);
});

test("it says what it cannot work with", () => {
  expect(() => halfSpaceTrees({ height: 30 })).toThrow("Lower height or nTrees");
  expect(() => run(table({ x: [1, null], y: [null, 2] }))).toThrow("no complete row");
  expect(() => run(table({ x: ["a"] }))).toThrow("needs a numeric column");
});
