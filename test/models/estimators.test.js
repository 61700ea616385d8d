import { describe, expect, test } from "vitest";
import { crossValidate } from "../../src/models/validation/cross-validation.js";
import { customEstimator, isCustomEstimator } from "../../src/models/validation/custom-estimator.js";
import { namedEstimator } from "../../src/models/validation/estimators.js";
import { foldsFor } from "../../src/models/validation/folds.js";
import { defaultScoring } from "../../src/models/validation/metrics.js";
import { column, normalData } from "./data.js";

function dataset(classes) {
  const labelOf = ([, x]) => (classes === 0 ? x : Number(x > -0.4) + Number(classes > 2 && x > 0.4));
  const { columns, target } = normalData(150, 2, labelOf);
  return { columns: [columns[0].map((x) => x * 1000), columns[1]], target, classes };
}

describe("a named estimator", () => {
  const general = ["auto", "decision_tree", "random_forest", "k_neighbors", "gradient_boosting"];
  describe.each([
    ...general.flatMap((name) => [0, 2, 3].map((classes) => [name, classes])),
    ["linear_regression", 2],
    ["logistic_regression", 3],
  ])("%s, with %i classes,", (name, classes) => {
    test("finds the column that matters, whatever its units", () => {
      const data = dataset(classes);
      const estimator = namedEstimator(name);
      expect(crossValidate(estimator, data, foldsFor(data, 3), defaultScoring(classes))).toBeGreaterThan(0.85);
      const [noise, signal] = estimator.fit(data).importances();
      expect(signal).toBeGreaterThan(5 * noise);
    });

    test("fits one row, with or without columns", () => {
      for (const columns of [[column(4)], []]) {
        const fitted = namedEstimator(name).fit({ columns, target: column(1), classes });
        expect(fitted.predict(columns, 1).values).toEqual(column(1));
        expect([...fitted.importances()]).toEqual(columns.map(() => 0));
      }
    });
  });

  test("refuses a target of the wrong kind", () => {
    expect(() => namedEstimator("logistic_regression").fit(dataset(0))).toThrow("Use linear_regression");
    expect(() => namedEstimator("linear_regression").fit(dataset(3))).toThrow("Use logistic_regression");
  });
});

describe("a user's estimator", () => {
  const echo = { fit() {}, predict: (rows) => rows.map((row) => row[1]) };
  const fitted = (changes, data = dataset(0)) => customEstimator({ ...echo, ...changes }).fit(data);

  test("is any object with fit and predict", () => {
    expect([echo, { fit() {} }, "auto", null].map(isCustomEstimator)).toEqual([true, false, false, false]);
  });

  test("is given plain rows, and its probabilities land on the classes that it was shown", () => {
    const data = { columns: [column(1, 2), column(3, 4)], target: column(2, 0), classes: 3 };
    let seen;
    const model = { fit: (...given) => (seen = given), predictProba: (rows) => rows.map(() => [0.25, 0.75]) };
    const { probabilities } = fitted(model, data).predict(data.columns, 2);
    expect(JSON.stringify(seen)).toBe("[[[1,3],[2,4]],[2,0]]");
    expect(probabilities.map(([share]) => share)).toEqual([0.25, 0, 0.75]);
  });

  test("gives its own importances, or has them measured by shuffling", () => {
    expect(fitted({ importances: [-2, 1] }).importances()).toEqual(column(2, 1));
    expect(fitted({ importances: () => [3, 1] }).importances()).toEqual(column(3, 1));
    expect([...fitted({}).importances()]).toEqual([0, expect.closeTo(2, 0)]);
  });

  test("is told what is wrong with its answers", () => {
    const { columns } = dataset(2);
    expect(() => fitted({ predict: () => [1] }).predict(columns, 150)).toThrow("predict must give a list of 150");
    expect(() => fitted({ predictProba: () => [0.5] }, dataset(2)).predict(columns, 150)).toThrow("predictProba must");
    expect(() => fitted({ importances: [1, Number.NaN] }).importances()).toThrow("importances must");
    expect(() => fitted({ fit: async () => {} })).toThrow("promise");
  });
});
