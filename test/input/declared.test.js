import { Readable } from "node:stream";
import { describe, expect, test } from "vitest";
import { RowBatch, Shape } from "../../src/core/data/batch.js";
import { autoPipeline, Pipeline } from "../../src/index.js";
import { readRows } from "../../src/streams.js";
import { column, parseLines, stream, TextRun, table } from "../support/run.js";

const step = (transformer, params) => ({ transformer, params });
const json = (spec, input) => parseLines(TextRun.of(spec, { to: "ndjson" }).over(input));
const sum = step("Rolling", { columns: "x", window: 9, functions: "sum" });

function modelOf(spec, input) {
  const run = TextRun.of({ warmup: "all", ...spec });
  run.over(input);
  return run.model();
}

describe("a declared column", () => {
  test("exists though the warm-up never saw it, also within an object", () => {
    const steps = [step("Rolling", { columns: "a.x", window: 9, functions: "sum" })];
    const input = '{"m":1}\n{"a":{"x":2}}\n{"a.x":3}\n';
    expect(json({ warmup: 1, types: { "a.x": "number" }, steps }, input)).toEqual([
      { m: 1, a: { x_sum_9: null } },
      { a: { x: 2, x_sum_9: 2 } },
      { "a.x": 3, a: { x_sum_9: 5 } },
    ]);
  });

  test("is picked by default though the warm-up found it empty", () => {
    const run = TextRun.of({ warmup: 1, types: { x: "number" }, steps: [step("Lag")] });
    expect(run.over("m,x\na,\nb,4\nc,5\n")).toBe("m,x,x_lag_1\na,,\nb,4,\nc,5,4\n");
    expect(run.warnings).toEqual([]);
  });

  test("that a header lacks is all gaps, with a warning that offers the nearest name", () => {
    const run = TextRun.of({ types: { dealy: "number" }, steps: [step("Lag")] });
    expect(run.over("delay\n1\n")).toBe("delay,dealy,delay_lag_1,dealy_lag_1\n1,,,\n");
    expect(run.warnings).toEqual([expect.stringMatching(/no column "dealy".*Did you mean "delay"/)]);
  });

  test.each([
    ["CSV", "py\n3.1\n3.10\n3.1\n"],
    ["JSON", '{"py":3.1}\n{"py":3.10}\n{"py":3.1}\n'],
  ])("of text keeps 3.1 and 3.10 apart in %s", (_, input) => {
    const over = (only) => TextRun.of({ types: { py: "text" }, steps: [only] }).over(input);
    expect(over(step("Deduplicate"))).toBe("py\n3.1\n3.10\n");
    expect(over(step("OneHotEncoder"))).toBe("py_3.1,py_3.10\n1,0\n0,1\n1,0\n");
    expect(over(step("Cast", { types: { py: "string" } }))).toBe("py\n3.1\n3.10\n3.1\n");
  });

  test("has its type in JSON output", () => {
    const types = { n: "number", b: "boolean", s: "text", t: "epoch_ns" };
    expect(TextRun.of({ types, steps: [] }, { to: "ndjson" }).over("n,b,s,t\n007,yes,1.50,1709283600123456789\n")).toBe(
      '{"n":7,"b":true,"s":"1.50","t":1709283600123456789}\n',
    );
  });

  test.each([
    ["integer", "2", "2.5"],
    ["integer", "2.0", "9007199254740993"],
    ["number", "2.5", "12kg"],
    ["boolean", "on", "2"],
    ["datetime", "2024-03-01", "12"],
    ["epoch_s", "12", "1709283600000000"],
  ])("of %s takes %s, and %s is a bad row only for a step that reads it", (type, good, bad) => {
    const input = `x,y\n${good},1\n${bad},2\n`;
    const spec = { types: { x: type }, onError: "skip" };
    for (const reader of [step("Lag", { columns: "x" }), step("Lag", { columns: "y", by: "x" })]) {
      const run = TextRun.of({ ...spec, steps: [reader] });
      run.over(input);
      expect(run.rejected).toMatchObject([{ line: 3, column: "x" }]);
    }
    expect(TextRun.of({ ...spec, steps: [] }).over(input)).toBe(input);
  });

  test("teaches no step from a row that breaks it", () => {
    const steps = [step("StandardScaler", { columns: "y" }), sum];
    const rows = json({ types: { x: "integer" }, onError: "skip", steps }, "x,y\n1,1\n1.5,100\n2,3\n");
    expect(column(rows, "y")).toEqual([-1, 1]);
  });

  test.each([
    ["epoch_s", "86400.5"],
    ["epoch_ms", "86400500"],
    ["epoch_us", "86400500000"],
    ["epoch_ns", "86400500000000"],
  ])("of %s is a time, whatever its size", (type, count) => {
    const steps = [step("Cast", { types: { t: "datetime" } })];
    expect(json({ types: { t: type }, steps }, `t\n${count}\n`)).toEqual([{ t: "1970-01-02T00:00:00.500Z" }]);
  });

  test("is declared for readRows too", async () => {
    const rows = Readable.from(["zip,n\n10,007\n"]).pipe(readRows({ types: { zip: "text", n: "integer" } }));
    expect(await rows.toArray()).toEqual([{ zip: "10", n: 7 }]);
  });

  test("is declared still in a pipeline that was saved and loaded", () => {
    const { pipeline } = stream([sum], [{ m: 1 }], { types: { x: "integer" } });
    expect(() => Pipeline.fromJSON(JSON.stringify(pipeline)).process({ x: 0.5 })).toThrow(/a whole number/);
  });

  test("may be declared by the format, and the pipeline's word goes first", () => {
    const shape = new Shape([["a"], ["b"]], { typed: true, fixed: true, unit: "row", types: { a: "text", b: "text" } });
    const { engine } = TextRun.of({ types: { b: "number" }, steps: [] });
    engine.push(new RowBatch([{ shape, cells: ["1", null], line: 1 }]));
    engine.finish();
    expect(engine.chain.schema.columns.map(({ type }) => type)).toEqual(["text", "number"]);
  });

  test("is declared in the pipeline that auto designs", async () => {
    const rows = table({ zip: ["10", "20", "10", "20"], x: [1, 2, 4, 8] });
    const { spec, columns } = await autoPipeline(rows, { types: { zip: "text" } });
    expect([spec.types, columns[0]]).toEqual([{ zip: "text" }, { name: "zip", kind: "category" }]);
  });
});

describe("types for a saved model", () => {
  const scaling = () => modelOf({ steps: [step("StandardScaler", { columns: "x" })] }, "x,zip\n1,10\n3,20\n");
  const applied = (model, types, input) => TextRun.applying(model, { to: "ndjson" }, { types }).over(input);

  test("may change a column that no step reads", () => {
    expect(applied(scaling(), { zip: "text" }, "x,zip\n3,10\n")).toBe('{"x":1,"zip":"10"}\n');
  });

  test("may not change one that a step was fitted on", () => {
    expect(() => applied(scaling(), { x: "text" }, "x\n3\n")).toThrow(/fitted on column "x" as number.*Fit again/);
  });

  test("give no step a new column", () => {
    const model = modelOf({ steps: [step("StandardScaler")] }, "x\n1\n3\n");
    expect(applied(model, { z: "number" }, "x,z\n3,007\n")).toBe('{"x":1,"z":7}\n');
  });

  test("may give the unit of a time", () => {
    const model = modelOf({ steps: [step("DatetimeFeatures", { columns: "t", features: "year" })] }, "t\n1709283600\n");
    expect(parseLines(applied(model, { t: "epoch_us" }, "t\n1709283600\n"))).toMatchObject([{ t_year: 1970 }]);
  });
});
