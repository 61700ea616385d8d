import { describe, expect, test } from "vitest";
import { DataError, Pipeline, PipelineError } from "../../src/index.js";
import { prepared } from "../support/run.js";
import { mutations } from "./mutations.js";
import { subjects, WARMUP } from "./subjects.js";

const examples = subjects.filter(({ isExample }) => isExample);

/** A pipeline that has had these rows; undefined if it cannot be fitted on them. */
function after(spec, rows) {
  const pipeline = Pipeline.fromSpec(spec);
  try {
    for (const row of rows) pipeline.process(row);
    pipeline.endWarmup();
    return pipeline;
  } catch (error) {
    if (error instanceof PipelineError) return undefined;
    throw error;
  }
}

describe("saved state", () => {
  test("that has been changed in its structure is refused as it loads", async () => {
    const unnoticed = [];
    let tried = 0;
    for (const [seed, { title, spec, rows }] of examples.entries()) {
      await prepared(spec);
      for (const { where, change, load } of mutations(after(spec, rows.slice(0, WARMUP + 5)), seed)) {
        if (tried++ % 3 !== 0) continue;
        try {
          load();
          unnoticed.push(`${title}: ${where}, ${change}`);
        } catch (error) {
          expect(error instanceof DataError || error instanceof PipelineError, `${title}: ${error}`).toBe(true);
        }
      }
    }
    // What is left is well formed, such as a list of free length with an item less, or is only shown by `describe`.
    expect(unnoticed.length / (tried / 3), unnoticed.join("\n")).toBeLessThan(0.12);
  });

  test.each(examples)("of $title loads, however little it has learnt", async ({ spec, rows }) => {
    await prepared(spec);
    const [first] = rows;
    const gaps = Object.fromEntries(Object.keys(first).map((name) => [name, null]));
    const names = Object.keys(first);
    const inputs = [
      [first],
      Array(14).fill(first),
      [first, gaps, gaps],
      ...names.map((name) => rows.slice(0, 14).map((row) => ({ ...row, [name]: first[name] }))),
      ...names.map((name) => rows.slice(0, 12).map((row) => ({ ...row, [name]: null }))),
    ];
    for (const input of inputs) {
      const saved = after(spec, input)?.toJSON();
      if (saved !== undefined) expect(Pipeline.fromJSON(saved).toJSON()).toEqual(saved);
    }
  });
});
