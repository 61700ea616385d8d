import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { families } from "../../operators/index.js";
import * as fe from "../../src/index.js";
import { column, stream, table } from "../support/run.js";

const operators = new Map(Object.entries(fe));
const { Pipeline } = fe;
const rowsOf = (values) => table({ c: values });
const fitted = (step, values) => new Pipeline([step]).fit(rowsOf(values));
const encoded = (step, values, options) => column(stream([step], rowsOf(values), options).rows, "c");
const vectors = (rows) => rows.map((row) => Object.values(row));
const names = (count) => Array.from({ length: count }, (_, i) => `k${String(i).padStart(4, "0")}`);

const TABLED = [
  ["oneHotEncoder", [0, 0]],
  ["ordinalEncoder", [-1]],
  ["countEncoder", [0]],
  ["rareLabelEncoder", ["Rare"], { nCategories: 1 }],
  ["baseNEncoder", [0, 0]],
  ["rankHotEncoder", [0, 0]],
  ["contrastEncoder", [0]],
  ["stringSimilarityEncoder", [2 / 9, 0.5]],
  ["targetEncoder", [0.5], { target: "y" }],
  ["woeEncoder", [0], { target: "y" }],
  ["decisionTreeEncoder", [0.5], { target: "y", sampleSize: 50 }],
];

describe.each(TABLED)("%s", (name, forUnknown, params) => {
  const step = (more) => operators.get(name)({ columns: ["c"], ...params, ...more });
  const colours = table({ c: ["red", "blue", "red", "blue"], y: [1, 0, 1, 0] });

  test("pitfall: missing taken for unknown", () => {
    const pipeline = new Pipeline([step()]).fit(colours);
    const [green, gap] = vectors(pipeline.transform(rowsOf(["green", null])));
    expect(green).toEqual(forUnknown);
    expect(gap).toEqual(forUnknown.map(() => (name === "oneHotEncoder" ? 0 : null)));
  });

  test("unknown: error turns away a new category, but no warm-up row and no gap", () => {
    const rows = [...colours, { c: "once", y: 1 }, { c: "green", y: 1 }, { c: null, y: 0 }, { c: "red", y: 1 }];
    const { rejected } = stream([step({ unknown: "error" })], rows, { warmup: 5, onError: "skip" });
    expect(rejected).toMatchObject([{ line: 6, column: "c", reason: '"green" is not one of the known categories' }]);
  });

  test("pitfall: memory follows the categories", () => {
    const sizeAfter = (count) => {
      const rows = table({ c: names(count), y: names(count).map((_, i) => i % 2) });
      const pipeline = new Pipeline([step({ maxTracked: 50 })]).fit(rows);
      return {
        state: JSON.stringify(pipeline.toJSON().state.data.chain).length,
        width: pipeline.featureNames().length,
      };
    };
    const [few, many] = [sizeAfter(200), sizeAfter(2000)];
    expect(many.width).toBe(few.width);
    expect(many.state).toBeLessThan(1.2 * few.state);
  });

  test.each([
    ["one row", ["a"], [1]],
    ["a constant column", ["a", "a", "a"], [0, 1, 0]],
    ["only gaps", [null, null], [0, 1]],
    ["a single class", ["a", "b", "a"], [1, 1, 1]],
    ["the category __proto__", ["__proto__", "b", "__proto__"], [0, 1, 1]],
  ])("%s can be fitted, saved and applied", (_, c, y) => {
    const rows = table({ c, y });
    const { pipeline, rows: output } = stream([step()], rows);
    expect(column(output, "y")).toEqual(y);
    expect(pipeline.summary().nonFinite).toBe(0);
    expect(Pipeline.fromJSON(JSON.stringify(pipeline)).transform(rows)).toEqual(pipeline.transform(rows));
  });
});

describe("OneHotEncoder", () => {
  test("pitfall: generated names collide", () => {
    expect(() => stream([fe.oneHotEncoder()], [{ a: "b_c", a_b: "c" }])).toThrow(
      /"a_b_c".* from "a" and .* from "a_b"/,
    );
  });

  test("a category that was only too rare for a column is not unknown", () => {
    const pipeline = fitted(fe.oneHotEncoder({ maxCategories: 1, unknown: "error" }), ["a", "a", "b"]);
    expect(pipeline.transform(rowsOf(["b"]))).toEqual([{ c_a: 0 }]);
  });

  test("numbers sort by value, and two spellings of an accent are one category", () => {
    expect(fitted(fe.oneHotEncoder({ columns: "c" }), [10, 9]).featureNames()).toEqual(["c_9", "c_10"]);
    expect(fitted(fe.oneHotEncoder(), ["\u00e9", "e\u0301"]).featureNames()).toEqual(["c_\u00e9"]);
  });
});

describe("OrdinalEncoder", () => {
  test("a category after the warm-up takes the next code from its first row, and no code moves", () => {
    expect(encoded(fe.ordinalEncoder(), ["m", "k", "a", "z", "a", "k"], { warmup: 2 })).toEqual([1, 0, 2, 3, 2, 0]);
  });

  test("no code is given out when frozen, or beyond a given list", () => {
    const values = ["m", "k", "a", "a"];
    expect(encoded(fe.ordinalEncoder({ unknownValue: 99 }), values, { warmup: 2, freeze: true })).toEqual([
      1, 0, 99, 99,
    ]);
    expect(encoded(fe.ordinalEncoder({ categories: { c: ["m", "k"] } }), values, { warmup: 2 })).toEqual([
      0, 1, -1, -1,
    ]);
  });

  test("a full table keeps its codes, and warns", () => {
    const { rows, warnings } = stream([fe.ordinalEncoder({ maxTracked: 2 })], rowsOf([..."abcccab"]), { warmup: 1 });
    expect(column(rows, "c")).toEqual([0, 1, -1, -1, -1, 0, 1]);
    expect(warnings).toEqual([expect.stringContaining("Raise maxTracked")]);
  });

  test("later labels move no code, and a row without a label claims none", () => {
    const rows = table({ c: [..."abbbaxz"], y: [9, 1, 99, 99, 0, null, 5] });
    const output = stream([fe.ordinalEncoder({ order: "target", target: "y" })], rows, { warmup: 2 }).rows;
    expect(column(output, "c")).toEqual([1, 0, 0, 0, 1, -1, 2]);
  });
});

describe("counting encoders", () => {
  test("CountEncoder gives a later row the count from before it", () => {
    expect(encoded(fe.countEncoder(), [..."aabba"], { warmup: 2 })).toEqual([2, 2, 0, 1, 2]);
  });

  test("RareLabelEncoder lets a category in once it is frequent, and out when it no longer is", () => {
    const step = fe.rareLabelEncoder({ tol: 0.5, nCategories: 0, replaceWith: "?" });
    expect(encoded(step, [..."aabbba"], { warmup: 2 }).join("")).toBe("aa??b?");
  });

  test("RareLabelEncoder renews the ranking for maxCategories", () => {
    const step = fe.rareLabelEncoder({ maxCategories: 1, nCategories: 0, replaceWith: "?" });
    expect(encoded(step, [..."abbba"], { warmup: 1 }).join("")).toBe("a??b?");
  });

  test("RareLabelEncoder leaves a column of few categories alone, and booleans as booleans", () => {
    expect(encoded(fe.rareLabelEncoder({ tol: 0.9 }), [..."abc"], { warmup: 2 })).toEqual([..."abc"]);
    expect(encoded(fe.rareLabelEncoder(), [true, false, null])).toEqual([true, false, null]);
  });
});

test.each([
  ["foo", 0xf6a5c420],
  ["Zürich", 0x29695951],
  ["東京", 0x96bf1142],
  ["😀!", 0x72dd2e84],
])("HashEncoder takes MurmurHash3 of the UTF-8 bytes of %s", (text, hash) => {
  const [flags] = vectors(stream([fe.hashEncoder({ nFeatures: 997 })], rowsOf([text])).rows);
  expect(flags.indexOf(1)).toBe(Math.abs(hash | 0) % 997);
});

describe("ContrastEncoder", () => {
  test.each([2, 7, 60, 500])("the polynomials over %i categories are orthonormal, and end above zero", (k) => {
    const rows = vectors(new Pipeline([fe.contrastEncoder({ coding: "polynomial" })]).fitTransform(rowsOf(names(k))));
    const dot = (i, j) => rows.reduce((total, row) => total + row[i] * row[j], 0);
    const degrees = [...new Set([0, (k - 1) >> 1, Math.max(0, k - 3), k - 2])];
    for (const i of degrees) {
      expect(rows.reduce((total, row) => total + row[i], 0)).toBeCloseTo(0, 9);
      expect(rows[k - 1][i]).toBeGreaterThan(0);
      for (const j of degrees) expect(dot(i, j)).toBeCloseTo(Number(i === j), 9);
    }
  });

  test("a single category gives no column, and a warning", () => {
    expect(stream([fe.contrastEncoder()], rowsOf(["a"])).warnings).toEqual([expect.stringContaining("too few")]);
  });
});

test("BaseNEncoder refuses Gray code in another base", () => {
  expect(() => fe.baseNEncoder({ gray: true, base: 3 })).toThrow("gray needs base 2");
});

test("StringSimilarityEncoder matches code points, and takes the earliest of equal blocks", () => {
  const score = (value, keyword) =>
    vectors(stream([fe.stringSimilarityEncoder({ keywords: { c: [keyword] } })], rowsOf([value])).rows)[0][0];
  expect([score("tide", "diet"), score("diet", "tide"), score("😀a", "😁a")]).toEqual([0.25, 0.5, 0.5]);
});

test("BinnedColumnsEncoder makes other text a gap with a warning, or a bad row", () => {
  const values = rowsOf(["_3", "high"]);
  const { rows, warnings } = stream([fe.binnedColumnsEncoder()], values);
  expect(column(rows, "c")).toEqual([3, null]);
  expect(warnings).toEqual([expect.stringContaining("not bin labels")]);
  expect(() => stream([fe.binnedColumnsEncoder({ unknown: "error" })], values)).toThrow('"high" is not one of');
});

describe("inverses", () => {
  const values = fc.oneof(
    ...[fc.constantFrom("a", "b", "007", "x y", "__proto__"), fc.integer({ min: -3, max: 9 }), fc.boolean()].map(
      (value) => fc.array(fc.option(value), { minLength: 1 }),
    ),
  );

  test.each([
    ["oneHotEncoder", {}],
    ["oneHotEncoder", { dropFirst: true, includeMissing: true }],
    ["oneHotEncoder", { dropLast: true, includeMissing: true }],
    ["oneHotEncoder", { dropOriginal: false }],
    ["ordinalEncoder", {}],
    ["ordinalEncoder", { suffix: "_code" }],
    ["baseNEncoder", { base: 3 }],
    ["baseNEncoder", { gray: true }],
  ])("%s %j gives back text, numbers, booleans and gaps", (name, params) => {
    fc.assert(
      fc.property(values, (c) => {
        const pipeline = fitted(operators.get(name)({ columns: "c", ...params }), c);
        expect(pipeline.inverseTransform(pipeline.transform(rowsOf(c)))).toEqual(rowsOf(c));
      }),
      { numRuns: 25 },
    );
  });

  test("a code that stands for nothing is a gap, and text in its place is an error", () => {
    const pipeline = fitted(fe.ordinalEncoder(), ["a", "b"]);
    expect(column(pipeline.inverseTransform(rowsOf([-1, 2, 1])), "c")).toEqual([null, null, "b"]);
    expect(() => pipeline.inverseTransform(rowsOf(["a"]))).toThrow('expected a number, found "a"');
  });
});

test.each(families.get("encoding"))("$name takes maxTracked and unknown, like every encoder", ({ name, example }) => {
  const params = { ...example.params, maxTracked: 10, unknown: "error" };
  expect(Pipeline.fromSpec({ steps: [{ transformer: name, params }] }).toSpec().steps[0].params).toEqual(params);
});

test("quick_ratio is difflib's, and an anagram of a category is still unknown", () => {
  const step = (more) => fe.stringSimilarityEncoder({ similarity: "quick_ratio", ...more });
  const score = (known, value) => vectors(fitted(step(), [known]).transform(rowsOf([value])))[0][0];
  expect([score("Oslo", "Olso"), score("bandana", "banana"), score("abb", "aab")]).toEqual([1, 12 / 13, 2 / 3]);
  expect(() => fitted(step({ unknown: "error" }), ["Oslo"]).transform(rowsOf(["Olso"]))).toThrow(
    "not one of the known",
  );
});
