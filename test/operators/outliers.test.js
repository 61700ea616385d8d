import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as detectors from "../../operators/outliers/index.js";
import { Pipeline } from "../../src/index.js";
import { Random } from "../../src/stats/sampling/random.js";
import { column, stream, TextRun, table } from "../support/run.js";

const { ellipticEnvelope, iqrOutliers, isolationForest, localOutlierFactor, madOutliers } = detectors;
const { manualBounds, winsorizer, yQuantileOutliers, zScoreOutliers } = detectors;

const run = (step, x, settings) => stream([step], table({ x }), settings);
const flags = (step, x, settings) => column(run(step, x, settings).rows, "x_outlier");

function normals(length, mean = 0) {
  const random = new Random(length + mean);
  return Array.from({ length }, () => mean + random.normal());
}

describe("actions", () => {
  // The quartiles are 20 and 40, and the bounds -10 and 70.
  const x = [-50, 20, 20, 30, null, 40, 40, 900];

  test.each([
    [{ action: "cap" }, [-10, 20, 20, 30, null, 40, 40, 70]],
    [{ action: "cap", tail: "left" }, [-10, 20, 20, 30, null, 40, 40, 900]],
    [{ action: "median", tail: "right" }, [-50, 20, 20, 30, null, 40, 40, 30]],
    [{ action: "missing" }, [null, 20, 20, 30, null, 40, 40, null]],
    [{ action: "drop" }, [20, 20, 30, null, 40, 40]],
  ])("%j", (options, expected) => {
    expect(column(run(iqrOutliers(options), x).rows, "x")).toEqual(expected);
  });

  test("a gap and a value on a bound are flagged 0", () => {
    expect(flags(iqrOutliers(), [...x, -10, 70, 70.001], { warmup: 8, freeze: true }).join("")).toBe("10000001001");
  });

  test("a row is dropped once, to the side output, for an outlier in any column", () => {
    const step = manualBounds({ bounds: { a: { upper: 1 }, b: { lower: 0 } }, action: "drop" });
    const { rows, dropped } = stream([step], table({ a: [0, 5, 0, 5], b: [0, 0, -1, -1] }));
    expect(rows).toEqual([{ a: 0, b: 0 }]);
    expect(dropped).toHaveLength(3);
  });

  test("suffix keeps the original, and dropOriginal keeps only the flag", () => {
    expect(run(iqrOutliers({ action: "cap", suffix: "_capped" }), x).rows[0]).toEqual({ x: -50, x_capped: -10 });
    expect(run(iqrOutliers({ dropOriginal: true }), x).rows[0]).toEqual({ x_outlier: 1 });
  });

  test("values within the bounds keep their spelling", () => {
    const steps = [{ transformer: "ManualBounds", params: { bounds: { x: ":2" } } }];
    expect(TextRun.of({ steps }).over("x,y\n1.50,a\n2.50,b\n")).toBe("x,y\n1.50,a\n2,b\n");
  });

  test.each(Object.entries(detectors))("%s refuses the options that its action would ignore", (name, detector) => {
    const required = name === "manualBounds" ? { bounds: { x: "0:1" } } : {};
    for (const action of ["flag", "drop"])
      expect(() => detector({ ...required, action, suffix: "_x" })).toThrow(`the action ${action} makes none`);
    for (const action of ["cap", "drop", "missing"])
      expect(() => detector({ ...required, action, dropOriginal: true })).toThrow(`the action ${action} makes none`);
  });

  test.each([
    [() => manualBounds({ bounds: { x: "0:1" }, action: "median" }), "has no median"],
    [() => manualBounds({ bounds: { x: "2:1" } }), "lower must not be above upper"],
    [() => manualBounds({ bounds: { x: {} } }), "give lower, upper or both"],
    [() => manualBounds({ bounds: { x: "0-1" } }), "expected lower:upper"],
    [() => winsorizer({ lower: 0.9, upper: 0.1 }), "lower must not be above upper"],
    [() => ellipticEnvelope({ joint: true, tail: "left" }), "tail is for single columns"],
    [() => yQuantileOutliers({ detectorOptions: { k: 1 } }), "mad has no option k"],
  ])("options that cannot work are refused: %#", (make, message) => {
    expect(make).toThrow(message);
  });
});

const bySummary = { iqrOutliers, madOutliers, winsorizer, zScoreOutliers };

describe.each(Object.entries({ ...bySummary, ellipticEnvelope }))("%s", (_, detector) => {
  const step = detector({ action: "flag", columns: "x" });

  test("without spread, any other value is an outlier", () => {
    expect(flags(step, [5, 5, 5, 5, 5.001], { warmup: 3, freeze: true })).toEqual([0, 0, 0, 0, 1]);
    expect(flags(step, [5])).toEqual([0]);
  });

  test("nothing is an outlier until there has been a value", () => {
    expect(flags(step, [null, null, 7], { warmup: 2 })).toEqual([0, 0, 0]);
  });

  test("pitfall: rounding noise taken for spread", () => {
    expect(flags(step, [...Array(30).fill(0.3), 0.30000000000000004])).not.toContain(1);
  });

  test("pitfall: small data taken for constant", () => {
    const x = [...normals(60), 40];
    const tiny = x.map((value) => value * 1e-20);
    expect(flags(step, tiny)).toEqual(flags(step, x));
  });

  test("the bounds follow the stream after the warm-up", () => {
    const x = [...normals(20), ...normals(400, 50), 50];
    expect([true, false].map((freeze) => flags(step, x, { warmup: 20, freeze }).at(-1))).toEqual([1, 0]);
  });
});

describe.each([...Object.entries(bySummary), ["hdi", (options) => iqrOutliers({ method: "hdi", ...options })]])(
  "%s",
  (_, detector) => {
    test("halfLife forgets an old level", () => {
      const x = [...normals(600), ...normals(200, 50), 0];
      expect(flags(detector({ action: "flag" }), x, { warmup: 20 }).at(-1)).toBe(0);
      expect(flags(detector({ action: "flag", halfLife: 20 }), x, { warmup: 20 }).at(-1)).toBe(1);
    });

    test("by gives each key its own bounds and median", () => {
      const x = [...normals(41), ...normals(41, 50)];
      const rows = table({ x, key: x.map((value) => (value < 25 ? "a" : "b")) });
      const pipeline = new Pipeline([detector({ action: "median", by: "key" })]).fit(rows);
      const medianOfA = x.slice(0, 41).sort((a, b) => a - b)[20];
      expect(column(pipeline.transform(table({ x: [50, 50], key: ["a", "b"] })), "x")).toEqual([medianOfA, 50]);
    });
  },
);

describe("YQuantileOutliers", () => {
  const rows = table({ x: [1, 2, 3, 7, 8, 9, null, 8], y: [10, 11, 50, 49, 50, 52, 999, null] });
  const step = (options) => yQuantileOutliers({ target: "y", nBins: 2, ...options });

  test("the action falls on the target, by its bin; a row that lacks either value passes", () => {
    expect(column(stream([step({ action: "median" })], rows).rows, "y")).toEqual([10, 11, 11, 49, 50, 52, 999, null]);
  });

  test("detectorOptions reach the detector", () => {
    const lenient = step({ detectorOptions: { threshold: 100 } });
    expect(column(stream([lenient], rows).rows, "y_outlier")).not.toContain(1);
  });

  test("a fitted step runs on rows without the target", () => {
    expect(new Pipeline([step()]).fit(rows).transform([{ x: 2 }])).toEqual([{ x: 2, y_outlier: 0 }]);
  });

  test("it needs one column, and a numeric target", () => {
    expect(() => stream([step()], [{ x: 1, z: 2, y: 3 }])).toThrow(/^step 1 .*one numeric column, and has 2/);
    expect(() => stream([step()], table({ x: [1, 2], y: ["a", "b"] }))).toThrow(/^step 1 .*"y" is of type text/);
  });
});

describe.each(
  Object.entries({
    isolationForest,
    localOutlierFactor,
    jointEnvelope: (options) => ellipticEnvelope({ joint: true, contamination: 0.1, ...options }),
  }),
)("%s", (_, detector) => {
  const cloud = table({ a: normals(101), b: normals(101, 10) });
  const judge = (options, row) => new Pipeline([detector(options)]).fit(cloud).transformOne(row);
  const far = { a: 30, b: 10 };

  test("a far row is an outlier, and a central one or one with a gap is not", () => {
    expect([far, { a: 0, b: 10 }].map((row) => judge({}, row).outlier)).toEqual([1, 0]);
    const { outlier, outlier_score: score = null } = judge({}, { a: 30, b: null });
    expect([outlier, score]).toEqual([0, null]);
  });

  test("cap brings an outlier within the inliers' range, and median and missing replace all its values", () => {
    const { inliers } = new Pipeline([detector({})]).fit(cloud).describe()[0].learnt;
    const median = (name) => column(cloud, name).sort((a, b) => a - b)[50];
    expect(judge({ action: "cap" }, far)).toMatchObject({ a: inliers.a.upper, b: 10 });
    expect(judge({ action: "median" }, far)).toMatchObject({ a: median("a"), b: median("b") });
    expect(judge({ action: "missing" }, far)).toMatchObject({ a: null, b: null });
  });

  test("it is fitted again as the stream grows", () => {
    const rows = [...cloud, ...table({ a: normals(400, 30), b: normals(400, 10) }), far];
    const last = (freeze) => stream([detector({})], rows, { warmup: 101, freeze }).rows.at(-1).outlier;
    expect([last(true), last(false)]).toEqual([1, 0]);
  });

  test("values near the ends of what a double holds do not stop a fit, or hide other outliers", () => {
    const extreme = fc.constantFrom(1e300, -1e300, Number.MAX_VALUE, -Number.MAX_VALUE, 1e160, Number.MIN_VALUE);
    fc.assert(
      fc.property(fc.array(fc.record({ a: extreme, b: extreme }), { maxLength: 4 }), (wild) => {
        const { rows } = stream([detector({})], [...wild, ...cloud, far]);
        expect(rows.at(-1).outlier).toBe(1);
        expect(rows.filter(({ a, outlier }) => Math.abs(a) > 1e100 && outlier === 0)).toEqual([]);
      }),
      { numRuns: 6 },
    );
  });

  test("equal rows are no outliers, and a constant column hides none", () => {
    expect(column(stream([detector({})], Array(9).fill({ a: 1, b: 2 })).rows, "outlier")).toEqual(Array(9).fill(0));
    const rows = [...cloud, far].map((row) => ({ ...row, c: 4 }));
    expect(stream([detector({})], rows).rows.at(-1).outlier).toBe(1);
  });

  test("one row, or none without a gap, is an error that says so", () => {
    expect(() => stream([detector({})], [far])).toThrow(/^step 1 .*1 complete row to fit on/);
    expect(() => stream([detector({})], table({ a: [1, null], b: [null, 2] }))).toThrow(/^step 1 .*0 complete rows/);
  });
});
