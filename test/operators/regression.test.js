import { Readable } from "node:stream";
import { describe, expect, test, vi } from "vitest";
import {
  LogisticRegressionTree,
  logisticRegressionTree,
  Pipeline,
  regressionTree,
  robustPiecewiseRegression,
} from "../../src/index.js";
import { column, rowsOf, stream, TextRun, table } from "../support/run.js";

const fitted = (step, rows) => new Pipeline(step, { target: "y" }).fit(rows);
const predictions = (pipeline, columns) => column(pipeline.transform(table(columns)), "y_predicted");
const learnt = (pipeline) => pipeline.describe()[0].learnt;
const near = (values) => values.map((value) => expect.closeTo(value, 6));

describe.each([
  ["robust-piecewise-regression", robustPiecewiseRegression({ x: "x" }), 0.75],
  ["regression-tree", regressionTree({ columns: "x" }), 0.75],
  ["logistic-regression-tree", logisticRegressionTree({ columns: "x", maxIter: 5 }), 1],
])("%s", (name, step, ofConstant) => {
  test("a constant column, one row and a single class each give a flat prediction; a gap gives a gap", () => {
    const flat = (x, y) => predictions(fitted(step, table({ x, y })), { x: [0, 9, null] });
    expect(flat([3, 3, 3, 3], [1, 1, 0, 1])).toEqual([...near([ofConstant, ofConstant]), null]);
    expect(flat([3], [1])).toEqual([1, 1, null]);
    expect(flat([1, 2, 3], [0, 0, 0])).toEqual([0, 0, null]);
  });

  test("all gaps is an error that names the step", () => {
    const rows = table({ x: [null, null], y: [0, 1] });
    expect(() => fitted(step, rows)).toThrow(`step 1 (${name}): a model cannot be fitted on no rows`);
  });

  test("it goes on learning after the warm-up, unless frozen", () => {
    const rows = Array.from({ length: 80 }, (_, i) => ({ x: i % 2, y: i < 10 ? i % 2 : 1 - (i % 2) }));
    const last = (freeze) => stream(step, rows, { target: "y", warmup: 10, freeze }).rows.at(-1).y_predicted;
    expect(last(true)).toBeCloseTo(1);
    expect(last(false)).toBeLessThan(0.3);
  });
});

describe("RobustPiecewiseRegression", () => {
  const roof = table({ x: [0, 1, 2, 3, 4], y: [0, 2, 4, 3, 2] });

  test("it describes its splits, coefficients, problem and curve", () => {
    expect(learnt(fitted(robustPiecewiseRegression({ x: "x", splits: 2 }), roof))).toMatchObject({
      splits: [2],
      coefficients: [near([0, 2]), near([6, -1])],
      solver: "direct",
      status: "optimal",
      size: { rows: 5, variables: 3, constraints: 0 },
      curve: [near([0, 0]), near([2, 4]), near([2, 4]), near([4, 2])],
    });
  });

  test("x may be a datetime", () => {
    const rows = rowsOf("x,y", "2024-01-01,0", "2024-01-02,1", "2024-01-03,4", "2024-01-05,16");
    const pipeline = fitted(robustPiecewiseRegression({ x: "x", nBins: 1, degree: 2 }), rows);
    expect(predictions(pipeline, { x: ["2024-01-04"] })).toEqual(near([9]));
  });

  test("its range is that of all the rows, not of the sample, and extrapolation error refuses the rest", () => {
    const rows = Array.from({ length: 200 }, (_, x) => ({ x, y: 2 * x }));
    const pipeline = fitted(
      robustPiecewiseRegression({ x: "x", nBins: 1, sampleSize: 5, extrapolation: "error" }),
      rows,
    );
    expect(predictions(pipeline, { x: [0, 199] })).toEqual(near([0, 398]));
    expect(() => predictions(pipeline, { x: [200] })).toThrow("200 is outside the fitted range, 0 to 199");
  });

  test("splits outside the data are left out, with a warning", () => {
    const { pipeline, warnings } = stream(robustPiecewiseRegression({ x: "x", splits: [-1, 2, 7] }), roof, {
      target: "y",
    });
    expect(learnt(pipeline).splits).toEqual([2]);
    expect(warnings).toEqual([
      expect.stringContaining("some splits lie outside"),
      expect.stringContaining("own label shows"),
    ]);
  });

  test.each([
    [{ lb: 3, ub: 2 }, "the fit is infeasible: lb (3) is above ub (2)"],
    [{ space: "log", ub: 0 }, 'the fit is infeasible: in space "log"'],
    [{ monotonicTrend: "convex", continuous: false }, "a convex curve has no jumps"],
    [{ space: "log" }, 'space "log" needs a target above 0, and one is 0'],
  ])("an impossible fit names the step and the cause: %o", (params, cause) => {
    const step = { transformer: "RobustPiecewiseRegression", params: { x: "x", ...params } };
    expect(() => fitted(step, roof)).toThrow(`step 1 (robust-piecewise-regression): ${cause}`);
  });

  test("the solver is loaded for fitting alone, and a fit without it says what to await", async () => {
    const spec = { target: "y", steps: [robustPiecewiseRegression({ x: "x", splits: 2, objective: "l1" })] };
    const [text, model] = [JSON.stringify(spec), (await Pipeline.fromSpec(spec).ready()).fit(roof).toJSON()];
    vi.resetModules();
    const fresh = await import("../../src/index.js");
    const { toTransform } = await import("../../src/streams.js");
    const through = async (pipeline) =>
      column(await Readable.from(roof).pipe(toTransform(pipeline)).toArray(), "y_predicted");
    const unfitted = () => fresh.Pipeline.fromSpec(JSON.parse(text));

    const frozen = await fresh.Pipeline.fromJSON(model, { freeze: true }).ready();
    expect(await through(frozen)).toEqual(near(column(roof, "y")));
    await new fresh.RobustPiecewiseRegression().ready();
    expect(() => unfitted().fit(roof)).toThrow(/^step 1 .* await pipeline\.ready\(\)/);
    expect(() => new fresh.RobustPiecewiseRegression({ lb: 0 }).fit([1], [1])).toThrow("model.ready()");
    expect(await through(unfitted())).toEqual(near(column(roof, "y")));
    vi.resetModules();
  });
});

describe("RegressionTree", () => {
  const spec = { target: "y", warmup: "all", steps: [regressionTree({ weight: "w" })] };

  test("the weight is no input, and a model runs without it", () => {
    const run = TextRun.of(spec);
    run.over("x,w,y\n1,3,0\n1,1,8\n1,0,99\n2,1,5\n");
    expect(TextRun.applying(run.model()).over("x\n1\n2\n")).toBe("x,y_predicted\n1,2\n2,5\n");
  });

  test("a negative weight is a bad row", () => {
    expect(() => TextRun.of(spec).over("x,w,y\n1,1,0\n2,-1,8\n")).toThrow(/line 3, column "w".*0 or more/);
  });
});

describe("LogisticRegressionTree", () => {
  test("it gives what the class gives, with the labels in the target's type", () => {
    const { x, y } = LogisticRegressionTree.generateData(300);
    const rows = x.map(([u, v], i) => ({ u, v, zone: i % 3 }));
    const labels = y.map(Boolean);
    const options = { categorical: "zone", classNum: 3, maxIter: 12, burnIn: 6, seed: 5 };
    const model = new LogisticRegressionTree(options).fit(rows, labels);
    const labelled = rows.map((row, i) => ({ ...row, y: labels[i] }));
    const pipeline = fitted(logisticRegressionTree(options), labelled);
    const output = pipeline.transform(rows);
    expect(column(output, "y_predicted")).toEqual(model.predict(rows));
    expect(column(output, "y_segment")).toEqual(model.predictSegment(rows));
    expect(column(output, "y_probability")).toEqual(model.predictProba(rows));
    expect(learnt(pipeline).segments).toEqual(model.segments);
  });
});

test.each([
  ["RegressionTree", regressionTree, {}],
  ["RobustPiecewiseRegression", robustPiecewiseRegression, { x: "x", splits: [2.5], degree: 0 }],
])("%s predicts the share of the class that positive names, and can drop its input", (_, operator, params) => {
  const rows = table({ x: [1, 2, 3, 4], y: ["a", "a", "b", "c"] });
  const model = fitted(operator({ ...params, positive: "a", dropOriginal: true }), rows);
  expect(model.transform(table({ x: [1, 4] }))).toEqual(table({ y_predicted: [expect.closeTo(1), expect.closeTo(0)] }));
});
