import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as fe from "../../src/index.js";
import { workspace } from "../support/command.js";
import { stream, TextRun, table } from "../support/run.js";

const operators = new Map(Object.entries(fe));
const over = (step, texts, options) => stream([step], table({ t: texts }), options);
/** The values that a step appends for each text. */
const appended = (...args) => over(...args).rows.map((row) => Object.values(row).slice(1));
/** The letter in front keeps it from being read as a number or a gap. */
const anyText = fc
  .string({
    unit: fc.oneof(fc.constantFrom(..." \t\u0085\ufeff.!?aZ7٣ǅ😀𝐀"), fc.string({ unit: "binary", maxLength: 1 })),
  })
  .map((text) => `x${text}`);

describe("measures", () => {
  test("the counts agree with Unicode's classes on any text", () => {
    const classes = {
      letter_count: /\p{L}/gu,
      uppercase_count: /\p{Lu}/gu,
      lowercase_count: /\p{Ll}/gu,
      digit_count: /\p{Nd}/gu,
      whitespace_count: /\p{White_Space}/gu,
      special_char_count: /[^\p{L}\p{Nd}\p{White_Space}]/gu,
      word_count: /\P{White_Space}+/gu,
      sentence_count: /[.!?]+/g,
    };
    const step = fe.textFeatures({ features: Object.keys(classes) });
    fc.assert(
      fc.property(anyText, (text) => {
        expect(appended(step, [text])).toEqual([Object.values(classes).map((kind) => text.match(kind)?.length ?? 0)]);
      }),
    );
  });

  test("Length and ExtractSubstring count code points", () => {
    fc.assert(
      fc.property(anyText, fc.nat(6), (text, start) => {
        const [row] = stream([fe.length(), fe.extractSubstring({ start, end: 7 })], [{ t: text }]).rows;
        expect(Object.values(row)).toEqual([text, [...text].length, [...text].slice(start, 7).join("")]);
      }),
    );
  });

  test("a feature that is asked for twice is made once, and a misspelt one is named", () => {
    expect(appended(fe.characterStatistics({ features: ["n_digits", "nDigits"] }), ["a1"])).toEqual([[1]]);
    expect(() => fe.textFeatures({ features: ["word_cont"] })).toThrow('Did you mean "word_count"?');
  });

  // At this length, a pattern of quadratic cost would outlast the test's time limit many times over.
  test("the built-in patterns get through long near-misses", () => {
    const texts = ["1", "a.", "a@", "1 ", "http:/", "é"].map((piece) => `${piece.repeat(300_000)}\u0085!`);
    const patterns = [
      "is_numeric",
      "is_email",
      "is_url",
      "is_phone",
      "is_alphanumeric",
      "is_alpha",
      "has_http",
      "has_www",
    ];
    expect(appended(fe.patternDetector({ patterns }), texts).flat()).toEqual(new Array(48).fill(0));
  });
});

test.each([
  ["contains", { substrings: "a" }, [null]],
  ["startsWith", { substrings: "a" }, [null]],
  ["endsWith", { substrings: "a" }, [null]],
  ["occurrences", { substrings: "a" }, [0]],
  ["length", {}, [null]],
  ["lower", { suffix: "_" }, [null]],
  ["upper", { suffix: "_" }, [null]],
  ["extractSubstring", { end: 1 }, [null]],
  ["split", { separator: ",", maxSplits: 2 }, [null, null]],
  ["splitExtract", { separator: ",", index: 0 }, [null]],
  ["textFeatures", { features: ["is_empty", "avg_word_length"] }, [1, 0]],
  ["characterStatistics", { features: "ratio_digits" }, [0]],
  ["patternDetector", { patterns: "is_alpha" }, [0]],
  ["nGram", {}, [0]],
])("%s has a value for a gap, refuses it on request, and names a column that is not text", (name, params, forGap) => {
  expect(appended(operators.get(name)(params), ["ab", null])[1]).toEqual(forGap);
  expect(() => over(operators.get(name)({ ...params, missing: "error" }), ["ab", null])).toThrow(
    "the value is missing",
  );
  expect(() => over(operators.get(name)({ ...params, columns: "t" }), [1])).toThrow('column "t" is of type number');
  expect(over(operators.get(name)({ ...params, columns: "t" }), [null]).rows).toHaveLength(1);
});

describe("substrings by column", () => {
  const rows = table({ a: ["x.y", null], b: ["X", "z"], c: ["x", "x"] });
  const run = (params) => stream([fe.contains({ substrings: { a: ".", b: ["x", "z"] }, ...params })], rows).rows;

  test("only the listed columns are searched, and dropped", () => {
    expect(run({ dropOriginal: true })[0]).toEqual({ c: "x", "a_contains_.": 1, b_contains_x: 0, b_contains_z: 0 });
  });

  test("missing: error covers them, and columns may not contradict them", () => {
    expect(() => run({ missing: "error" })).toThrow(/column "a".*the value is missing/);
    expect(() => run({ columns: ["a", "b", "c"] })).toThrow('only one of columns and substrings names "c"');
  });
});

describe("joining", () => {
  test("numbers take their shortest form, and text is not normalised", () => {
    const params = {
      groups: [
        ["a", "n"],
        ["n", "a"],
      ],
      names: ["x", "y"],
      separator: "|",
      dropOriginal: true,
    };
    const output = TextRun.of({ steps: [{ transformer: "CombineFeatures", params }] }).over("a,n\ne\u0301,198.0\n");
    expect(output).toBe("x,y\ne\u0301|198,198|e\u0301\n");
  });

  test("a group has two columns or more, and one name", () => {
    expect(() => fe.combineFeatures({ groups: "a" })).toThrow("two columns or more");
    expect(() => fe.combineFeatures({ groups: ["a", "b"], names: ["x", "y"] })).toThrow("one name a group");
  });

  test("InteractionFeatures refuses a lone column, and a runaway", () => {
    expect(() => over(fe.interactionFeatures(), ["a"])).toThrow("two columns or more");
    const wide = Object.fromEntries(Array.from({ length: 60 }, (_, i) => [`c${i}`, "a"]));
    expect(() => stream([fe.interactionFeatures({ degree: 30 })], [wide], { maxColumns: 100 })).toThrow(
      "more than 100",
    );
  });
});

describe("NGram", () => {
  test("the warm-up fixes the columns, and n-grams overlap", () => {
    expect(appended(fe.nGram(), ["aab", "zzzz", "aaaa"], { warmup: 1 })).toEqual([
      [1, 1],
      [0, 0],
      [3, 0],
    ]);
  });

  test("texts shorter than n give no column, and a warning", () => {
    expect(over(fe.nGram({ n: 3 }), ["a😀"]).warnings).toEqual([expect.stringContaining("no n-gram")]);
  });

  test("pitfall: memory follows the categories", () => {
    const fit = (count) =>
      new fe.Pipeline([fe.nGram({ type: "word", maxTracked: 50, maxFeatures: 1 })]).fit(
        Array.from({ length: count }, (_, i) => ({ t: `log in u${10_000 + i}` })),
      );
    const many = fit(3000);
    expect(many.featureNames()).toEqual(["t", "t_ng_log_in"]);
    const stepsSize = (pipeline) => JSON.stringify(pipeline.toJSON().state.data.chain).length;
    expect(stepsSize(many)).toBeLessThan(1.2 * stepsSize(fit(300)));
  });
});

describe("text with =, which the command reads as a column's list", () => {
  test("is looked for as it stands, where there is no such column", () => {
    const { stdout } = workspace().run("contains s=404,s=500 then contains a=b --columns q", "q\ns=404 a=b\ns=500\n");
    expect(stdout).toBe("q,q_contains_s=404,q_contains_s=500,q_contains_a=b\ns=404 a=b,1,0,1\ns=500,0,1,0\n");
  });

  test("is an error where it may be a slip for a column's name", () => {
    expect(() => stream([fe.contains({ substrings: { levle: ["error"] } })], [{ level: "error" }])).toThrow(
      `To look for that text, write '["levle=error"]'.`,
    );
  });
});
