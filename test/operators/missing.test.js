import { describe, expect, test } from "vitest";
import {
  dropMissingColumns,
  dropMissingData,
  endTailImputer,
  forwardFill,
  iterativeImputer,
  knnImputer,
  missingIndicator,
  Pipeline,
  randomSampleImputer,
  simpleImputer,
} from "../../src/index.js";
import { column, stream, table, through } from "../support/run.js";

const ESTIMATORS = ["bayesian_ridge", "decision_tree", "extra_trees", "k_neighbors"];

describe.each([
  ["mean", simpleImputer, {}],
  ["median", simpleImputer, { strategy: "median" }],
  ["most frequent", simpleImputer, { strategy: "most_frequent" }],
  ["gaussian tail", endTailImputer, {}],
  ["iqr tail", endTailImputer, { method: "iqr" }],
  ["random sample", randomSampleImputer, {}],
  ["neighbours", knnImputer, {}],
  ...ESTIMATORS.map((estimator) => [estimator, iterativeImputer, { estimator }]),
])("imputing by %s", (_, imputer, params) => {
  const step = imputer({ ...params, columns: ["x", "y"] });
  const filled = (columns, options) => stream([step], table(columns), options).rows;

  test("a constant column, or a single value, gives that value", () => {
    expect(filled({ x: [7, 7, null], y: [null, 2, null] })).toEqual(table({ x: [7, 7, 7], y: [2, 2, 2] }));
  });

  test("a column of gaps stays so, and spoils no other", () => {
    expect(filled({ x: [null, null], y: [3, null] })).toEqual(table({ x: [null, null], y: [3, 3] }));
  });

  test("one row passes", () => {
    expect(filled({ x: [1], y: [null] })).toEqual([{ x: 1, y: null }]);
  });

  test("it learns after the warm-up, unless it is frozen", () => {
    const columns = { x: [null, 5, 5, 5, null], y: [1, 1, 1, 1, 1] };
    expect(filled(columns, { warmup: 1 })[4].x).toBe(5);
    expect(filled(columns, { warmup: 1, freeze: true })[4].x).toBeNull();
  });
});

describe("SimpleImputer", () => {
  test("pitfall: a gap poisons a running statistic", () => {
    expect(through(simpleImputer(), [2, Number.NaN, 4, null], { warmup: 1 })).toEqual([2, 2, 4, 3]);
  });

  test("pitfall: numbers read as text", () => {
    expect(through(simpleImputer({ strategy: "median" }), ["10", "20", "30", "40", null])[4]).toBe(25);
  });

  test("pitfall: a type changes late", () => {
    const { rows, rejected } = stream([simpleImputer()], table({ x: [1, 2.5, "12kg", null] }), {
      warmup: 1,
      onError: "skip",
    });
    expect(column(rows, "x")).toEqual([1, 2.5, 1.75]);
    expect(rejected).toMatchObject([{ line: 3, column: "x" }]);
  });

  test("a tie goes to the value that sorts first", () => {
    expect(through(simpleImputer({ strategy: "most_frequent" }), [10, 9, null])[2]).toBe(9);
  });
});

describe("RandomSampleImputer", () => {
  const x = [..."aaab", ...Array(400).fill(null)];

  test("it draws values as often as they were seen, by its seed", () => {
    const draws = through(randomSampleImputer(), x);
    expect(new Set(draws)).toEqual(new Set("ab"));
    expect(draws.filter((value) => value === "a").length / draws.length).toBeCloseTo(0.75, 1);
    expect(through(randomSampleImputer({ seed: 1 }), x)).not.toEqual(draws);
  });

  test("rows that are transformed one by one get different draws", () => {
    const fitted = new Pipeline([randomSampleImputer()]).fit(table({ x }));
    expect(new Set(Array.from({ length: 40 }, () => fitted.transformOne({ x: null }).x))).toEqual(new Set("ab"));
  });

  test("it keeps no more than sampleSize values", () => {
    const many = [...Array(200).keys(), ...Array(200).fill(null)];
    expect(new Set(through(randomSampleImputer({ sampleSize: 3 }), many).slice(200)).size).toBe(3);
  });
});

describe("KNNImputer", () => {
  test("by distance, an equal row is the only one that counts; with no neighbour the mean does", () => {
    const { rows } = stream(
      [knnImputer({ weights: "distance" })],
      table({ x: [1, 2, 1, null], y: [10, 40, null, null] }),
    );
    expect(column(rows, "y")).toEqual([10, 40, 10, 25]);
  });
});

describe("IterativeImputer", () => {
  test("it fills columns that had no gap in fitting, several in a row", () => {
    const x = [1, 2, 3, 4, 5, 6];
    const fitted = new Pipeline([iterativeImputer()]).fit(
      table({ x, y: x.map((v) => 2 * v), z: x.map((v) => 100 * v) }),
    );
    expect(fitted.transformOne({ x: null, y: null, z: 900 })).toEqual({
      x: expect.closeTo(9, 2),
      y: expect.closeTo(18, 2),
      z: 900,
    });
  });

  test("values too large to fit on are not learnt, and are reported", () => {
    const rows = table({ x: [1e200, -1e200, 3, 5], y: [1, 2, null, 4] });
    const { rows: filled, warnings } = stream([iterativeImputer()], rows);
    expect(filled.map(({ x }) => x)).toEqual([1e200, -1e200, 3, 5]);
    expect(Math.abs(filled[2].y)).toBeLessThan(10);
    expect(warnings).toEqual([expect.stringContaining('column "x": row 1 has 1e+200')]);
  });
});

describe("ForwardFill", () => {
  test("it follows the pipeline's key, also when frozen, and the limit starts again at each value", () => {
    const rows = table({ k: [..."abaaaab"], x: [1, 5, null, null, 2, null, null] });
    const filled = stream([forwardFill({ limit: 1 })], rows, { key: "k", warmup: 1, freeze: true }).rows;
    expect(column(filled, "x")).toEqual([1, 5, 1, null, 2, 2, 5]);
  });

  test("an evicted key starts afresh, and is counted", () => {
    const { rows, pipeline } = stream(
      [forwardFill({ by: "k", maxKeys: 1 })],
      table({ k: [..."aba"], x: [1, 2, null] }),
    );
    expect(rows[2].x).toBeNull();
    expect(pipeline.summary().evicted).toBe(2);
  });
});

describe("the operators that look only at gaps", () => {
  const rows = table({ a: [1, null, 3, 4], b: ["NA", "x", null, "y"] });

  test("MissingIndicator flags the warm-up's gappy columns, or those that are named", () => {
    expect(Object.keys(stream([missingIndicator()], rows, { warmup: 2 }).rows[2])).toEqual(["a", "b", "a_missing"]);
    expect(column(stream([missingIndicator({ columns: "b" })], rows, { warmup: 2 }).rows, "b_missing")).toEqual([
      0, 0, 1, 0,
    ]);
  });

  test("DropMissingData sends rows to the side output, by the warm-up's columns or by all", () => {
    const dropped = (params) => stream([dropMissingData(params)], rows, { warmup: 2 }).dropped.map(({ row }) => row);
    expect(dropped({})).toEqual([rows[1]]);
    expect(dropped({ missingOnly: false })).toEqual([rows[1], rows[2]]);
    expect(dropped({ threshold: 0.5 })).toEqual([]);
  });

  test("DropMissingColumns drops at the threshold, once, and never the target", () => {
    const names = (options) => Object.keys(stream([dropMissingColumns()], rows, options).rows[3]);
    expect(names({ warmup: 2 })).toEqual(["b"]);
    expect(names({ warmup: 3 })).toEqual(["a", "b"]);
    expect(names({ warmup: 2, target: "a" })).toEqual(["a", "b"]);
  });
});

test("MissingIndicator with dropOriginal removes only the columns that it flags", () => {
  const { rows } = stream([missingIndicator({ dropOriginal: true })], table({ a: [1, null], b: [3, 4] }));
  expect(rows).toEqual(table({ b: [3, 4], a_missing: [0, 1] }));
});
