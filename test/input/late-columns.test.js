import { describe, expect, test } from "vitest";
import { column, parseLines, stream, TextRun, table } from "../support/run.js";

const step = (transformer, params) => ({ transformer, params });
const lines = (rows) => rows.map((row) => `${JSON.stringify(row)}\n`).join("");
const upTo = (count, make) => Array.from({ length: count }, (_, i) => make(i));

function run(spec, input, to = "csv") {
  const job = TextRun.of(spec, { to });
  return { output: job.over(input), warnings: job.warnings, summary: job.engine.summary };
}

describe("what the warm-up did not show", () => {
  test("a column that starts empty is reported at its first value, with the way out", () => {
    const spec = { warmup: 2, steps: [step("SimpleImputer")] };
    const input = "x,z\n1,\n3,\n3,500\n4,\n";
    expect(run(spec, input).warnings).toEqual([expect.stringMatching(/"z".*line 4 has "500".*--types z=number/)]);
    expect(run({ ...spec, types: { z: "number" } }, input).output).toMatch(/\n3,500\n4,500\n$/);
  });

  test("so is a late field, but not one that the step would have left alone", () => {
    const rows = [{ x: 1 }, { x: 2 }, { x: 3, note: "a" }, { x: 4, z: 5 }];
    const warningsOf = (params) => stream([step("StandardScaler", params)], rows, { warmup: 2 }).warnings;
    expect(warningsOf({})).toEqual([expect.stringContaining("--types z=number")]);
    expect(warningsOf({ columns: "x" })).toEqual([]);
  });

  test("thousands of late fields give a few warnings", () => {
    const rows = upTo(500, (i) => ({ x: i, [`f${i}`]: 1 }));
    expect(stream([step("Lag")], rows, { warmup: 1 }).warnings).toHaveLength(3);
  });

  test("the error for a field that has not come names --types", () => {
    const spec = { warmup: 1, steps: [step("Lag", { columns: "ms" })] };
    expect(() => run(spec, '{"m":1}\n{"ms":1}\n')).toThrow(/no column "ms".*--types ms=number/);
  });

  test("a null gives way to the object that a step fills in, and any other value stays", () => {
    const input = lines([{ geo: { lat: 10 } }, { geo: null }, { geo: {} }, { geo: "moon" }, { geo: null }]);
    const filled = { geo: { lat: 10 } };
    for (const warmup of [1, 2]) {
      const { output } = run({ warmup, steps: [step("SimpleImputer", { columns: "geo.lat" })] }, input, "ndjson");
      expect(parseLines(output)).toEqual([filled, filled, filled, { "geo.lat": 10, geo: "moon" }, filled]);
    }
  });

  test("sparse rows are copied, each laid out with its own fields only", () => {
    const input = lines(upTo(1500, (i) => ({ v: 1, tags: { [`k${i}`]: 1 } })));
    const job = TextRun.of({ steps: [] }, { to: "ndjson" });
    const widths = new Set();
    const write = job.writer.write.bind(job.writer);
    job.writer.write = (layout, ...rest) => widths.add(layout.outputColumns.length) && write(layout, ...rest);
    expect(job.over(input)).toBe(input);
    expect([...widths]).toEqual([2]);
  });

  test("a CSV header has the fields of all the warm-up's rows", () => {
    expect(run({ steps: [] }, lines([{ b: 1 }, { a: 2, c: 3 }, { c: 4, b: 5 }])).output).toBe(
      "b,a,c\n1,,\n,2,3\n5,,4\n",
    );
  });
});

describe("an input that is sorted, or changes after the warm-up", () => {
  const sorted = upTo(400, (i) => ({ c: `c${Math.floor(i / 40)}`, x: i }));
  const shuffled = upTo(400, (i) => sorted[(i * 173) % 400]);

  test.each([
    ["OneHotEncoder", "c"],
    ["RankHotEncoder", "c"],
    ["EqualFrequencyBinning", "x"],
    ["EqualWidthBinning", "x"],
  ])("%s warns once, and only of the sorted rows", (name, columns) => {
    const warningsOf = (rows) => stream([step(name, { columns })], rows, { warmup: 80 }).warnings;
    expect(warningsOf(sorted)).toEqual([expect.stringMatching(/sorted.*--warmup all/)]);
    expect(warningsOf(shuffled)).toEqual([]);
  });

  test.each([
    ["DropMissingData", "--no-missing-only"],
    ["MissingIndicator", "--columns"],
  ])("%s warns once of gaps that begin late", (name, flag) => {
    const warningsOf = (x) => stream([step(name)], table({ x, y: x }), { warmup: 2 }).warnings;
    expect(warningsOf([1, 2, null, null])).toEqual([expect.stringContaining(flag)]);
    expect(warningsOf([1, null, 2, null])).toEqual([]);
  });
});

describe("values", () => {
  const versions = { csv: "py,x\n3.1,1\n3.10,2\n", json: '{"py":3.1,"x":1}\n{"py":3.10,"x":2}\n' };

  test.each([
    [{ key: "py", steps: [step("Lag")] }],
    [{ steps: [step("Deduplicate", { columns: "py" })] }],
    [{ steps: [step("OneHotEncoder", { columns: "py" })] }],
    [{ steps: [step("Cast", { types: { py: "string" } })] }],
  ])("two spellings of a number that fall together are reported: %j", (spec) => {
    for (const input of Object.values(versions)) {
      expect(run(spec, input).warnings).toEqual([expect.stringMatching(/"3.1" and "3.10".*--types py=text/)]);
      expect(run({ ...spec, types: { py: "number" } }, input).warnings).toEqual([]);
    }
    expect(run(spec, "py,x\n3.10,1\n3.20,2\n3.10,2\n").warnings).toEqual([]);
  });

  test("versions in JSON strings stay apart", () => {
    const { rows } = stream([step("Deduplicate")], table({ py: ["3.1", "3.10"] }));
    expect(column(rows, "py")).toEqual(["3.1", "3.10"]);
  });

  test("an infinity is a gap, counted once, in the warm-up and after", () => {
    const steps = [step("MissingIndicator", { columns: "x" }), step("SimpleImputer", { columns: "x" })];
    const { output, summary } = run({ warmup: 3, steps }, "x\n1\ninf\n3\n-inf\nInfinity\n");
    expect([output, summary.nonFinite]).toEqual(["x,x_missing\n1,0\n2,1\n3,0\n2,1\n2,1\n", 3]);
    expect(column(stream(steps, table({ x: [1, Number.NEGATIVE_INFINITY] })).rows, "x")).toEqual([1, 1]);
  });

  test("INF is text among texts", () => {
    expect(run({ steps: [step("OneHotEncoder")] }, "c\nINF\nERR\n").output).toBe("c_ERR,c_INF\n0,1\n1,0\n");
  });

  test("rows with no key are pooled, with a warning and a count", () => {
    const spec = { key: "user", steps: [step("Lag", { columns: "x" }), step("Diff", { columns: "x" })] };
    const { output, warnings, summary } = run(spec, "user,x\na,1\n,2\n,5\n");
    expect(output).toMatch(/\n,5,2,3\n$/);
    expect([warnings, summary.unkeyed]).toEqual([[expect.stringMatching(/"user".*line 3.*filter/)], 2]);
  });
});
