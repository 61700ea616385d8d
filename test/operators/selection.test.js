import { describe, expect, test } from "vitest";
import * as fe from "../../src/index.js";
import { Random } from "../../src/stats/sampling/random.js";
import { column, stream, TextRun, table } from "../support/run.js";

const { Pipeline } = fe;

/** `strong` and its near copy `echo` drive the targets, `weak` less so, and `noise` not at all. */
function signal(count = 200) {
  const random = new Random(3);
  return Array.from({ length: count }, () => {
    const [noise, strong, weak] = [random.normal(), random.normal(), random.normal()];
    const amount = 3 * strong + 1.5 * weak + 0.3 * random.normal();
    const grade = amount < -1.5 ? 1 : amount < 1.5 ? 2 : 3;
    return {
      noise,
      strong,
      echo: strong + 0.3 * random.normal(),
      weak,
      amount,
      label: amount > 0 ? "yes" : "no",
      grade,
    };
  });
}

const columns = ["noise", "strong", "echo", "weak"];
const report = (step, rows, options) => new Pipeline(step, options).fit(rows).describe()[0].learnt;

const SUPERVISED = [
  [fe.selectByInformationValue, { threshold: 1 }],
  [fe.selectBySingleFeaturePerformance, {}],
  [fe.selectByTargetMeanPerformance, {}],
  [fe.mrmr, { maxFeatures: 2 }],
  [fe.mrmr, { maxFeatures: 2, method: "mid" }],
  [fe.univariateSelection, { k: 2 }],
  [fe.univariateSelection, { k: 2, scoreFunc: "mutual_info" }],
  [fe.modelBasedSelection, {}],
  [fe.modelBasedSelection, { method: "rfe" }],
  [fe.probeFeatureSelection, { nProbes: 3 }],
];

describe.each(SUPERVISED.map(([select, params]) => [select.definition.name, params, select]))(
  "%s %j",
  (_, params, select) => {
    const step = select({ ...params, columns: ["noise", "strong", "weak", "flat", "void"], target: "label" });
    const rows = signal().map((row, i) => ({ ...row, flat: 7, void: null, strong: i % 9 === 0 ? null : row.strong }));

    test("keeps a telling column that has gaps, and drops a constant and an empty one", () => {
      const { dropped, scores } = report(step, rows);
      expect(dropped).toEqual(expect.arrayContaining(["flat", "void"]));
      expect(dropped).not.toContain("strong");
      expect(Object.values(scores).every(Number.isFinite)).toBe(true);
    });

    test("says so when the target has one class, or there is one row", () => {
      const alike = rows.map((row) => ({ ...row, label: 1 }));
      expect(() => report(step, alike)).toThrow(/^step 1 .*the target "label" has one value/);
      expect(() => report(step, rows.slice(1, 2))).toThrow(/^step 1 .*the target "label"/);
    });

    test("its model holds no rows, and runs without the target", () => {
      const saved = JSON.stringify(new Pipeline(step).fit(rows));
      // The profile of the input has a bound of its own.
      expect(
        JSON.stringify(JSON.parse(saved, (key, value) => (key === "profile" ? undefined : value))).length,
      ).toBeLessThan(2500);
      const { label: _, ...unlabelled } = rows[1];
      expect(Pipeline.fromJSON(saved).transformOne(unlabelled)).toHaveProperty("strong", rows[1].strong);
    });
  },
);

describe("every selector", () => {
  const rows = table({ a: [1, 1, 1, 2], b: [1, 2, 3, 4] });

  test("decides once, on the warm-up", () => {
    expect(stream(fe.varianceThreshold(), rows, { warmup: 3 }).rows).toEqual(table({ b: [1, 2, 3, 4] }));
  });

  test("only reports with dropColumns false", () => {
    const run = stream(fe.dropConstantFeatures({ tol: 0.75, dropColumns: false }), rows);
    expect(run.rows).toEqual(rows);
    expect(run.pipeline.describe()[0].learnt).toEqual({ scores: { a: 0.75, b: 0.25 }, dropped: ["a"] });
  });

  test("passes over absent columns only with confirmColumns", () => {
    const params = { columns: ["a", "gone"], threshold: 1 };
    expect(() => report(fe.varianceThreshold(params), rows)).toThrow('no column "gone"');
    expect(report(fe.varianceThreshold({ ...params, confirmColumns: true }), rows).dropped).toEqual(["a"]);
    expect(report(fe.dropHighPSIFeatures({ columns: "gone", confirmColumns: true }), rows).dropped).toEqual([]);
  });

  test("warns when nothing stays", () => {
    expect(stream(fe.varianceThreshold({ columns: "a", threshold: 9 }), rows).warnings).toEqual([
      expect.stringContaining("drops every column"),
    ]);
  });

  test("takes __proto__ for a name like any other", () => {
    const odd = [JSON.parse('{"__proto__":1,"b":1}'), JSON.parse('{"__proto__":1,"b":2}')];
    expect(Object.keys(report(fe.dropConstantFeatures(), odd).scores)).toEqual(["__proto__", "b"]);
  });
});

describe("selectors without a target", () => {
  test("pitfall: rounding noise taken for spread, and small data taken for constant", () => {
    const rows = table({ noise: [0.3, 0.30000000000000004, 0.3], tiny: [1e-20, 2e-20, 3e-20] });
    expect(report(fe.varianceThreshold(), rows).dropped).toEqual(["noise"]);
  });

  test("pitfall: a gap poisons a running statistic", () => {
    expect(report(fe.varianceThreshold(), table({ x: [2, null, 4] })).scores).toEqual({ x: 1 });
  });

  test("a common value is found among more different ones than are tracked", () => {
    const rows = Array.from({ length: 10_000 }, (_, i) => ({ id: i, code: i < 3000 ? `x${i}` : "same" }));
    expect(report(fe.dropConstantFeatures({ tol: 0.7 }), rows).dropped).toEqual(["code"]);
  });

  test("columns that part from an earlier one together are still copies of each other", () => {
    const rows = table({ a: [1, 2, 3], b: [1, 5, 3], c: [1, 5, null], d: [1, 5, null], e: [1, 2, 3] });
    expect(report(fe.dropDuplicateFeatures(), rows).duplicateOf).toEqual({ d: "c", e: "a" });
  });

  test("a column is correlated only over the rows that both have", () => {
    const rows = table({ a: [1, 2, 3, 100, null], b: [-2, -4, -6, null, 50] });
    expect(report(fe.dropCorrelatedFeatures(), rows).correlatedWith).toEqual({ b: "a" });
  });

  test("the stability index of named text goes by category", () => {
    const rows = table({ hub: [..."aaab", ..."abbb"] });
    expect(report(fe.dropHighPSIFeatures({ columns: "hub" }), rows).scores.hub).toBeCloseTo(Math.log(3), 12);
  });

  test("a sample keeps the earlier rows before the later", () => {
    const rows = signal(2000).map(({ noise }, i) => ({ noise, clock: i }));
    expect(report(fe.dropHighPSIFeatures({ sampleSize: 400 }), rows).dropped).toEqual(["clock"]);
  });
});

describe("selectors with a target", () => {
  test("pitfall: a category with one class", () => {
    const rows = table({ c: [..."aabb"], y: [1, 1, 0, 1] });
    const expected = (2 / 3 - 1e-4) * Math.log(2 / 3 / 1e-4) + (2 / 3) * Math.log(3);
    expect(report(fe.selectByInformationValue({ target: "y" }), rows).scores.c).toBeCloseTo(expected, 10);
  });

  test("MRMR passes over a near copy that a univariate test keeps", () => {
    const params = { columns, target: "amount" };
    expect(report(fe.univariateSelection({ ...params, k: 2 }), signal()).dropped).toEqual(["noise", "weak"]);
    expect(report(fe.mrmr({ ...params, maxFeatures: 2, method: "mid" }), signal()).order).toEqual(["strong", "weak"]);
  });

  test("a score or a test that is for classes takes 1, 2 and 3 as classes", () => {
    const params = { columns, target: "grade" };
    const { scores } = report(fe.selectByTargetMeanPerformance({ ...params, scoring: "accuracy" }), signal());
    expect(scores.strong).toBeGreaterThan(0.6);
    expect(scores.noise).toBeLessThan(0.45);
    const test = fe.univariateSelection({ ...params, scoreFunc: "f_classif", method: "fwe" });
    expect(report(test, signal()).dropped).toEqual(["noise"]);
  });

  test("columns that score alike all reach their mean, and ties go to the earlier", () => {
    const rows = signal().map(({ strong, amount }) => ({ a: strong, b: strong * 3, c: strong * 7, amount }));
    expect(report(fe.selectBySingleFeaturePerformance({ target: "amount" }), rows).dropped).toEqual([]);
    expect(report(fe.univariateSelection({ target: "amount", k: 1 }), rows).dropped).toEqual(["b", "c"]);
  });

  test("rfe stops at exactly nFeatures whatever its step, and maxFeatures caps a threshold", () => {
    const select = (params) => report(fe.modelBasedSelection({ columns, target: "amount", ...params }), signal());
    expect(select({ method: "rfe", nFeatures: 2, step: 3 }).dropped).toEqual(["noise", "echo"]);
    expect(select({ threshold: 0, maxFeatures: 1 }).dropped).toEqual(["noise", "echo", "weak"]);
  });

  test("what cannot be done is said, with the step", () => {
    const fit = (step) => () => report(step, signal(), { target: "label" });
    expect(fit(fe.univariateSelection({ scoreFunc: "chi2" }))).toThrow(/step 1 .*"noise" has a negative value/);
    const threeWay = signal().map((row) => ({ ...row, label: `g${row.grade}` }));
    const linear = fe.modelBasedSelection({ target: "label", estimator: "linear_regression" });
    expect(() => report(linear, threeWay)).toThrow(/step 1 .*3 classes/);
    expect(() => fe.univariateSelection({ scoreFunc: "mutual_info", method: "fdr" })).toThrow("no p-values");
    expect(() => fe.modelBasedSelection({ nFeatures: 2 })).toThrow("for the method rfe");
    expect(() => fe.modelBasedSelection({ estimator: "forest" })).toThrow("random_forest");
  });
});

describe("an estimator of the user's own", () => {
  /** Predicts from its second column alone, and cannot be written as JSON. */
  class Second {
    self = this;
    fit() {}
    predict = (rows) => rows.map((row) => 3 * row[1]);
  }
  const fitted = () =>
    new Pipeline(fe.modelBasedSelection({ columns, target: "amount", estimator: new Second() })).fit(signal());

  test("chooses the columns, and its model saves and loads without it", () => {
    expect(fitted().describe()[0].learnt.dropped).toEqual(["noise", "echo", "weak"]);
    const loaded = Pipeline.fromJSON(JSON.stringify(Pipeline.fromJSON(JSON.stringify(fitted()))));
    expect(loaded.transform(signal(5))).toEqual(fitted().transform(signal(5)));
    expect(column(loaded.transform(signal(1)), "noise")).toEqual([undefined]);
  });

  test("is asked for again when a loaded model is fitted afresh", () => {
    expect(() => Pipeline.fromJSON(JSON.stringify(fitted())).fit(signal())).toThrow("build the pipeline in code");
  });
});

describe("a saved model", () => {
  const applying = (...steps) => {
    const fit = TextRun.of({ warmup: "all", steps });
    fit.over("a,flat,sparse\n1,7,\n3,7,\n5,7,2\n");
    return TextRun.applying(fit.model());
  };
  const selectors = [{ transformer: "DropMissingColumns" }, { transformer: "VarianceThreshold" }];

  test("runs on input that lacks the columns that it drops", () => {
    expect(applying(...selectors).over("a\n4\n")).toBe("a\n4\n");
  });

  test("still needs those that it keeps, or that an earlier step reads", () => {
    expect(() => applying(...selectors).over("flat,sparse\n7,1\n")).toThrow(/has no column "a"/);
    expect(() => applying({ transformer: "Normalizer" }, ...selectors).over("a\n4\n")).toThrow(
      /step 1 \(normalizer\): .* has no column "flat"/,
    );
  });
});

test("on three classes, rfe ranks by the squares of the coefficients and select_from_model by their sizes, as scikit-learn", () => {
  const rows = Array.from({ length: 150 }, (_, i) => {
    const y = i % 3;
    return { a: ((i * 7) % 31) / 31 + 0.4 * Number(y === 1), b: ((i * 11) % 29) / 29 + 0.25 * y, y };
  });
  const kept = (params) =>
    new Pipeline(fe.modelBasedSelection({ target: "y", task: "classification", ...params })).fit(rows).featureNames();
  expect(kept({ method: "rfe", nFeatures: 1 })).toEqual(["b", "y"]);
  expect(kept({ maxFeatures: 1 })).toEqual(["a", "y"]);
});
