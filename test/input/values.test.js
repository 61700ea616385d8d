import { describe, expect, test } from "vitest";
import { column, parseLines, TextRun } from "../support/run.js";

const table = (...cells) => `id,x\n${cells.map((cell, i) => `${i},"${cell}"`).join("\n")}\n`;
const ndjson = (...cells) => cells.map((x) => `${JSON.stringify({ x })}\n`).join("");
const SCALE = { transformer: "MaxAbsScaler" };
const ENCODE = { transformer: "OneHotEncoder" };

function run(steps, input, read = {}) {
  const text = TextRun.of({ steps }, { to: "ndjson", read });
  return { rows: parseLines(text.over(input)), warnings: text.warnings, model: () => text.model() };
}
const scaled = (input, read) => column(run([SCALE], input, read).rows, "x");

describe("numbers", () => {
  test("a typographic minus is a minus, also with a decimal comma", () => {
    expect(scaled(table("−2", "–1", "4"))).toEqual([-0.5, -0.25, 1]);
    expect(scaled("id;x\n1;−2,5\n2;−5\n")).toEqual([-0.5, -1]);
    expect(TextRun.of({ steps: [] }).over("id,x\n1,−2\n")).toBe("id,x\n1,−2\n");
  });

  test("numbers in quotes in JSON are numbers to a step, and otherwise stay in quotes", () => {
    expect(scaled(ndjson("1", 2, "4.0", "", "NA"))).toEqual([0.25, 0.5, 1, null, null]);
    expect(column(run([], ndjson("1", 2)).rows, "x")).toEqual(["1", 2]);
  });

  test("the flags for marks apply to them, and not to JSON's own numbers", () => {
    expect(scaled(ndjson("1,000", 4000), { thousandsMark: "," })).toEqual([0.25, 1]);
    const input = ndjson("1.000", "0,5", 1.125, 2000);
    expect(scaled(input, { thousandsMark: "." })).toEqual([0.5, 0.00025, 0.0005625, 1]);
  });
});

describe("a column that is text by mishap", () => {
  test.each([
    [["$900", "$12.50", "$1,200"], /line 2 has "\$900" \(a number with a unit/],
    [["12kg", "3 kg", "4.5kg"], /a number with a unit/],
    [["12%", "3%"], /a number with a unit/],
    [["1", "(8.2)", "3"], /line 3 has "\(8.2\)" \(a negative number in brackets/],
    [["1", "8.2-", "3"], /minus sign after/],
    [["1", " 2", "3"], /spaces around it/],
    [["1", "2", "unknown", "4"], /line 4 has "unknown".*--null-values/],
  ])("%j gets one warning that names the cause", (cells, cause) => {
    const { warnings } = run([SCALE, ENCODE], table(...cells));
    expect(warnings).toEqual([expect.stringMatching(/^column "x": most values look like numbers/)]);
    expect(warnings[0]).toMatch(cause);
  });

  test("grouped digits in JSON point to their flag, in a warning and in a bad row", () => {
    expect(run([SCALE], ndjson("1,200.5", "2,400.5")).warnings[0]).toContain("--thousands-mark");
    const model = run([SCALE], ndjson(1, 2)).model();
    expect(() => TextRun.applying(model).over(ndjson("1,200.5"))).toThrow("--thousands-mark");
  });

  test("a step that names it is refused, with the cause", () => {
    const named = { ...SCALE, params: { columns: ["x"] } };
    expect(() => run([named], table("12kg"))).toThrow('(line 2 has "12kg"), not number: a number with a unit');
  });

  test("a column that is mostly dates gets a warning too", () => {
    const { warnings } = run([ENCODE], table("2024-01-01", "soon", "2024-01-03"));
    expect(warnings).toEqual([expect.stringMatching(/look like times.*line 3 has "soon"/)]);
  });

  test.each([
    ["007", "008"],
    ["1st", "2nd"],
    ["12A", "14C"],
    ["192.168.100.1", "192.168.100.2"],
    ["1", "a", "b"],
  ])("%s is text on purpose", (...cells) => {
    expect(run([SCALE, ENCODE], table(...cells)).warnings).toEqual([]);
  });

  test("there is no warning once it is cast, or if no step would have read it", () => {
    const input = table("1", "2", "unknown");
    expect(run([], input).warnings).toEqual([]);
    const cast = { transformer: "Cast", params: { types: { x: "string" } } };
    expect(run([cast, SCALE], input).warnings).toEqual([]);
  });
});

describe("categories that differ only by case or spaces", () => {
  const clash = (a, b) => [expect.stringContaining(`column "x": "${a}" and "${b}" differ only by case or spaces`)];

  test("stay apart, with one warning for the column", () => {
    const steps = [{ transformer: "CountEncoder", params: { suffix: "_n" } }, ENCODE];
    const { rows, warnings } = run(steps, table("Oslo", "oslo", "Oslo ", "Oslo"));
    expect(column(rows, "x_n")).toEqual([2, 1, 1, 2]);
    expect(warnings).toEqual(clash("Oslo", "oslo"));
  });

  test.each(["Oslo.", "Ｏｓｌｏ"])("so do Oslo and %s", (twin) => {
    expect(run([ENCODE], table("Oslo", twin)).warnings).toEqual([
      expect.stringMatching(/full stop or.*alias-replacement/),
    ]);
  });

  test("get none once they are cleaned, or if only the accents are composed otherwise", () => {
    const clean = { transformer: "TextCleaning", params: { operations: ["trim", "collapse_whitespace", "lower"] } };
    expect(run([clean, ENCODE], table("Oslo", " oslo")).warnings).toEqual([]);
    expect(run([ENCODE], table("Málaga", "Málaga".normalize("NFD"))).warnings).toEqual([]);
  });

  test.each(["OneHotEncoder", "CountEncoder", "OrdinalEncoder", "RareLabelEncoder", "MatchCategories"])(
    "%s compares new ones with those that its model knows",
    (transformer) => {
      const applied = TextRun.applying(run([{ transformer }], table("São Paulo", "Lima")).model());
      applied.over(table("Bern", "SÃO  PAULO", "lima"));
      expect(applied.warnings).toEqual(clash("São Paulo", "SÃO  PAULO"));
    },
  );

  test("are found after the warm-up too", () => {
    const text = TextRun.of({ warmup: 1, steps: [{ transformer: "CountEncoder" }] });
    text.over(table("Oslo", "Lima", "LIMA"));
    expect(text.warnings).toEqual(clash("Lima", "LIMA"));
  });
});
