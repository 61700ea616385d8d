import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { csv, lines, until, workspace } from "../support/command.js";
import { listOf } from "../support/numbers.js";
import { bytesOf, convert, objectsOf } from "./support.js";

const TEXT = csv("x,kind", 3000, (i) => `${i % 17},${"abc"[i % 3]}`);
const PARQUET = await convert(TEXT, "parquet");

test("fit reads Parquet from a pipe, in several passes, and apply gives what it gives for CSV", () => {
  const { run, read } = workspace({ "in.csv": TEXT, "in.parquet": PARQUET });
  expect(run("fit -o model.json standard-scaler then one-hot-encoder", PARQUET)).toMatchObject({
    status: 0,
    stderr: "",
  });
  run("apply model.json -i in.parquet -o out.csv");
  expect(read("out.csv")).toBe(run("apply model.json -i in.csv").stdout);
});

test("a folder is one input, in the order of its numbers, with a column for each key", async () => {
  const { run, write, path } = workspace();
  const parts = {
    "data/hour=10/city=S%C3%A3o Paulo/part-0.parquet": [{ x: 3 }],
    "data/hour=9/city=__HIVE_DEFAULT_PARTITION__/part-10.parquet": [{ x: 2 }],
    "data/hour=9/city=__HIVE_DEFAULT_PARTITION__/part-2": [{ x: 1 }],
    "data/_temporary/part-0.parquet": [{ x: 0 }],
  };
  for (const [name, rows] of Object.entries(parts)) {
    mkdirSync(dirname(path(name)), { recursive: true });
    write(name, await bytesOf(rows, "parquet"));
  }
  write("data/notes.txt", "hello");
  expect(run("-i data --to csv").stdout).toBe(lines("x,hour,city", "1,9,", "2,9,", "3,10,São Paulo"));
});

test("a run that fails leaves the old output, and no other file", () => {
  const { run, read, cwd } = workspace({ "in.csv": `${TEXT}oops,a\n`, "out.parquet": "old" });
  expect(run("-i in.csv -o out.parquet")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('cannot hold "oops"'),
  });
  expect([read("out.parquet"), readdirSync(cwd)]).toEqual(["old", ["in.csv", "out.parquet"]]);
});

test("a label that does not fit its own file is a bad row in both", async () => {
  const { run, path } = workspace({ "in.csv": `${TEXT}oops,a\n` });
  expect(run("-i in.csv -o x.arrow --target x --target-out y.parquet --on-error skip").status).toBe(0);
  for (const name of ["x.arrow", "y.parquet"]) expect(await objectsOf(readFileSync(path(name)))).toHaveLength(3000);
});

test("a live run has no output under its name until it is stopped, and then all its rows", async () => {
  const { start, path, cwd, read } = workspace();
  const { child, exit } = start("--from ndjson --warmup 1 -o out.parquet --rejects bad.ndjson");
  child.stdin.write(lines('{"x":1}', '{"x":"a"}'));
  await until(() => readdirSync(cwd).includes("bad.ndjson") && read("bad.ndjson") !== "");
  expect(readdirSync(cwd)).not.toContain("out.parquet");
  child.kill("SIGTERM");
  await exit;
  expect(await objectsOf(readFileSync(path("out.parquet")))).toEqual([{ x: 1 }]);
});

test("a checkpoint goes on within a Parquet input", async () => {
  const rows = listOf(70_000, (x) => `${x === 69_000 ? "oops" : x}`);
  const { run, read } = workspace({
    "in.parquet": await convert(lines("x", rows), "parquet", { types: { x: "text" } }),
  });
  const args = "-i in.parquet -o out.csv --types x=number --checkpoint state.json --checkpoint-every 1 lag";
  expect(run(args).stderr).toContain("row 69001");
  expect(JSON.parse(read("state.json")).position.inputs[0].records).toBeGreaterThan(0);
  expect(run(args).stderr).toContain("row 69001");
  expect(read("out.csv")).toBe(csv("x,x_lag_1", 69_000, (x) => `${x},${x === 0 ? "" : x - 1}`));
});

test.each([
  ["-i in.parquet -o out.parquet --checkpoint state.json", 2, "cannot be appended to"],
  ["-i in.parquet -o out.orc", 2, "cannot write out.orc as rows"],
  ["-i in.parquet --follow", 2, "--follow is for text"],
  ["-i empty.parquet", 1, "the Parquet file empty.parquet is cut short"],
])("%s is refused in one line", (args, status, message) => {
  const { run, cwd } = workspace({ "in.parquet": PARQUET, "empty.parquet": "" });
  const result = run(args);
  expect(result).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(message) });
  expect([result.stderr.trim().split("\n").length, readdirSync(cwd).length]).toEqual([1, 2]);
});
