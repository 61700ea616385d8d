import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { brotliDecompressSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { VERSION } from "../../src/core/saved/snapshot.js";
import { Pipeline } from "../../src/index.js";
import { workspace } from "../support/command.js";
import { drive } from "../support/run.js";
import { writeFixtures } from "./write-fixtures.js";

const folderOf = (version) => fileURLToPath(new URL(`../fixtures/format-${version}`, import.meta.url));

/** A refit or a sum in another order may move the last digits. */
const roughly = (rows) =>
  JSON.parse(JSON.stringify(rows), (_, value) => (typeof value === "number" ? expect.closeTo(value, 6) : value));

test("the current format version has its fixtures (npm run fixtures writes those of a new one)", async () => {
  if (process.env.WRITE_FIXTURES && !existsSync(folderOf(VERSION))) await writeFixtures(folderOf(VERSION));
  expect(existsSync(folderOf(VERSION))).toBe(true);
});

describe.each(Array.from({ length: VERSION }, (_, i) => i + 1))("what format version %i saved", (version) => {
  const copy = () => {
    const space = workspace();
    cpSync(folderOf(version), space.cwd, { recursive: true });
    return space;
  };

  test("a pipeline file gives the same rows", () => {
    const { run, read } = copy();
    expect(run("-p pipeline.yaml -i in.csv --precision 6").stdout).toBe(read("run.csv"));
  });

  test("a model gives the same rows", () => {
    const { run, read } = copy();
    expect(run("apply model.json -i in.csv --precision 6").stdout).toBe(read("applied.csv"));
  });

  test("a checkpoint goes on where it stopped", () => {
    const { run, read } = copy();
    const written = read("out.csv");
    expect(run("-p pipeline.yaml -i in.csv -o out.csv --checkpoint checkpoint.json --precision 6").status).toBe(0);
    expect(read("out.csv").startsWith(written)).toBe(true);
    expect(read("out.csv").split("\n").slice(-5)).toEqual(read("run.csv").split("\n").slice(-5));
  });

  test("the state of each operator transforms as it did, and goes on learning", async () => {
    const cases = JSON.parse(brotliDecompressSync(readFileSync(join(folderOf(version), "operators.json.br"))));
    expect(cases.length).toBeGreaterThan(127);
    for (const { title, saved, next, output } of cases) {
      const frozen = drive(Pipeline.fromJSON(saved, { freeze: true }), next);
      expect(JSON.parse(JSON.stringify(frozen)), title).toEqual(roughly(output));
      const online = await Pipeline.fromJSON(saved).ready();
      drive(online, next);
      expect(online.summary().rowsIn, title).toBe(Pipeline.fromJSON(saved).summary().rowsIn + next.length);
    }
  });
});

test("what release 0.1 saved after a value had overflowed, or with no column to work on, goes on as it did", async () => {
  const cases = JSON.parse(brotliDecompressSync(readFileSync(new URL("../fixtures/wild-1.json.br", import.meta.url))));
  expect(cases.length).toBeGreaterThan(40);
  for (const { title, saved, next, output } of cases) {
    const frozen = drive(Pipeline.fromJSON(saved, { freeze: true }), next);
    expect(JSON.parse(JSON.stringify(frozen)), title).toEqual(roughly(output));
    const online = await Pipeline.fromJSON(saved).ready();
    drive(online, next);
    expect(Pipeline.fromJSON(online.toJSON()).summary().rowsIn, title).toBe(online.summary().rowsIn);
  }
});
