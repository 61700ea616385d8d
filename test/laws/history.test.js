import { describe, expect, test } from "vitest";
import { defineOperator, Pipeline, PipelineError } from "../../src/index.js";
import { PARTS } from "../../src/library/pipeline.js";
import { asJson, drive, parseLines, prepared, TextRun } from "../support/run.js";
import { subjects, WARMUP } from "./subjects.js";

const keepsHistory = ({ definition, options }) => (definition.learnsWith?.(options) ?? definition.learns) === "history";

/** Turns away the rows that are marked, after every other step has seen them. */
const fussy = defineOperator({
  name: "Fussy",
  summary: "Rejects marked rows.",
  learns: "nothing",
  options: {},
  create(step) {
    const [mark] = step.values(["_mark"]);
    return { bind: () => (row) => mark.at(row) === 1 && step.reject("it is marked") };
  },
});

describe.each(subjects.filter((subject) => subject.isExample || keepsHistory(subject)))("$title", (subject) => {
  const { spec, rows } = subject;

  /** Undefined where the options do not suit the example's data, which the other laws report. */
  async function warmedUp() {
    await prepared(spec);
    const pipeline = Pipeline.fromSpec(spec);
    try {
      for (const row of rows.slice(0, WARMUP + 10)) pipeline.process(row);
      return pipeline;
    } catch (error) {
      if (subject.isExample || !(error instanceof PipelineError)) throw error;
    }
  }

  test("peek: it gives what the next transformOne would, and changes no saved byte", async (context) => {
    const pipeline = (await warmedUp()) ?? context.skip();
    for (const row of [rows.at(-1), ...rows.slice(WARMUP + 10, WARMUP + (keepsHistory(subject) ? 30 : 13))]) {
      const saved = JSON.stringify(pipeline);
      const peeked = [pipeline.peek(row), pipeline.peek(row)];
      expect(JSON.stringify(pipeline)).toBe(saved);
      const real = pipeline.transformOne(row);
      expect(peeked).toEqual([real, real]);
    }
  });

  if (!keepsHistory(subject)) return;

  test("parity: a backfill that keeps its history, and then live rows, give the rows of one run", async (context) => {
    (await warmedUp()) ?? context.skip();
    const [history, live] = [rows.slice(0, WARMUP + 13), rows.slice(WARMUP + 13)];
    const backfill = Pipeline.fromSpec(spec);
    const early = backfill.fitTransform(history, { keepHistory: true });
    const oneRun = Pipeline.fromSpec({ ...spec, warmup: history.length, freeze: true });
    const served = Pipeline.fromJSON(JSON.stringify(backfill)).transform(live);
    expect(asJson([...early, ...served])).toEqual(asJson(drive(oneRun, rows)));
  });

  test("isolation: a row that a later step rejects leaves no trace in the history", async (context) => {
    const { chain } = ((await warmedUp()) ?? context.skip())[PARTS].engine;
    if (chain.schema.delayed) context.skip("it holds rows, which a later step can reject only after they have left it");
    const markedAs = (bad) => rows.map((row, i) => ({ ...row, _mark: i % 7 === 3 ? bad : false }));
    const guarded = { ...spec, types: { _mark: "boolean" }, steps: [...spec.steps, fussy()] };
    // A row that cannot be read reaches no step.
    const [marked, without] = [markedAs(true), asJson(drive(Pipeline.fromSpec(guarded), markedAs("unreadable")))];
    expect(without.length).toBeGreaterThan(0);
    expect(asJson(drive(Pipeline.fromSpec(guarded), marked))).toEqual(without);
    const text = marked.map((row) => `${JSON.stringify(row)}\n`).join("");
    expect(parseLines(TextRun.of(guarded, { to: "ndjson" }).over(text))).toEqual(without);
  });
});

test("every step that rejects a row has said that it may", async () => {
  for (const { spec, rows, title } of subjects.filter(({ options }) => Object.values(options).includes("error"))) {
    await prepared(spec);
    const pipeline = Pipeline.fromSpec(spec);
    const steps = new Set();
    pipeline.on("rejected", ({ step }) => steps.add(step));
    const odd = rows
      .slice(0, 9)
      .map((row) =>
        Object.fromEntries(
          Object.entries(row).map(([name, value]) => [name, typeof value === "number" ? 1e9 : `${value}?`]),
        ),
      );
    try {
      drive(pipeline, [...rows, ...odd]);
    } catch (error) {
      if (!(error instanceof PipelineError)) throw error;
    }
    for (const { step, main } of pipeline[PARTS].engine.chain?.stages ?? [])
      expect(!steps.has(step.label) || main.mayReject, title).toBe(true);
  }
});
