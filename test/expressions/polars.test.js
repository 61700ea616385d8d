import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { column, parseLines, TextRun } from "../support/run.js";

const { csv, cases } = JSON.parse(readFileSync(new URL("polars.json", import.meta.url), "utf8"));

test.each(cases)("on the flights, $ours is what Polars gives", ({ ours, values }) => {
  const steps = [{ transformer: "Derive", params: { expressions: { result: ours } } }];
  const output = TextRun.of({ steps }, { to: "ndjson" }).over(`${csv.join("\n")}\n`);
  expect(column(parseLines(output), "result")).toEqual(values);
});
