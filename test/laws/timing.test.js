import { afterEach, describe, expect, test, vi } from "vitest";
import { registry } from "../../operators/index.js";
import { isFitted, planPipeline } from "../../src/core/spec/plan.js";
import { Run } from "../../src/driver/run.js";
import { Reader } from "../../src/formats/read.js";
import { createWriter } from "../../src/formats/write/writer.js";
import { PipelineError } from "../../src/index.js";
import { parseLines, prepared, TextRun } from "../support/run.js";
import { subjects } from "./subjects.js";

const ROWS = 12;
const step = (transformer, params) => ({ transformer, params });
const ndjson = (rows) => rows.map((row) => `${JSON.stringify(row)}\n`);
const csv = (rows) =>
  TextRun.of({ steps: [] })
    .over(ndjson(rows).join(""))
    .split(/(?<=\n)/);

/** Feeds lines to a run, with a long pause after each if `pauses`. `early` is how many rows came out before the end. */
function feed(spec, lines, { pauses, to = "ndjson", format }) {
  vi.useFakeTimers();
  const warnings = [];
  const writer = createWriter(to);
  const run = new Run(planPipeline(spec, registry), writer, { warning: (message) => warnings.push(message) });
  const reader = new Reader({ format }, { receiver: run.engine, warn: () => {} });
  const waited = [];
  try {
    for (const line of lines) {
      reader.push(Buffer.from(line));
      if (!pauses) continue;
      reader.pause();
      for (const quiet of [100, 60_000]) {
        vi.advanceTimersByTime(quiet);
        run.tick(quiet);
      }
      waited.push(run.engine.waiting);
    }
    reader.end();
    run.finish();
  } catch (error) {
    if (!(error instanceof PipelineError)) throw error;
    return { output: error.message, waited };
  }
  const text = Buffer.from(writer.take()).toString();
  const notices = warnings.filter((message) => message.startsWith("the input is quiet"));
  return { output: to === "csv" ? text : parseLines(text), waited, notices };
}

function expectSameOutput(spec, lines, options = {}) {
  const paused = feed(spec, lines, { ...options, pauses: true });
  expect(paused.output).toEqual(feed(spec, lines, options).output);
  return paused;
}

afterEach(() => void vi.useRealTimers());

describe("timing: a pause changes no value and no column", () => {
  test.each(subjects)("$title", async ({ spec: { warmup: _, ...spec }, rows: all, isExample }) => {
    await prepared(spec);
    const rows = all.slice(0, ROWS);
    if (planPipeline(spec, registry).steps.some(isFitted)) {
      // Whatever is fitted on the warm-up must have all of it.
      if (isExample) expect(expectSameOutput(spec, ndjson(rows)).waited).toEqual(rows.map((_, i) => i + 1));
      else expect(feed(spec, ndjson(rows.slice(0, 1)), { pauses: true }).waited).toEqual([1]);
      return;
    }
    expectSameOutput(spec, ndjson(rows));
    expectSameOutput({ ...spec, freeze: true }, csv(rows), { format: "csv" });
    for (const name of isExample ? Object.keys(rows[0]) : []) {
      const startingWith = (value) => rows.map((row, i) => (i < 2 ? { ...row, [name]: value } : row));
      for (const to of ["ndjson", "csv"]) {
        expectSameOutput(spec, ndjson(startingWith(undefined)), { to });
        expectSameOutput(spec, ndjson(startingWith(null)), { to });
        expectSameOutput(spec, csv(startingWith(null)), { to, format: "csv" });
      }
    }
  });
});

describe("a live input", () => {
  const rolling = (params) => step("Rolling", { window: 2, ...params });
  const named = { steps: [rolling({ columns: "ms" })] };
  const logLine = '10.0.0.1 - - [01/Mar/2024:09:00:00 +0000] "GET / HTTP/1.1" 200 512 "-" "curl/8"\n';

  test.each([
    ["a named column that has a value", named, ndjson([{ ms: 1, note: null }])],
    ["a declared column that has not come", { ...named, types: { ms: "number" } }, ndjson([{ msg: "up" }])],
    ["columns picked under a header", { steps: [rolling()] }, ["a,b\n1,x\n"]],
    ["an empty column that goes out as CSV", named, ["ms,b\n1,\n"], "csv"],
    ["no steps", { steps: [] }, ndjson([{ a: null }])],
    [
      "a filter and a key",
      { key: "k", steps: [step("Filter", { where: "ms>0" }), ...named.steps] },
      ndjson([{ k: "a", ms: 1 }]),
    ],
    ["an access log", { time: "time", steps: [rolling({ columns: "bytes", window: "5m" })] }, [logLine]],
    ["a header of selected fields", { steps: [step("SelectColumns", { columns: "a" })] }, ndjson([{ a: 1 }]), "csv"],
  ])("gets its row at once with %s", (_, spec, lines, to) => {
    expect(expectSameOutput(spec, lines, { to })).toMatchObject({ waited: [0], notices: [] });
  });

  test.each([
    ["a named column has not come", named, ndjson([{ msg: "up" }, {}, { ms: 5 }]), /"ms" has not come.*--types ms=/],
    ["it is still empty", named, ndjson([{ ms: null }, { ms: null }, { ms: 5 }]), /"ms" has had no value.*--types ms=/],
    [
      "fields may still come",
      { steps: [rolling()] },
      ndjson([
        { v: null, w: 1 },
        { v: 2, w: 1 },
      ]),
      /--columns/,
    ],
    ["a column to pick from is empty", { steps: [rolling()] }, ["v,w\n,1\n", "2,1\n"], /--types v=/],
    ["a warm-up is asked for", { ...named, warmup: 1000 }, ndjson([{ ms: 1 }, { ms: 2 }]), /--warmup asks for 1000/],
    ["a header is to be written", named, ndjson([{ ms: 1 }, { ms: 2, b: 1 }]), /header.*select-columns/, "csv"],
    ["an empty column is to get a type", named, ["ms,b\n1,\n", "2,NA\n", "3,4\n"], /--types b=/],
    [
      "dates fit two orders",
      { steps: [step("DatetimeFeatures", { columns: "d", features: "month" })] },
      ["d,x\n01.02.2024,1\n", "01.13.2024,2\n"],
      /--date-format/,
    ],
  ])("waits while %s, and says so once", (_, spec, lines, reason, to) => {
    const { waited, notices } = expectSameOutput(spec, lines, { to });
    expect([waited[0], notices]).toEqual([1, [expect.stringMatching(reason)]]);
  });

  test("stops at once for a name that its header lacks", () => {
    expect(feed(named, ["a,b\n1,2\n"], { pauses: true })).toEqual({
      output: expect.stringMatching(/no column "ms"/),
      waited: [],
    });
  });
});
