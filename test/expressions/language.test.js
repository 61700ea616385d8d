import { describe, expect, test } from "vitest";
import { mergeSnapshots } from "../../src/core/saved/merge.js";
import { derive, filter, Pipeline, standardScaler } from "../../src/index.js";
import { explain } from "../../src/report/explanation.js";
import { lines, workspace } from "../support/command.js";
import { asJson, column, stream, TextRun } from "../support/run.js";

const ROW = { n: 7, s: "ORD", t: new Date("2024-10-27T01:30:00Z"), epoch: 1_700_000_000 };

const deriving = (...expressions) => ({ transformer: "Derive", params: { expressions } });
const over = (input, steps, settings) => TextRun.of({ steps: [steps].flat(), ...settings }).over(lines(input));

function evaluated(source) {
  const [{ result }] = new Pipeline([derive({ expressions: { result: source } })]).fitTransform([ROW]);
  return asJson(result);
}

function refusal(source) {
  try {
    return `it gave ${evaluated(source)}`;
  } catch (error) {
    return error.message.replace(/^.*?in "result", /, "");
  }
}

test.each([
  ["-2**2", -4],
  ["2 ** -1", 0.5],
  ["2 ** 3 ** 2", 512],
  ["!n > 9 && 'a' < \"b\" || false", true],
  ["null ?? false or true", true],
  ["n not in [1, 2]", true],
  ["null ** 0", null],
  ["null > 1 ? 1 : 2", 2],
  ["-1 % 24", 23],
  ["round(-2.5)", -3],
  ["round(1.005, 2)", 1.01],
  ["round(1250, -2)", 1300],
  ["round(0.1, 400)", 0.1],
  ['replace("a1b22", "\\d+", "#")', "a#b#"],
  ['"e\\u0301" == "\\u00e9"', true],
  ['number(" 007 ") + number(true)', 8],
  ["t + 500ms", "2024-10-27T01:30:00.500Z"],
  ["t + 1e300", null],
  ['t - "2024-10-27"', 5400],
  ['max(t, "2025-01-01")', "2025-01-01T00:00:00.000Z"],
  ['hour(t, "Europe/Paris")', 2],
  ['truncate(t, 1h, "Europe/Paris")', "2024-10-27T01:00:00.000Z"],
  ['truncate(t, 1d, "Europe/Paris")', "2024-10-26T22:00:00.000Z"],
  ["truncate(t, 1w)", "2024-10-21T00:00:00.000Z"],
  ["year(epoch)", 2023],
  ['inCidr("172.31.255.1", "10.0.0.0/8", "172.16.0.0/12")', true],
  ['inCidr("172.32.0.1", "172.16.0.0/12")', false],
  ['inCidr("::ffff:10.1.2.3", "10.0.0.0/8")', true],
  ['inCidr("FD12::1", "fc00::/7")', true],
  ['inCidr("2001:db8::1", "0.0.0.0/0")', false],
  ['inCidr("1::2::3", "::/0") ?? inCidr("10.0.0.256", "::/0")', null],
])("%s is %j", (source, value) => {
  expect(evaluated(source)).toBe(value);
});

describe("a slip", () => {
  test.each([
    ["n + epohc", 4, 'no column "epohc". Did you mean "epoch"?'],
    ["sqr(n)", 0, 'no function "sqr". Did you mean "sqrt"?'],
    ["constructor(n)", 0, 'no function "constructor".'],
    ["toString", 0, 'no column "toString".'],
    ["n == null", 5, "isMissing(x)"],
    ["n = 1", 2, "Did you mean ==?"],
    ["n > 1 AND n < 9", 6, "Did you mean and?"],
    ["1 < n < 9", 6, "comparisons do not chain"],
    ["(n + 1", 6, 'expected ")", but the expression ends.'],
    ['s == "ORD', 5, "never closed"],
    ["t + 5min", 4, "no duration"],
    ["n == 9007199254740993", 5, "put it in quotes"],
    ["s > 5", 0, 'column "s" is text'],
    ['n + 1 == "8"', 9, "cannot mix a number and text"],
    ["lower(n)", 6, "lower needs text"],
    ["n and true", 0, "needs true or false"],
    ["t + t", 4, "needs a number"],
    ['t > "2024-13-01"', 4, "is no time"],
    ["abs(n, 1)", 7, "too many arguments for abs(x)"],
    ['matches(s, "(")', 11, "invalid regular expression"],
    ["matches(s, s)", 11, "expected a pattern in quotes"],
    ['hour(t, "Mars")', 8, "expected a time zone"],
    ['inCidr(s, "10.0.0.0/33")', 10, "expected a network"],
    ['"東京" == s s', 12, "expected an operator"],
  ])("in %s is shown at %i", (source, place, problem) => {
    expect(refusal(source).split("\n")).toEqual([
      expect.stringContaining(problem),
      `  ${source}`,
      `  ${" ".repeat(place)}^`,
    ]);
  });

  test("in the name of a field that may come later says how to declare it", () => {
    expect(() => stream([filter({ when: "n > late" })], [ROW])).toThrow(/--types late=number.*\n {2}n > late\n {6}\^$/);
  });

  test("stops the command before any row, and cannot command the terminal", () => {
    expect(workspace().run(["derive", 'y = concat("\x1b[2J", dealy)'], "delay\n1\n")).toEqual({
      status: 2,
      stdout: "",
      stderr: lines(
        'fe-stream: step 1 (derive): in "y", no column "dealy". Did you mean "delay"?',
        '  concat(" [2J", dealy)',
        "                 ^",
      ),
    });
  });
});

test("depth and length are limited, and nothing within the limits fills the stack", () => {
  const wrapped = (depth) => `${"(".repeat(depth)}n${")".repeat(depth)}`;
  expect(evaluated(wrapped(100))).toBe(7);
  for (const deep of [wrapped(101), "-".repeat(5000), "n**".repeat(5000), "abs(".repeat(5000), "true?1:".repeat(5000)])
    expect(refusal(deep)).toContain("nested more than 100 deep");
  expect(evaluated(`1${"+1".repeat(32_000)}`)).toBe(32_001);
  expect(evaluated(`${"null ?? ".repeat(40)}s`)).toBe("ORD");
  expect(evaluated(`t${" + 1s".repeat(40)} - t`)).toBe(40);
  expect(refusal(`"${"é".repeat(33_000)}"`)).toMatch(/^the expression is longer than 64 KiB.{0,120}$/s);
});

test("a pattern that would backtrack for ever does not", () => {
  expect(evaluated(`matches("${"a".repeat(60)}!", "^(a+)+$")`)).toBe(false);
});

test("a column is compared with quoted text as it was written", () => {
  const step = deriving('exact = v == "3.10"', "equal = v == 3.10", 'among = v in ["3.1"]');
  expect(over(["v", "3.10", "3.1"], step)).toBe(
    lines("v,exact,equal,among", "3.10,true,true,false", "3.1,false,true,true"),
  );
});

test("a stray value in a numeric column can be named, on either side", () => {
  expect(over(["v", "1", "none"], deriving('odd = "none" == v'), { warmup: 1 })).toBe("v,odd\n1,false\nnone,true\n");
});

test("a column with no type yet takes the one that its use asks for", () => {
  const step = deriving("copy = a", "sum = copy + 1", "h = hour(t)", "no = not b", 'name = s ?? "none"');
  expect(over(["id,a,t,b,s", "1,,,,", "2,2,2024-01-01T05:00:00Z,true,x", "3,NA,,,"], step, { warmup: 1 })).toBe(
    lines(
      "id,a,t,b,s,copy,sum,h,no,name",
      "1,,,,,,,,,none",
      "2,2,2024-01-01T05:00:00Z,true,x,2,3,5,false,x",
      "3,NA,,,,,,,,none",
    ),
  );
});

describe("Derive", () => {
  test("replaces in place, in order, and leaves the spelling of what has not changed", () => {
    const step = deriving("before = x", "x = x ?? 0", "y = x + 1", "y = y * 2", "s = length(s)");
    expect(over(["x,s", "1.50,ab", ",c"], step)).toBe(lines("x,s,before,y", "1.50,2,1.5,5", "0,1,,2"));
  });

  test("takes constructor and __proto__ for names like any other", () => {
    const expressions = JSON.parse('{"__proto__": "constructor + 1", "toString": "__proto__ * 2"}');
    const fitted = new Pipeline([derive({ expressions })]).fit([{ constructor: 1 }]);
    const row = Pipeline.fromJSON(JSON.stringify(fitted)).transformOne({ constructor: 2 });
    expect(JSON.stringify(row)).toBe('{"constructor":2,"__proto__":3,"toString":6}');
  });

  test("keeps its order in a model whose keys have been sorted", () => {
    const run = TextRun.of({ steps: [deriving("z = x + 1", "1 = z * 2", "a = `1` + 1")] });
    run.over("x\n1\n");
    const sorted = (_, value) =>
      value?.constructor === Object
        ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
        : value;
    const model = JSON.parse(JSON.stringify(run.model(), sorted));
    expect(TextRun.applying(model).over("x\n2\n")).toBe("x,z,1,a\n2,3,6,7\n");
  });

  test("keeps the order of a pipeline file's mapping, also for a name that an object would put first", () => {
    const { run } = workspace({
      "p.json": '{"steps": [{"transformer": "Derive", "params": {"expressions": {"x": "x + 1", "1": "x * 2"}}}]}',
    });
    expect(run("-p p.json", "x\n2\n").stdout).toBe("x,1\n3,6\n");
  });

  test("is typed as bare words, with their commas and signs, also among flags", () => {
    const args = ["derive", "a = min(x, 1) == 1", "--precision", "1", "`b=c` = x / 3", "then", "filter", "--when", "a"];
    expect(workspace().run(args, "x\n0\n2\n").stdout).toBe("x,a,b=c\n2,true,0.7\n");
    expect(() => derive({ expressions: ["x == 1"] })).toThrow("expected name = expression");
  });

  test("says what each column is made from, also through an earlier expression", () => {
    const run = TextRun.of({ steps: [deriving("d = a + b", "e = d > 1 ? c : 0", "k = 1")] });
    run.over("a,b,c,z\n1,2,3,4\n");
    const { outputs, steps } = explain(run.engine.chain, run.engine.plan);
    expect(outputs.slice(4).map(({ from }) => from)).toEqual([["a", "b"], ["a", "b", "c"], []]);
    expect(steps[0].inputs).toEqual(["a", "b", "c"]);
  });

  test("can be merged through, unless it reads what a step has learnt", () => {
    const scaling = (name) => standardScaler({ columns: [name] });
    const merged = (...steps) => {
      const runs = ["a,b\n1,1\n", "a,b\n3,3\n"].map((shard) => {
        const run = TextRun.of({ steps });
        run.over(shard);
        return run;
      });
      return mergeSnapshots(
        runs.map((run) => run.model()),
        runs[0].engine.plan,
      );
    };
    const model = merged(scaling("a"), deriving("c = b * 2", "d = a"), scaling("c"));
    expect(TextRun.applying(model).over("a,b\n3,4\n")).toBe("a,b,c,d\n1,4,2,1\n");
    expect(() => merged(scaling("a"), deriving("d = a", "c = d * 2"), scaling("c"))).toThrow(
      'it learnt from "c" as step 1',
    );
    expect(() => merged(scaling("a"), filter({ when: "a >= 0" }), scaling("b"))).toThrow("the rows that step 1");
  });
});

describe("Filter", () => {
  const rows = [
    { m: "GET", s: 404 },
    { m: "GET", s: 200 },
    { m: "PUT", s: 404 },
    { m: "rock and roll", s: null },
  ];

  test("keeps the rows that meet both where and when", () => {
    const step = filter({ where: ["m=GET", "m~roll"], match: "any", when: "s != 200" });
    expect(stream([step], rows).rows).toEqual([rows[0]]);
  });

  test("warns of two plain conditions typed as one, but not of a value with and in it", () => {
    expect(stream([filter({ where: "m=GET and s=404" })], rows).warnings).toEqual([expect.stringContaining("--when")]);
    const { rows: kept, warnings } = stream([filter({ where: "m=rock and roll" })], rows);
    expect([column(kept, "m"), warnings]).toEqual([["rock and roll"], []]);
  });
});
