import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { tuneTree } from "../../src/models/trees/tuning.js";
import { crossValidate } from "../../src/models/validation/cross-validation.js";
import { namedEstimator } from "../../src/models/validation/estimators.js";
import { consecutiveFolds, groupFolds, stratifiedFolds } from "../../src/models/validation/folds.js";
import { rocAuc, score } from "../../src/models/validation/metrics.js";
import { sum } from "../support/numbers.js";
import { column, tables } from "./data.js";

const heldOut = (folds) => folds.map(({ test }) => test.join(""));

describe("folds", () => {
  test("are consecutive, the longer ones first", () => {
    expect(heldOut(consecutiveFolds(8, 3))).toEqual(["012", "345", "67"]);
    expect([...consecutiveFolds(8, 3)[1].train]).toEqual([0, 1, 2, 6, 7]);
  });

  test("deal out the classes in order of appearance", () => {
    expect(heldOut(stratifiedFolds(column(1, 1, 0, 1, 0, 0, 1, 0, 0), 3))).toEqual(["012", "345", "678"]);
    expect(heldOut(stratifiedFolds(column(0, 0, 0, 0, 1, 1, 1, 1), 3))).toEqual(["014", "256", "37"]);
  });

  test("keep groups whole and sizes even", () => {
    expect(heldOut(groupFolds([..."abacbad"], 2))).toEqual(["0256", "134"]);
  });

  test("are fewer when rows are few", () => {
    expect(heldOut(consecutiveFolds(2, 5))).toEqual(["0", "1"]);
    expect(consecutiveFolds(1, 3)).toEqual([]);
  });
});

describe("scores", () => {
  test("roc_auc is the share of pairs in the right order, ties counting half", () => {
    fc.assert(
      fc.property(tables(fc.nat(4), 2, 2, 30), ([labels, ranking]) => {
        const target = labels.map((label) => label % 2);
        const of = (label) => [...ranking].filter((_, i) => target[i] === label);
        const pairs = of(1).flatMap((a) => of(0).map((b) => (Math.sign(a - b) + 1) / 2));
        expect(rocAuc(target, ranking)).toBe(sum(pairs) / pairs.length);
      }),
    );
  });

  test.each([
    ["accuracy", 2, [0, 1, 1, 1], [0.2, 1.4, 0.5, 0.6], 0.75],
    ["f1", 2, [0, 1, 1, 1], [1, 1, 0, 0], 0.4],
    ["f1", 2, [0, 0], [0, 0], 0],
    ["f1", 4, [0, 1, 2, 0, 1, 2], [0, 2, 1, 0, 0, 1], 0.8 / 3],
    ["roc_auc", 3, [0, 1, 2, 2], [0, 1, 2, 1], (1 + 5 / 6 + 0.75) / 3],
    ["r2", 0, [3, -0.5, 2, 7], [2.5, 0, 2, 8], 1 - 1.5 / 29.1875],
    ["r2", 0, [2, 2], [2, 3], 0],
    ["neg_mean_squared_error", 0, [1, 2], [2, 5], -5],
  ])("%s of %i classes, %j against %j", (scoring, classes, target, values, expected) => {
    const actual = score(scoring, { target: column(...target), classes }, { values: column(...values) });
    expect(actual).toBeCloseTo(expected, 12);
  });

  test("for classes refuse a numeric target", () => {
    expect(() => score("f1", { target: column(1.5), classes: 0 }, { values: column(1) })).toThrow("target of classes");
  });
});

describe("cross-validation", () => {
  test("predicts each fold from the other rows alone", () => {
    const data = { columns: [column(1, 2, 3, 4)], target: column(0, 0, 3, 3), classes: 0 };
    expect(crossValidate(namedEstimator("auto"), data, consecutiveFolds(4, 2), "neg_mean_squared_error")).toBe(-9);
  });

  test("passes over a fold that has no score", () => {
    const data = { columns: [column(1, 2, 3, 8, 9)], target: column(0, 0, 0, 1, 1), classes: 2 };
    expect(crossValidate(namedEstimator("auto"), data, stratifiedFolds(data.target, 3), "roc_auc")).toBe(1);
  });

  test("chooses the least depth that fits", () => {
    const depthFor = (values, target, classes = 0, scoring = undefined) =>
      tuneTree({ columns: [values], target, classes }, { maxDepth: [1, 2, 3, 4] }, 3, scoring).maxDepth;
    const x = new Float64Array(48).map((_, i) => i % 8);
    const steps = (width) => x.map((value) => Math.floor(value / width));
    expect([4, 2, 1].map((width) => depthFor(x, steps(width)))).toEqual([1, 2, 3]);
    expect(depthFor(x, steps(4), 2, "roc_auc")).toBe(1);
    expect(depthFor(column(1), column(1))).toBe(1);
  });
});
