import { describe, expect, test } from "vitest";
import { csv, lines, workspace } from "../support/command.js";
import { parseLines } from "../support/run.js";

const row = (i) => ({ t: 1_700_000_000 + 37 * i, user: `u${(i * i) % 5}`, x: ((i * 7919) % 101) / 4 });
const range = (from, to) => Array.from({ length: to - from }, (_, i) => row(from + i));
const asCsv = (rows) => csv("t,user,x", rows.length, (i) => Object.values(rows[i]).join());
const asLines = (rows) => lines(rows.map((each) => JSON.stringify(each)));
const FILES = { "history.csv": asCsv(range(0, 70)), "all.csv": asCsv(range(0, 100)) };
const LIVE = asLines(range(70, 100));
const STREAM = "--key user --time t";

describe("fit --keep-history", () => {
  test.each([
    "lag --columns x then rolling --columns x --window 10m then ewma --alpha 0.3 --columns x then expanding --columns x",
    "--lateness 3m rolling --columns x --window 4",
    "sessionize --gap 2m then aggregate --every 10m --columns x",
  ])("%s: CSV and then live NDJSON give the rows of one run", (steps) => {
    const { run, read } = workspace(FILES);
    run(`fit -i history.csv -o model.json --keep-history --features-out train.ndjson ${STREAM} ${steps}`);
    const served = run("apply model.json", LIVE);
    expect(served.stderr).toBe("");
    expect(read("train.ndjson") + served.stdout).toBe(run(`-i all.csv --to ndjson ${STREAM} ${steps}`).stdout);
  });

  test("--no-keep-history starts empty, and --peek records nothing", () => {
    const { run } = workspace(FILES);
    run(`fit -i history.csv -o model.json --keep-history ${STREAM} expanding --columns x --functions count`);
    const counts = (flags) =>
      parseLines(run(`apply model.json ${flags}`, asLines([row(70), row(70)])).stdout).map((out) =>
        Object.values(out).at(-1),
      );
    expect([counts(""), counts("--no-keep-history"), counts("--peek")]).toEqual([
      [15, 16],
      [1, 2],
      [15, 15],
    ]);
  });
});

test("apply on a checkpoint names --keep-history, and goes on with it", () => {
  const { run } = workspace(FILES);
  run(`-i history.csv --checkpoint state.json --warmup 10 ${STREAM} lag --columns x`);
  expect(run("apply state.json", LIVE).stderr).toMatch(/pass --keep-history/);
  const whole = parseLines(run(`-i all.csv --to ndjson ${STREAM} lag --columns x`).stdout);
  expect(parseLines(run("apply state.json --keep-history", LIVE).stdout)).toEqual(whole.slice(70));
});

test("apply --learn goes on as a stream does after its warm-up", () => {
  const { run } = workspace(FILES);
  run("fit -i history.csv -o model.json standard-scaler --columns x");
  const whole = parseLines(run("-i all.csv --to ndjson --warmup 70 standard-scaler --columns x").stdout);
  expect(parseLines(run("apply model.json --learn", LIVE).stdout)).toEqual(whole.slice(70));
  expect(parseLines(run("apply model.json", LIVE).stdout)).not.toEqual(whole.slice(70));
  expect(run("apply model.json --learn --peek").stderr).toMatch(/--learn cannot go with --peek/);
});

describe("--on-error report", () => {
  const input = lines('{"x":1}', '{"x":3}', "{oops", '{"x":2}', '{"x":"many"}', '{"x":5}');
  test.each([1, 3, 1000])("gives a line for each line, with a warm-up of %i", (warmup) => {
    const { stdout, status } = workspace().run(
      `--on-error report --types x=number --warmup ${warmup} min-max-scaler`,
      input,
    );
    expect(status).toBe(0);
    expect(parseLines(stdout).map((out) => Object.keys(out)[0])).toEqual(["x", "x", "error", "x", "error", "x"]);
  });

  test("needs JSON output", () => {
    expect(workspace().run("--on-error report --to csv min-max-scaler", input).stderr).toMatch(/JSON/);
  });
});

describe("--carry-over", () => {
  const OLD = "rolling --columns x --window 10m then lag --columns x";
  const NEW = "ewma --alpha 0.3 --columns x then rolling --columns x --window 10m";
  const windows = (rows) => rows.map((out) => Object.entries(out).filter(([name]) => name.endsWith("10m")));
  const HISTORY = asLines(range(0, 70));

  test("keeps the steps that are the same, and says which start afresh", () => {
    const { run } = workspace(FILES);
    run(`--checkpoint state.json ${STREAM} ${OLD}`, HISTORY);
    expect(run(`--checkpoint state.json ${STREAM} ${NEW}`, LIVE).stderr).toMatch(/pass --carry-over/);
    const { stdout, stderr } = run(`--checkpoint state.json --carry-over ${STREAM} ${NEW}`, LIVE);
    expect(stderr).toMatch(/Carried over: step 2 \(rolling\)\. Starting afresh: step 1 \(ewma\)/);
    const whole = parseLines(run(`-i all.csv --to ndjson ${STREAM} ${OLD}`).stdout);
    expect(windows(whole)[0]).not.toEqual([]);
    expect(windows(parseLines(stdout))).toEqual(windows(whole.slice(70)));
    expect(run(`--checkpoint state.json ${STREAM} ${NEW}`, asLines([row(100)])).stderr).toBe("");
  });

  test.each([
    ["--lateness 3m lag --columns x", "lag --columns x", "lateness"],
    ["aggregate --every 10m --columns x", "aggregate --every 5m --columns x", "step 1 (aggregate)"],
    ["--lateness 3m lag --columns x", "--lateness 1m lag --columns x", undefined],
  ])("from %s to %s, it names the step whose held rows are lost", (before, after, lost) => {
    const { run } = workspace(FILES);
    run(`-i history.csv -o train.csv --checkpoint state.json ${STREAM} ${before}`);
    const { stderr } = run(`--checkpoint state.json --carry-over ${STREAM} ${after}`, LIVE);
    expect(stderr).toMatch(/the pipeline has changed/);
    expect(/the old (.*) still held/.exec(stderr)?.[1]).toBe(lost);
  });

  test("a step that reads other values starts afresh", () => {
    const { run } = workspace();
    run(`--checkpoint state.json ${STREAM} ${OLD}`, HISTORY);
    const { stderr } = run(
      `--checkpoint state.json --carry-over ${STREAM} min-max-scaler --columns x then ${OLD}`,
      LIVE,
    );
    expect(stderr).toMatch(/Carried over: nothing/);
  });

  test("a new model takes the history of the old one's run", () => {
    const { run } = workspace(FILES);
    run(`fit -i history.csv -o old.json ${STREAM} ${OLD}`);
    run(`fit -i history.csv -o new.json ${STREAM} ${NEW}`);
    run("apply old.json --checkpoint state.json", HISTORY);
    const { stdout } = run("apply new.json --checkpoint state.json --carry-over", LIVE);
    const whole = parseLines(run(`-i all.csv --to ndjson ${STREAM} ${OLD}`).stdout);
    expect(windows(parseLines(stdout))).toEqual(windows(whole.slice(70)));
  });

  test("new columns do not go under an old header", () => {
    const { run, write, read } = workspace(FILES);
    const flags = `-i history.csv --checkpoint state.json --carry-over ${STREAM}`;
    run(`${flags} -o old.csv ${OLD}`);
    write("history.csv", FILES["all.csv"]);
    expect(run(`${flags} -o old.csv ${NEW}`).stderr).toMatch(/old.csv has the columns of the earlier pipeline/);
    expect(run(`${flags} -o new.csv ${NEW}`).status).toBe(0);
    expect(read("new.csv").split("\n")).toHaveLength(32);
  });
});

test("merge says that it leaves the models' history out", () => {
  const { run } = workspace(FILES);
  run(`fit -i history.csv -o a.json --keep-history ${STREAM} lag --columns x`);
  expect(run("merge a.json a.json -o merged.json").stderr).toMatch(/a merged model keeps no history/);
});

test("live epochs after a backfill of dates are told how to be declared, and then go on from it", () => {
  const { run } = workspace({ "history.csv": "t,x\n2025-01-01 00:00:00,1\n" });
  run("fit -i history.csv -o model.json --keep-history --time t rolling --window 1m --columns x --functions sum");
  const live = asLines([{ t: Date.UTC(2025, 0, 1, 0, 0, 30), x: 2 }]);
  expect(run("apply model.json", live).stderr).toMatch(/for epochs, pass --types/);
  expect(parseLines(run("apply model.json --types t=epoch_ms", live).stdout)[0].x_sum_1m).toBe(3);
});
