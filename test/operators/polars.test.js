import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { column, parseLines, TextRun } from "../support/run.js";

const [windows, aggregates] = ["windows", "aggregates"].map((name) =>
  JSON.parse(readFileSync(new URL(`polars-${name}.json`, import.meta.url), "utf8")),
);
const near = (value) => (typeof value === "number" ? expect.closeTo(value, 5) : value);

function run(transformer, params, csv) {
  const spec = { key: "origin", time: "date", steps: [{ transformer, params }] };
  return parseLines(TextRun.of(spec, { to: "ndjson" }).over(`${csv.join("\n")}\n`));
}

test.each(windows.cases)("on the flights, rolling $params.measures is what Polars gives", ({ params, values }) => {
  expect(column(run("Rolling", params, windows.csv), "m")).toEqual(values.map(near));
});

test.each(aggregates.cases)("on the flights, aggregate $params is what Polars gives", ({ params, rows }) => {
  const measures = ["n = rows()", "mean = mean(delay)", "max = max(delay)"];
  expect(run("Aggregate", { ...params, measures }, aggregates.csv).map(Object.values)).toEqual(
    rows.map((row) => row.map(near)),
  );
});
