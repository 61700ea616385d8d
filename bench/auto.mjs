// Does what `fe-stream auto` finds hold on rows that it never saw? Usage: node bench/auto.mjs [DATA SET...]

import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { Pipeline } from "../dist/src/index.js";
import { namedEstimator } from "../dist/src/models/validation/estimators.js";
import { defaultScoring, score } from "../dist/src/models/validation/metrics.js";
import { Random } from "../dist/src/stats/sampling/random.js";
import { FE_STREAM, hardware, here, measure, tableHead, tableRow } from "./measure.mjs";

const PLAIN = ["SimpleImputer", "OneHotEncoder", "StandardScaler"].map((transformer) => ({ transformer }));

function load(file) {
  const text = readFileSync(here(`node_modules/vega-datasets/data/${file}`), "utf8");
  return file.endsWith(".json") ? JSON.parse(text) : parse(text, { columns: true });
}

/** The costs follow from the damage, so they are left out. */
function strike({ "Effect Amount of damage": damage, ...row }) {
  return {
    ...Object.fromEntries(Object.entries(row).filter(([name]) => !name.startsWith("Cost"))),
    damaged: damage !== "None",
  };
}

const DATA_SETS = {
  cars: { target: "Miles_per_Gallon", rows: () => load("cars.json") },
  birdstrikes: { target: "damaged", rows: () => load("birdstrikes.csv").map(strike) },
  weather: { target: "weather", rows: () => load("weather.csv") },
  movies: { target: "IMDB Rating", rows: () => load("movies.json") },
};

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
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(DATA_SETS)) {
  const { target, rows } = DATA_SETS[name];
  const all = new Random(1).shuffle(rows().filter((row) => row[target] !== null));
  const cut = Math.round(0.75 * all.length);
  const [train, test] = [all.slice(0, cut), all.slice(cut)];
  const classes = typeof all[0][target] === "number" ? [] : [...new Set(all.map((row) => row[target]))].sort();
  const label = (row) => (classes.length === 0 ? row[target] : classes.indexOf(row[target]));
  const labels = (part) => ({ target: Float64Array.from(part, label), classes: classes.length });
  const { spec, cpu, wall } = search(name, target, train);
  const scores = [{ target, steps: PLAIN }, spec].map((pipeline) => heldOut(pipeline, train, test, labels).toFixed(3));
  tableRow(
    name,
    all.length,
    defaultScoring(classes.length),
    ...scores,
    spec.steps.length,
    cpu.toFixed(0),
    wall.toFixed(0),
  );
}
