import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { foldOf } from "../../src/core/run/folds.js";
import * as fe from "../../src/index.js";
import { Random } from "../../src/stats/sampling/random.js";
import { asJson, column, drive, stream, TextRun, table } from "../support/run.js";

const { Pipeline, oversample, targetEncoder } = fe;

function randomRows(count, categories, seed = 1) {
  const random = new Random(seed);
  return Array.from({ length: count }, (_, id) => ({
    id: `#${id}`,
    c: `c${random.int(categories)}`,
    x: random.next(),
    y: Number(random.next() < 0.2),
  }));
}

const encoder = targetEncoder({ columns: ["c"] });

describe("folds", () => {
  test("each run of five rows has one in every fold, in an order that the seed changes", () => {
    const deal = (seed) => Array.from({ length: 500 }, (_, row) => foldOf(seed, row));
    for (let start = 0; start < 500; start += 5)
      expect(
        deal(0)
          .slice(start, start + 5)
          .sort(),
      ).toEqual([0, 1, 2, 3, 4]);
    expect(deal(1)).not.toEqual(deal(0));
  });

  test("pitfall: data that repeats every five rows keeps the order of its means", () => {
    const rows = Array.from({ length: 200 }, (_, i) => ({ c: "abcde"[i % 5], y: (i % 5) + 1 }));
    for (const { c, y } of stream([encoder], rows, { target: "y" }).rows) expect(c).toBeCloseTo(y);
  });

  test("those of a checkpoint of format 1 go on by row number, as they were fitted", () => {
    // Saved by that release with all of its warm-up rows held back by lateness, beside what it then wrote.
    const { saved, rest } = JSON.parse(readFileSync(new URL("../fixtures/held-folds-1.json", import.meta.url), "utf8"));
    expect(rest).toHaveLength(12);
    expect(Pipeline.fromJSON(saved).finish()).toEqual(rest);
    expect(Pipeline.fromJSON(asJson(Pipeline.fromJSON(saved))).finish()).toEqual(rest);
  });

  test("a row whose other folds cannot be fitted on gets a gap, and a warning", () => {
    const { rows, warnings } = stream([fe.regressionTree()], [{ x: 1, y: 5 }], { target: "y" });
    expect(rows).toEqual([{ x: 1, y: 5, y_predicted: null }]);
    expect(warnings).toEqual([expect.stringContaining("too few labelled rows")]);
  });

  test("a warm-up row is not outside the bins for being the greatest", () => {
    const step = fe.treeBinning({ output: "prediction", maxDepth: 1, outOfRange: "error" });
    const rows = table({ x: [1, 2, 3, 7, 8, 9], y: [5, 5, 5, 6, 6, 6] });
    expect(column(stream([step], rows, { target: "y" }).rows, "x")).toEqual([0, 0, 0, 1, 1, 1]);
  });
});

describe("behind a resampler", () => {
  test.each(["random", "smote"])("%s: a row and its copies get one encoding, however the input is cut", (method) => {
    const spec = { target: "y", warmup: 100, steps: [oversample({ method, blockSize: 700 }), encoder] };
    const rows = randomRows(2000, 50);
    const output = drive(Pipeline.fromSpec(spec), rows);
    expect(new Set(output.map(({ id, c }) => `${id} ${c}`)).size).toBe(rows.length);
    const text = TextRun.of(spec, { to: "ndjson" }).over(rows.map((row) => JSON.stringify(row)).join("\n"));
    expect(text).toBe(output.map((row) => `${JSON.stringify(row)}\n`).join(""));
  });

  test("so do more copies than a batch holds", () => {
    const rows = Array.from({ length: 8000 }, (_, id) => ({ id, c: "ab"[id % 2], y: Number(id === 0 || id === 7998) }));
    const output = stream([oversample({ method: "random" }), encoder], rows, { target: "y", warmup: 10 }).rows;
    const copies = output.filter(({ id }) => id === 7998);
    expect(copies.length).toBeGreaterThan(1024);
    expect(new Set(column(copies, "c")).size).toBe(1);
  });

  test("the copies still weigh in what is learnt", () => {
    const steps = [oversample({ method: "random" }), encoder];
    const { pipeline } = stream(steps, randomRows(3000, 5), { target: "y", warmup: 100 });
    expect(pipeline.describe()[1].learnt.c.prior).toBeCloseTo(0.5, 1);
  });
});

describe("a step that cannot hold rows out", () => {
  const step = fe.ordinalEncoder({ columns: ["c"], order: "target" });

  test("warns where it has few rows for each value that it fits", () => {
    expect(stream([step], randomRows(500, 50), { target: "y" }).warnings).toEqual([
      expect.stringContaining("50 values are fitted to 500 labels"),
    ]);
    expect(stream([step], randomRows(500, 4), { target: "y" }).warnings).toEqual([]);
  });

  test("is quiet when only a model is wanted", () => {
    const warnings = [];
    new Pipeline([step], { target: "y" }).on("warning", (warning) => warnings.push(warning)).fit(randomRows(500, 50));
    expect(warnings).toEqual([]);
  });
});

describe("a window over the target", () => {
  const warningsOf = (...steps) => stream(steps, randomRows(10, 2), { target: "y" }).warnings;

  test.each([
    [fe.rolling({ columns: ["y"], window: 3 }), "--no-include-current"],
    [fe.expanding({ columns: ["x", "y"] }), "--no-include-current"],
    [fe.ewma({ columns: ["y"], alpha: 0.5 }), "put lag first"],
    [fe.diff({ columns: ["y"] }), "put lag first"],
  ])("warns that it has the row's own label: %j", (step, remedy) => {
    expect(warningsOf(step)).toEqual([expect.stringMatching(`own label.*${remedy}`)]);
  });

  test("is quiet where the row is left out, or only counted", () => {
    expect(warningsOf(fe.rolling({ columns: ["y"], window: 3, includeCurrent: false }))).toEqual([]);
    expect(warningsOf(fe.rolling({ columns: ["y"], window: 3, functions: "count" }))).toEqual([]);
    expect(warningsOf(fe.rolling({ window: 3 }))).toEqual([]);
    expect(warningsOf(fe.lag({ columns: ["y"] }), fe.ewma({ columns: ["y_lag_1"], alpha: 0.5 }))).toEqual([]);
  });
});

describe("the training input", () => {
  const train = randomRows(300, 20);
  const warningsOf = (pipeline, ...inputs) => {
    const warnings = [];
    pipeline.on("warning", ({ message }) => warnings.push(message));
    for (const rows of inputs) pipeline.transform(rows);
    return warnings;
  };
  const fitted = (step = encoder) => new Pipeline([step], { target: "y" }).fit(train);

  test("is known again: after other input, after saving, and in another format", () => {
    const warning = [expect.stringMatching(/^step 1 \(target-encoder\).*--features-out.*fitTransform/)];
    expect(warningsOf(fitted(), randomRows(300, 20, 2), train)).toEqual(warning);
    expect(warningsOf(Pipeline.fromJSON(asJson(fitted())), train)).toEqual(warning);
    const run = TextRun.applying(fitted());
    run.over(["y,x,c,id", ...train.map(({ id, c, x, y }) => `${y}.0,${x},${c},${id}`)].join("\n"), 100);
    expect(run.warnings).toEqual(warning);
  });

  test("other rows, and steps that learn no label, get no warning", () => {
    expect(warningsOf(fitted(), train.with(150, train[0]), train.slice(0, 5))).toEqual([]);
    expect(warningsOf(fitted(fe.standardScaler()), train)).toEqual([]);
  });
});

describe("a value that would overflow the state", () => {
  const x = [1, 3, 1e200, ...Array.from({ length: 300 }, (_, i) => i % 7)];

  test.each([2, "all"])("is transformed and not learnt, with a warm-up of %s", (warmup) => {
    const run = (values) => stream([fe.standardScaler({ halfLife: 10 })], table({ x: values }), { warmup });
    const { rows, warnings } = run(x);
    expect(rows[2].x).toBeGreaterThan(1e199);
    expect(rows.slice(3)).toEqual(run(x.with(2, null)).rows.slice(3));
    expect(warnings).toEqual([expect.stringContaining('column "x": row 3 has 1e+200')]);
  });

  test("is kept from a sweep as well", () => {
    const run = (values) => TextRun.of({ warmup: 2, steps: [fe.standardScaler()] }).over(`x\n${values.join("\n")}\n`);
    expect(run(x).split("\n").slice(4)).toEqual(run(x.with(2, "NaN")).split("\n").slice(4));
  });

  test("is not learnt as a label, and reaches the later steps as it was", () => {
    const rows = table({ c: ["a", "a", "a", "a"], y: [1, 3, 1e200, 5] });
    const output = stream([encoder, fe.lag({ columns: ["y"] })], rows, { target: "y", warmup: 2 }).rows;
    expect(output[3].y_lag_1).toBe(1e200);
    expect(output[3].c).toBe(output[2].c);
  });
});
