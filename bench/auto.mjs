// Does what `fe-stream auto` finds hold on rows that it never saw? Usage: node bench/auto.mjs [DATA SET...]

import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { Pipeline } from "../dist/src/index.js";
import { namedEstimator } from "../dist/src/models/validation/estimators.js";
import { defaultScoring, score } from "../dist/src/models/validation/metrics.js";
import { FE_STREAM, hardware, here, measure, tableHead, tableRow } from "./measure.mjs";
import { labelsOf, splitOf, tableNamed } from "./tables.mjs";

const PLAIN = ["SimpleImputer", "OneHotEncoder", "StandardScaler"].map((transformer) => ({ transformer }));

/** Fits the pipeline and the default estimator on `train`, and scores them on `test`. */
function heldOut(spec, train, test, labels) {
  const pipeline = Pipeline.fromSpec(spec);
  const [fitted, unseen] = [pipeline.fitTransform(train), pipeline.transform(test)];
  const names = pipeline
    .featureNames()
    .filter((name) => name !== spec.target && fitted.every((row) => typeof row[name] === "number"));
  const columns = (rows) => names.map((name) => Float64Array.from(rows, (row) => row[name]));
  const model = namedEstimator("auto").fit({ columns: columns(fitted), ...labels(train) });
  return score(defaultScoring(labels(test).classes), labels(test), model.predict(columns(unseen), test.length));
}

/** The budget is lifted, so that the time is that of the whole search and the result is the same on any machine. */
function search(name, target, rows) {
  const [input, output] = [here(`data/auto-${name}.json`), here(`data/auto-${name}-pipeline.json`)];
  writeFileSync(input, JSON.stringify(rows));
  const flags = ["--target", target, "-i", input, "-o", output, "--time-budget", "1h", "--quiet"];
  const time = measure([...FE_STREAM, "auto", ...flags]);
  return { ...time, spec: JSON.parse(readFileSync(output, "utf8")) };
}

mkdirSync(here("data"), { recursive: true });
console.log(`${hardware}\n`);
tableHead("data set", "rows", "score", "plain", "auto", "steps", "CPU seconds", "wall seconds");
for (const name of process.argv.length > 2 ? process.argv.slice(2) : ["cars", "weather", "movies", "birdstrikes"]) {
  const table = tableNamed(name);
  const { rows, target, classes } = table;
  const { train, test } = splitOf(rows, 1);
  const labels = (part) => labelsOf(table, part);
  const { spec, cpu, wall } = search(name, target, train);
  const scores = [{ target, steps: PLAIN }, spec].map((pipeline) => heldOut(pipeline, train, test, labels).toFixed(3));
  tableRow(
    name,
    rows.length,
    defaultScoring(classes.length),
    ...scores,
    spec.steps.length,
    cpu.toFixed(0),
    wall.toFixed(0),
  );
}
