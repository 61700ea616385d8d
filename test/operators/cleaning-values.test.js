import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  aliasReplacement,
  deduplicate,
  invalidValueReplacement,
  Pipeline,
  textCleaning,
  valueReplacement,
} from "../../src/index.js";
import { RecentFingerprints } from "../../src/stats/counts/recent-fingerprints.js";
import { Fingerprint } from "../../src/stats/hashing/fingerprint.js";
import { column, stream, TextRun, table, through } from "../support/run.js";

describe("TextCleaning", () => {
  test.each([
    [["trim", "lower"], "\u0085 AB\u00a0", "ab"],
    ["title", "ΩΣ éCOLE 𐐨𐐀", "Ως École 𐐀𐐨"],
    ["letters_only", "e\u0301-\u0301नमस्ते1", "e\u0301नमस्ते"],
    [{ op: "remove_special", replacement: "$&" }, "a🙂b", "a$&b"],
    ["digits_only", "none", ""],
    [["extract_digits", "trim"], "none", null],
    [{ op: "regex", pattern: "(\\w)\\-", repl: "$1$1" }, "a-b-", "aabb"],
  ])("%j makes %j into %j", (operations, text, result) => {
    expect(through(textCleaning({ operations }), [text, null])).toEqual([result, null]);
  });

  test.each([
    [{ op: "trim", mode: "lower" }, /trim has no mode lower/],
    [{ op: "regex", mode: "custom" }, /needs a pattern/],
    [{ op: "regex", pattern: "(" }, /invalid regular expression/],
    [{ op: "case", repl: "x" }, /for the mode custom/],
  ])("%j is refused", (operations, message) => {
    expect(() => textCleaning({ operations })).toThrow(message);
  });
});

describe("ValueReplacement", () => {
  test("it replaces whole values, once", () => {
    const mapping = JSON.parse('{"a":"b","b":"c","__proto__":null}');
    expect(through(valueReplacement({ mapping }), ["a", "b", "ab", "__proto__", "constructor"])).toEqual([
      "b",
      "c",
      "ab",
      null,
      "constructor",
    ]);
  });

  test("numbers match by value, strays by text, and the rest keep their spelling", () => {
    const run = TextRun.of({ steps: [valueReplacement({ mapping: { 1: 5, unknown: 0 } })], warmup: 2 });
    expect(run.over("x,ok\n1.0,true\n2.50,false\nunknown,true\n")).toBe("x,ok\n5,true\n2.50,false\n0,true\n");
  });

  test("codes that get names make a text column", () => {
    const steps = [valueReplacement({ mapping: { x: { 1: "low" } } }), textCleaning({ operations: "upper" })];
    expect(TextRun.of({ steps }).over("x,y\n1,1\n2.50,1\n")).toBe("x,y\nLOW,1\n2.50,1\n");
  });

  test("a mapping for a column outside `columns` is refused", () => {
    const step = valueReplacement({ columns: "a", mapping: { b: { 1: 2 } } });
    expect(() => stream([step], [{ a: 1, b: 1 }])).toThrow(/"b", which is not among columns/);
  });
});

describe("AliasReplacement", () => {
  test("countries go by name or code, and customMap adds to them", () => {
    const step = aliasReplacement({ aliasType: "country", customMap: { Holland: "NLD" } });
    expect(through(step, ["NA", "u. k.", "Congo", "Co\u0302te d'Ivoire", "holland", "Mu"])).toEqual([
      "NAM",
      "GBR",
      "COG",
      "CIV",
      "NLD",
      "MUS",
    ]);
  });

  test("a country is known by its name in the standard, and by its everyday one", () => {
    const names = ["Iran, Islamic Republic of", "Cabo Verde", "Réunion", "Syria", "moldova"];
    expect(through(aliasReplacement({ aliasType: "country" }), names)).toEqual(["IRN", "CPV", "REU", "SYR", "MDA"]);
  });

  test("a named column of 0 and 1 takes later words", () => {
    expect(through(aliasReplacement({ columns: "x", aliasType: "boolean" }), [1, 0, "Y"], { warmup: 2 })).toEqual([
      "true",
      "false",
      "true",
    ]);
  });

  test("one spelling cannot have two results", () => {
    expect(() => aliasReplacement({ customMap: { LA: "a", "l.a.": "b" } })).toThrow(/one spelling/);
  });
});

describe("InvalidValueReplacement", () => {
  test("one bound is enough, and is itself valid", () => {
    expect(through(invalidValueReplacement({ maxValue: 5, replacement: 0 }), [-9, 5, 6, null])).toEqual([
      -9,
      5,
      0,
      null,
    ]);
  });

  test.each([{}, { rule: "zero", minValue: 1 }, { minValue: 2, maxValue: 1 }])("%j is refused", (params) => {
    expect(() => invalidValueReplacement(params)).toThrow(/minValue/);
  });
});

describe("Deduplicate", () => {
  test("it agrees with a comparison of every pair in the window, across a snapshot", () => {
    const keys = fc.array(fc.option(fc.integer({ min: 0, max: 25 })), { minLength: 1, maxLength: 80, size: "max" });
    const keeps = fc.constantFrom("first", "last", "none");
    fc.assert(
      fc.property(keys, keeps, fc.integer({ min: 1, max: 40 }), fc.nat(80), (x, keep, window, stop) => {
        const before = (i) => x.slice(Math.max(0, i - window), i).includes(x[i]);
        const after = (i) => x.slice(i + 1, i + 1 + window).includes(x[i]);
        const stays = (i) => (keep === "last" || !before(i)) && (keep === "first" || !after(i));
        let pipeline = new Pipeline([deduplicate({ columns: "x", keep, window })], { warmup: 1 });
        const rows = x.flatMap((key, id) => {
          if (id === stop) pipeline = Pipeline.fromJSON(JSON.stringify(pipeline));
          return pipeline.process({ id, x: key });
        });
        expect(column([...rows, ...pipeline.finish()], "id")).toEqual([...x.keys()].filter(stays));
      }),
    );
  });

  test("values are compared, column by column", () => {
    const run = TextRun.of({ steps: [deduplicate()] });
    expect(run.over("a,b,n\nab,c,1\na,bc,1\nab,c,1.0\nab,c,-0\nab,c,0\n")).toBe("a,b,n\nab,c,1\na,bc,1\nab,c,-0\n");
    expect(run.dropped).toEqual([4, 6]);
  });

  test("rows of different keys are different rows", () => {
    expect(stream([deduplicate()], table({ k: ["a", "b", "a"], x: [1, 1, 1] }), { key: "k" }).rows).toHaveLength(2);
  });

  test("a held row comes out when its window has passed", () => {
    const pipeline = new Pipeline([deduplicate({ keep: "last", window: 2 })], { warmup: 1 });
    expect([1, 2, 3].map((x) => pipeline.process({ x }))).toEqual([[], [], [{ x: 1 }]]);
  });

  test("pitfall: memory follows the categories", () => {
    const [fingerprint, recent] = [new Fingerprint(), new RecentFingerprints(100_000)];
    let repeats = 0;
    for (let id = 0; id < 1_000_000; id++) {
      fingerprint.reset();
      fingerprint.add(`user-${id}`);
      repeats += recent.add(fingerprint.words);
    }
    expect(repeats).toBe(0);
    expect(recent.save().ring).toHaveLength(16 * 100_000);
  });
});
