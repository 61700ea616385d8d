import { expect, test } from "vitest";
import { csv, lines, workspace } from "../support/command.js";
import { machine } from "../support/machine.js";

const ROWS = 120_000;
const PADDING = "x".repeat(60);
const row = (i) => `${i % 1000},c${i % 7},${PADDING}`;
/** Rows that a block cannot be cut at, or that need a message. */
const ODD = {
  30000: `1,"two\nlines",${PADDING}`,
  50000: `12kg,c1,${PADDING}`,
  50001: "",
  90000: `2,c1,"${"=sum(a)\n".repeat(80_000)}"`,
};

test.each([
  ["clean CSV", csv("n,c,text", ROWS, row), ""],
  ["CSV with odd rows, to JSON", csv("n,c,text", ROWS, (i) => ODD[i] ?? row(i)), "--on-error skip --to json"],
  ["CSV that stops at a bad row", csv("n,c,text", ROWS, (i) => (i === 100_000 ? ODD[50000] : row(i))), ""],
  [
    "NDJSON",
    lines(Array.from({ length: ROWS }, (_, i) => JSON.stringify({ n: i % 1000, c: `c${i % 7}`, text: PADDING }))),
    "--to csv",
  ],
])("two threads give the bytes, messages and exit code of one: %s", (_, input, flags) => {
  const { run, read } = workspace({ input });
  const [one, two] = [1, 2].map((threads) =>
    run(
      `-i input --threads ${threads} --freeze ${flags} math-transformer then count-encoder --columns c`,
      "",
      machine(),
    ),
  );
  expect(read("threads")).toBe("+");
  expect(one.stdout.length).toBeGreaterThan(5e6);
  expect({ ...two, stdout: two.stdout === one.stdout }).toEqual({ ...one, stdout: true });
});

test.each([
  ["standard-scaler", "the pipeline learns from each row in turn"],
  ["--freeze lag", "step 1 (lag) needs the rows in order"],
])("a run that cannot be shared says why: %s", (steps, reason) => {
  const { status, stderr } = workspace({ input: csv("n,c,text", ROWS / 2, row) }).run(
    `-i input -o output --threads 2 ${steps}`,
    "",
    machine(),
  );
  expect([status, stderr]).toEqual([0, expect.stringContaining(`running on one thread, since ${reason}`)]);
});

test.each([
  ["no more threads than processors", { processors: 3 }, "++", ""],
  ["no thread on one processor", { processors: 1 }, "", "since there is only one processor"],
  ["no thread for a job that will soon be over", { processors: 8, msPerReading: 15 }, "", ""],
  ["no thread for a job that mostly waits", { processors: 8, busy: 0.01 }, "", ""],
])("--threads 8 starts %s", (_, traits, started, message) => {
  const { run, read } = workspace({ input: csv("n,c,text", ROWS, row), threads: "" });
  const { status, stderr } = run("-i input -o output --threads 8 --freeze standard-scaler", "", machine(traits));
  expect([status, read("threads"), stderr]).toEqual([0, started, message && expect.stringContaining(message)]);
});
