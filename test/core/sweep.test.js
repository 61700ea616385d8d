import { describe, expect, test } from "vitest";
import { Pipeline } from "../../src/index.js";
import { PARTS } from "../../src/library/pipeline.js";
import { Random } from "../../src/stats/sampling/random.js";
import { asJson, drive, parseLines, TextRun } from "../support/run.js";

/** Long enough for the quantiles to spill, with gaps, a heavy tie, and one category in two spellings. */
const random = new Random(1);
const rows = Array.from({ length: 24_000 }, (_, i) => ({
  whole: random.next() < 0.1 ? null : random.int(300) - 50,
  real: random.next() < 0.02 ? null : random.next() < 0.2 ? 1.5 : random.normal() + i / 1e4,
  city: i < 5000 ? `c${random.int(9)}` : ["Malm\u00f6", "Malmo\u0308", "c1", null][random.int(4)],
}));
const text = rows.map((row) => `${JSON.stringify(row)}\n`).join("");
const step = (transformer, params) => ({ transformer, params });

describe.each([
  ["a median", [step("SimpleImputer", { strategy: "median" })]],
  ["bounds that forget", [step("Winsorizer", { halfLife: 500 })]],
  ["a scale that moves with every row", [step("StandardScaler", { halfLife: 50 })]],
  ["bins, after a step that drops rows", [step("DropMissingData"), step("EqualFrequencyBinning")]],
  ["counts", [step("CountEncoder", { output: "frequency" })]],
])("sweeping %s", (_, steps) => {
  test("gives the rows and the state of a row at a time", () => {
    const [single, swept] = [Pipeline.fromSpec({ steps }), TextRun.of({ steps }, { to: "ndjson" })];
    expect(parseLines(swept.over(text))).toEqual(asJson(drive(single, rows)));
    expect(swept.engine.chain.stages.at(-1).sweep).toBeDefined();
    expect(swept.engine.save().chain).toEqual(single[PARTS].engine.save().chain);
  });
});
