import { describe, expect, test } from "vitest";
import {
  decisionTreeEncoder,
  decisionTreeFeatures,
  LogisticRegressionTree,
  Pipeline,
  RegressionTree,
  regressionTree,
  treeBinning,
} from "../../src/index.js";
import { Random } from "../../src/stats/sampling/random.js";
import { column, stream, table } from "../support/run.js";

const fitted = (step, rows, target = "y") => new Pipeline(step, { target }).fit(rows);
const near = (values) => values.map((x) => expect.closeTo(x, 9));

describe("a parameter grid picks the tree of scikit-learn's GridSearchCV", () => {
  const rows = Array.from({ length: 120 }, (_, i) => {
    const x = ((i * 37) % 120) / 10;
    const y = Number((Math.sin(x) * 2 + ((i * i * 7919) % 113) / 20).toFixed(3));
    return { x, y, high: Number(y > 3) };
  });
  const paramGrid = { max_depth: [2, 3, null], min_samples_leaf: [1, 0.1], min_samples_split: [2, 30] };
  const probes = table({ x: [0.5, 3.3, 7.7, 11] });

  describe.each([
    ["y", { scoring: "r2", cv: 4 }, [3.3781333333333334, 2.177125, 5.62, 1.8347272727272725]],
    ["high", { scoring: "roc_auc" }, [7 / 12, 0.3, 1, 5 / 17]],
  ])("for %s", (target, search, expected) => {
    test.each([
      [treeBinning, { output: "prediction" }, "x"],
      [decisionTreeEncoder, {}, "x"],
      [decisionTreeFeatures, {}, "tree_x"],
    ])("in step %#", (operator, params, output) => {
      const pipeline = fitted(operator({ columns: ["x"], paramGrid, ...search, ...params }), rows, target);
      expect(column(pipeline.transform(probes), output)).toEqual(near(expected));
    });
  });

  test("and a limit is either given or searched for", () => {
    expect(() => decisionTreeEncoder({ maxDepth: 2, paramGrid: { maxDepth: [1] } })).toThrow("also in paramGrid");
    expect(() => decisionTreeFeatures({ maxDepth: 2, cv: 5 })).toThrow("maxDepth already gives");
  });
});

describe("RegressionTree on categories", () => {
  // Which cities are dear depends on the size, so no one order of them serves both sides.
  const dear = { 1: ["a", "c"], 2: ["b", "c"] };
  const rows = Array.from({ length: 100 }, (_, i) => {
    const [city, size] = ["abcde"[i % 5], 1 + (i % 2)];
    return { city, size, y: 100 * size + 10 * Number(dear[size].includes(city)) };
  });
  const params = { categorical: ["city"], maxDepth: 2 };

  test("finds the best set at each node, and says which", () => {
    const tree = new RegressionTree({ ...params, columns: ["size"] }).fit(rows, column(rows, "y"));
    expect(tree.predict(rows)).toEqual(column(rows, "y"));
    expect(tree.explain().rules).toContain('size > 1.5 and city in ["b", "c"] -> 210');
    expect(tree.explain().importances.city).toBeCloseTo(24 / 2524, 12);
    expect(tree.explainLocal({ city: "new", size: 1 })).toMatchObject({
      path: ["size <= 1.5", 'city not in ["a", "c"]'],
      prediction: 100,
    });
  });

  test("explains each row as a step, also once saved", () => {
    const model = Pipeline.fromJSON(JSON.stringify(fitted(regressionTree({ ...params, explain: true }), rows)));
    expect(model.transform(table({ city: ["c", null], size: [1, 1] }))).toMatchObject([
      { y_predicted: 110, y_path: 'size <= 1.5 and city in ["a", "c"]' },
      { y_predicted: null, y_path: null },
    ]);
  });

  test("goes on learning, with weights", () => {
    const weighted = [...rows, ...rows].flatMap((row) => [
      { ...row, w: 1 },
      { ...row, y: 0, w: 0 },
    ]);
    const { rows: output } = stream(regressionTree({ ...params, weight: "w" }), weighted, { target: "y", warmup: 6 });
    expect(output.at(-2).y_predicted).toBe(output.at(-2).y);
  });
});

describe("LogisticRegressionTree", () => {
  const quick = { classNum: 3, maxIter: 6, burnIn: 2 };

  test("optimalSize prunes to what the validation rows bear out", () => {
    const random = new Random(1);
    const x = Array.from({ length: 400 }, () => [random.normal(), random.normal()]);
    const y = x.map(([a]) => Number(random.next() < 1 / (1 + Math.exp(-a))));
    const fit = (optimalSize) =>
      new LogisticRegressionTree({ ...quick, validation: true, leavesAsSegment: true, optimalSize }).fit(x, y);
    const [full, pruned] = [fit(false), fit(true)];
    expect(full.segments.length).toBeGreaterThan(1);
    expect(pruned.segments.map(({ rules }) => rules)).toEqual([["always"]]);
    expect(pruned.scores.validation).toBeLessThan(full.scores.validation);
    expect(() => new LogisticRegressionTree({ optimalSize: true })).toThrow("Set validation too");
  });

  test("dataTreatment cuts numbers and merges categories where the labels change", () => {
    const x = Array.from({ length: 1600 }, (_, i) => ({ age: i % 20, job: "abcd"[Math.floor(i / 20) % 4] }));
    const chance = ({ age, job }) => [0.1, 0.5, 0.9][Number(age >= 5 && age < 15) + Number("bd".includes(job))];
    const y = x.map((row, i) => Number(Math.floor(i / 80) / 20 < chance(row)));
    const model = new LogisticRegressionTree({ classNum: 1, categorical: ["job"], dataTreatment: true }).fit(x, y);
    const [{ coefficients }] = model.segments;
    expect(Object.keys(coefficients)).toEqual(["age > 4.75", "age > 14.25", "job = b", "job = d"]);
    expect(coefficients["job = b"]).toBe(coefficients["job = d"]);
    expect(model.predictProba(x)).toEqual(x.map((row) => expect.closeTo(chance(row), 1)));
  });
});
