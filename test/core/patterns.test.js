import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { guardedCopy, Pattern } from "../../src/core/patterns/pattern.js";
import { parsePattern } from "../../src/core/patterns/syntax.js";
import { longestSafeText } from "../../src/core/patterns/worst-case.js";
import { column, stream, table } from "../support/run.js";

const LEAVES = String.raw`a a b . \w \W \s [ab] [^a] [\]a] é 😀 \u{1F600} \p{Lu} \x61 \141 \- { \k \c \1 \2`.split(" ");
const QUANTIFIERS = ["", "", "", "*", "+", "?", "*?", "+?", "??", "{2}", "{0,2}", "{1,}", "{1,2}?"];
const OPENINGS = ["(", "(", "(?:", "(?=", "(?!", "(?<=", "(?<!", "(?<n>"];

const { source: sources } = fc.letrec((tie) => ({
  source: fc.array(tie("sequence"), { minLength: 1, maxLength: 2 }).map((options) => options.join("|")),
  sequence: fc.array(tie("term"), { maxLength: 3 }).map((terms) => terms.join("")),
  term: fc.oneof(
    { maxDepth: 3, depthIdentifier: "term" },
    fc.tuple(fc.constantFrom(...LEAVES), fc.constantFrom(...QUANTIFIERS)).map((parts) => parts.join("")),
    fc.constantFrom("^", "$", "\\b", "a*", "\\k<n>"),
    fc
      .tuple(fc.constantFrom(...OPENINGS), tie("source"), fc.constant(")"), fc.constantFrom(...QUANTIFIERS))
      .map((parts) => parts.join("")),
  ),
}));

function compiled(source, flags) {
  try {
    return new RegExp(source, flags);
  } catch {
    return undefined;
  }
}

test("the guarded matcher finds what the runtime's engine finds", () => {
  const texts = fc.string({ unit: fc.constantFrom("a", "a", "a", "b", "A", " ", "é", "-"), maxLength: 8 });
  const sameResults = (source, flags, samples) => {
    const native = compiled(source, flags);
    fc.pre(native !== undefined);
    const guarded = guardedCopy(native, parsePattern(native), source);
    for (const text of samples) {
      native.lastIndex = guarded.lastIndex = 0;
      expect({ ...guarded.exec(text) }).toEqual({ ...native.exec(text) });
      expect(text.replace(guarded, "<$&|$1>")).toBe(text.replace(native, "<$&|$1>"));
    }
  };
  const property = fc.property(
    sources,
    fc.constantFrom("g", "gu", "giu"),
    fc.array(texts, { minLength: 3 }),
    sameResults,
  );
  fc.assert(property, { numRuns: 1000 });
});

test("the guarded matcher takes a code point as one character, in both directions", () => {
  expect(new Pattern("(?<=(.))(?:.+)+(.)$").exec("😀😁😂😃").slice(1)).toEqual(["😀", "😃"]);
});

describe("the runtime's engine", () => {
  const longest = (source) => longestSafeText(parsePattern(new RegExp(source, "u")).root, 5e7);

  test.each([
    String.raw`^(?<ip>\S+)\s+\[(?<t>[^\]]+)\] "(?<request>(?:[^"\\]|\\.)*)" (?<status>\d{3})`,
    String.raw`(?<level>[A-Z]+) took (?<ms>\d+(?:\.\d+)?)ms`,
    "^(?<time>.+?) (?<level>INFO|WARN|ERROR) (?<message>.*)$",
  ])("gets long lines for %s", (source) => expect(longest(source)).toBeGreaterThan(5000));

  test.each(["^(a+)+$", "^(a|a)*$", "(?:a?){40}a{40}", "^(\\w+\\s?)*$", "^(?=(a*)*b)", "(?<=b(a+)+)c", "(é|\\S)+$"])(
    "gets nothing for %s",
    (source) => expect(longest(source)).toBe(-1),
  );

  test("gets only short texts where the time is a high power of their length", () => {
    expect(longest("a*a*a*a*a*a*b")).toBeLessThan(40);
  });
});

describe("pitfall: a pattern that backtracks without end", () => {
  const rows = table({ line: [`${"a".repeat(40)}!`, `${"a".repeat(20_000)}!`, "aaa"] });
  const pattern = "^(?<w>(a+)+)$";

  test("gives its result in every operator that takes one", () => {
    const run = (transformer, params) => stream([{ transformer, params }], rows).rows;
    expect(column(run("ExtractPattern", { pattern }), "w")).toEqual([null, null, "aaa"]);
    expect(run("Filter", { where: `line~${pattern}` })).toEqual([{ line: "aaa" }]);
    const cleaned = run("TextCleaning", { operations: [{ op: "regex", pattern, repl: "<$<w>>" }] });
    expect(column(cleaned, "line")).toEqual([rows[0].line, rows[1].line, "<aaa>"]);
  });

  test("makes a bad row where each of many replacements would search to the end", () => {
    const text = "a".repeat(100_000);
    expect(() => new Pattern("a.*x|a").replaceAll(text, "")).toThrow();
    expect(new Pattern("a|b.*x").replaceAll(text, "")).toBe("");
  });

  test("makes a bad row that names it, where a backreference rules out linear time", () => {
    const steps = [{ transformer: "ExtractPattern", params: { pattern: "^(?<w>(a+)+)\\2$" } }];
    const { rows: kept, rejected } = stream(steps, [rows[0], rows[2]], { onError: "skip" });
    expect(column(kept, "w")).toEqual(["aa"]);
    expect(rejected[0].reason).toContain('the pattern "^(?<w>(a+)+)\\\\2$" takes too many steps');
  });
});
