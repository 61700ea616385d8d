import { describe, expect, test } from "vitest";
import { decisionTreeEncoder, Pipeline, targetEncoder, woeEncoder } from "../../src/index.js";
import { column, stream, table } from "../support/run.js";

const encoded = (step, c, y, options) => column(stream([step], table({ c, y }), { target: "y", ...options }).rows, "c");
const model = (step, c, y) => new Pipeline([step], { target: "y" }).fit(table({ c, y }));
const mapping = (pipeline) => pipeline.describe()[0].learnt.c.mapping;

const METHODS = ["mean", "m_estimate", "james_stein", "glmm", "catboost", "leave_one_out", "quantile"];

test.each([
  ...METHODS.map((method) => [method, targetEncoder({ method })]),
  ["woe", woeEncoder()],
  ["tree", decisionTreeEncoder({ order: "target" })],
])("pitfall: a row's label shows in its encoding (%s)", (_, step) => {
  const labels = [1, 0, 1];
  for (const warmup of [2, 3, "all"]) {
    const before = encoded(step, [..."kkk"], labels, { warmup });
    for (const [row, label] of labels.entries())
      expect(encoded(step, [..."kkk"], labels.with(row, 1 - label), { warmup })[row]).toBe(before[row]);
  }
});

describe("TargetEncoder", () => {
  test("a later row is encoded from the rows before it, and one without a label teaches nothing", () => {
    const values = encoded(targetEncoder({ smoothing: 0 }), [..."aabaaaa"], [10, 20, 60, 60, null, 10, 0], {
      warmup: 3,
    });
    expect(values.slice(3)).toEqual([15, 30, 30, 25]);
  });

  test("three classes give a column each, whose values add up to 1", () => {
    const pipeline = model(targetEncoder({ method: "m_estimate" }), [..."aabb"], [..."xyzz"]);
    expect(pipeline.transformOne({ c: "a" })).toEqual({
      c_x: expect.closeTo(5 / 12),
      c_y: expect.closeTo(5 / 12),
      c_z: expect.closeTo(1 / 6),
    });
  });
});

describe("WoEEncoder", () => {
  test("pitfall: a category with one class", () => {
    expect(mapping(model(woeEncoder(), [..."aabb"], [1, 1, 0, 1]))).toEqual({
      a: expect.closeTo(Math.log(3 / 5 / (1 / 3)), 12),
      b: expect.closeTo(Math.log(2 / 5 / (2 / 3)), 12),
    });
  });

  test("without regularization such a category is a gap, and is counted", () => {
    const pipeline = model(woeEncoder({ regularization: 0 }), [..."aabb"], [1, 1, 0, 1]);
    expect(pipeline.transformOne({ c: "a" })).toEqual({ c: null });
    expect(pipeline.summary().nonFinite).toBe(1);
  });

  test("a new category is neutral until it has been seen twice", () => {
    const values = encoded(woeEncoder({ method: "ratio" }), [..."aabbb"], [0, 0, 1, 1, 1], { warmup: 2 });
    expect(values.slice(2)).toEqual([1, 1, 3]);
  });

  test("positive picks the class, and three classes need it", () => {
    const woe = (params) => mapping(model(woeEncoder(params), [..."aabb"], ["no", "no", "yes", "yes"])).a;
    expect([woe({}), woe({ positive: "no" })]).toEqual([expect.closeTo(-Math.log(3)), expect.closeTo(Math.log(3))]);
    expect(() => model(woeEncoder(), [..."abc"], [..."xyz"])).toThrow(/step 1 .*has 3 classes/);
  });
});

describe("DecisionTreeEncoder", () => {
  test("a new category gets the mean until the rows have doubled, and then its own leaf", () => {
    const values = encoded(decisionTreeEncoder({ maxDepth: 2 }), [..."aabbzzzzz"], [0, 1, 3, 4, 9, 9, 9, 9, 9], {
      warmup: 4,
    });
    expect(values.slice(4)).toEqual([2, 2, 2, 2, 9]);
  });

  test("the order target lets one split pool categories that do not sort together", () => {
    const step = decisionTreeEncoder({ maxDepth: 1, order: "target" });
    expect(mapping(model(step, [..."abcd"], [0, 10, 2, 12]))).toEqual({ a: 1, b: 11, c: 1, d: 11 });
  });
});

test.each([
  ["TargetEncoder", targetEncoder({ smoothing: 0 })],
  ["DecisionTreeEncoder", decisionTreeEncoder({ maxDepth: 1 })],
])("%s counts two classes as 0 and 1, whatever numbers they are", (_, step) => {
  expect(mapping(model(step, [..."aabb"], [-1, -1, 5, 5]))).toEqual({ a: 0, b: 1 });
});

test("DecisionTreeEncoder takes one of three classes against the rest", () => {
  expect(() => model(decisionTreeEncoder(), [..."abc"], [..."xyz"])).toThrow(/3 classes. Name the positive one/);
  expect(mapping(model(decisionTreeEncoder({ positive: "z", maxDepth: 1 }), [..."abc"], [..."xyz"]))).toEqual({
    a: 0,
    b: 0,
    c: 1,
  });
});

test("TargetEncoder says that only a suffix keeps a column that has one result", () => {
  const warnings = (params, y) =>
    stream([targetEncoder(params)], table({ c: [..."abc"], y }), { target: "y" }).warnings;
  expect(warnings({ dropOriginal: false }, [1, 2, 3])).toEqual([expect.stringContaining("give a suffix")]);
  expect(warnings({ dropOriginal: false }, [..."xyz"])).toEqual([]);
});

test("targetType multiclass takes 0, 1 and 2 for classes, as scikit-learn does", () => {
  const fit = (targetType) => model(targetEncoder({ targetType }), [..."aaabbbbccc"], [0, 0, 1, 1, 1, 2, 0, 2, 2, 1]);
  expect(fit("multiclass").transform([{ c: "a" }])).toEqual([
    { c_0: expect.closeTo(0.57105606, 7), c_1: expect.closeTo(0.3490566, 7), c_2: expect.closeTo(0, 7) },
  ]);
  expect(fit("continuous").featureNames()).toEqual(["c", "y"]);
  expect(() => fit("binary")).toThrow("has 3 classes");
});

test("numbers with fractions are not taken for classes", () => {
  expect(() => model(targetEncoder({ targetType: "multiclass" }), [..."abc"], [0, 0.5, 1])).toThrow("has fractions");
});
