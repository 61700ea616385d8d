import stringWidth from "string-width";
import { describe, expect, test } from "vitest";
import { csv, lines, until, workspace } from "../support/command.js";

const FLIGHTS = lines(
  "day,city,delay",
  "2024-01-01,Oslo,1",
  "2024-01-02,Lima,2",
  "2024-01-03,Oslo,",
  "2024-01-04,Oslo,4",
  "2024-01-04,Oslo,5",
);
const ODD = csv(
  `${"long name ".repeat(20)},東京\x1b[2J\u009b,n`,
  9,
  (i) => `${"晴れ".repeat(40)}${i % 2},\x07\u202e${i % 2},${i}e12`,
);
const controls = (text) => text.match(/[^\P{Cc}\n]|\u202e/gu);
const tooWide = (text) => text.split("\n").filter((line) => stringWidth(line) > 80);

describe("profile", () => {
  test("counts and shows bad rows, and stops at one only on request", () => {
    const { run } = workspace();
    const input = "a,b\n1,2\n<3>\n4,5\n";
    expect(run("profile", input).stdout).toMatch(
      /^2 rows.*1 bad row left out:\nline 3: expected 2 cells.*\n {2}<3>\n/s,
    );
    const { badRows } = JSON.parse(run("profile --to json", input).stdout);
    expect(badRows).toEqual({ count: 1, first: [{ line: 3, reason: expect.any(String), raw: "<3>" }] });
    expect(run("profile --on-error fail", input).status).toBe(1);
  });

  test("prints a table", () => {
    const { stdout, stderr } = workspace().run("profile --head 2", FLIGHTS);
    expect(stderr).toBe("");
    expect(stdout).toMatchInlineSnapshot(`
      "5 rows, 3 columns

      column  type      gaps  distinct  histogram or commonest
      day     datetime     -         4  ▄   ▄   ▄   █
      city    text         -         2  Oslo 80%, Lima 20%
      delay   number     20%         4  ██ ██

      number  min   p25  median   p75  max  mean    std
      delay     1  1.75       3  4.25    5     3  1.581

      datetime  min         median      max
      day       2024-01-01  2024-01-03  2024-01-04

      The first 2 rows:
      day         city  delay
      2024-01-01  Oslo      1
      2024-01-02  Lima      2
      "
    `);
  });

  test("keeps to 80 columns, and lets no control character through", () => {
    const { run } = workspace();
    const { stdout } = run("profile", ODD);
    expect(stdout).toContain("9 rows, 3 columns");
    expect([tooWide(stdout), controls(stdout)]).toEqual([[], null]);
    const json = run("profile --to json", ODD).stdout;
    expect(controls(json)).toBeNull();
    expect(JSON.parse(json).columns[1].name).toBe("東京\x1b[2J\u009b");
  });

  test("the extension chooses the format, and with steps JSON is of their output", () => {
    const { run, read } = workspace({ "in.csv": FLIGHTS });
    expect(run("profile -i in.csv -o out.json simple-imputer --columns delay").stdout).toBe("");
    const { rows, columns, head } = JSON.parse(read("out.json"));
    expect([rows, columns[2].missing, head[2].delay]).toEqual([5, 0, 3]);
    expect(run("profile -i in.csv -o out.html one-hot-encoder").status).toBe(0);
    expect(read("out.html")).toMatch(/^<!doctype html>.*<h1>in\.csv<\/h1>.*city_Oslo.*<svg/s);
  });

  test("it will not write over its input", () => {
    const { run, read } = workspace({ "in.json": '[{"a":1}]' });
    expect(run("profile -i in.json -o in.json").status).toBe(2);
    expect(read("in.json")).toBe('[{"a":1}]');
  });

  test("a path that cannot be written is refused before the input has ended", async () => {
    const live = workspace().start("profile -o absent/report.html");
    expect(await live.exit).toBe(1);
    expect(live.stderr).toContain("cannot write absent/report.html");
  });

  test("it says so when there are no rows, or when a column comes too late", () => {
    const { run } = workspace({ "late.ndjson": lines('{"a":1}', '{"a":2,"b":3}') });
    expect(run("profile", "a,b\n")).toMatchObject({ status: 1, stderr: "fe-stream: there are no rows to profile.\n" });
    expect(run("profile -i late.ndjson --warmup 1").stderr).toMatch(/lacks .*"b"\. Pass --warmup all/);
    expect(run("profile -i late.ndjson --warmup all").stdout).toContain("2 rows, 2 columns");
  });

  test("an interrupted stream is profiled as far as it came", async () => {
    const live = workspace().start("profile --warmup 2 standard-scaler");
    live.child.stdin.write("city\nOslo\nLima\nBern\n");
    // The step's warning shows that the rows have been read.
    await until(() => live.stderr.includes("no number columns"));
    live.child.kill("SIGINT");
    expect(await live.exit).toBe(130);
    expect(live.stdout).toContain("3 rows, 1 column");
  });
});

describe("explain", () => {
  const STEPS =
    'simple-imputer --columns delay then one-hot-encoder --drop-first then standard-scaler --columns delay then rename-columns --mapping {"delay":"wait"}';

  test("shows the steps, what they learnt and where each column comes from", () => {
    const { run } = workspace();
    expect(run(`fit -o model.json ${STEPS}`, FLIGHTS).stderr).toBe("");
    expect(run("explain model.json").stdout).toMatchInlineSnapshot(`
      "4 steps, 3 columns in, 3 out

      1. simple-imputer
        options  --columns delay
        reads    delay
        writes   delay
        learnt
          delay  fill 3

      2. one-hot-encoder
        options  --drop-first
        reads    city
        writes   city_Oslo
        removes  city
        learnt
          city  categories: Lima, Oslo

      3. standard-scaler
        options  --columns delay
        reads    delay
        writes   delay
        learnt
          delay  center 3, scale 1.414

      4. rename-columns
        options  --mapping {"delay":"wait"}
        reads    delay

      output column  type      from   by steps
      day            datetime  day    unchanged
      wait           number    delay  1, 3
      city_Oslo      number    city   2
      "
    `);
    const { steps, outputs } = JSON.parse(run("explain model.json --to json").stdout);
    expect(steps[2].learnt.delay.scale).toBeCloseTo(Math.SQRT2, 12);
    expect(outputs[1]).toEqual({ name: "wait", type: "number", from: ["delay"], steps: [1, 3] });
  });

  test("shows a checkpoint's profile and snapshot, safely and within 80 columns", () => {
    const { run } = workspace({ "in.csv": ODD });
    run("-i in.csv -o out.csv --checkpoint state.json dataset-profile then data-snapshot then count-encoder");
    const { stdout } = run("explain state.json");
    expect(stdout).toMatch(/histogram or commonest.*data-snapshot.*mapping/s);
    expect([tooWide(stdout), controls(stdout)]).toEqual([[], null]);
  });

  test("refuses what is no model, in one line", () => {
    const { status, stderr } = workspace({ "pipeline.json": '{"steps":[]}' }).run("explain pipeline.json");
    expect(status).not.toBe(0);
    expect(stderr).toMatch(/^fe-stream: pipeline\.json: .*\n$/);
  });
});
