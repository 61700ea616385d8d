// The estimator gradient_boosting against LightGBM, on the numeric columns of real tables: held-out score and CPU time.
// npm run build && LIGHTGBM_PYTHON=python node bench/boosting.mjs      (a Python with lightgbm, pandas and scikit-learn)

import { namedEstimator } from "../dist/src/models/validation/estimators.js";
import { defaultScoring, score } from "../dist/src/models/validation/metrics.js";
import { cpuSeconds, hardware, median, tableHead, tableRow } from "./measure.mjs";
import { labelsOf, lightGbm, splitOf, tableNamed } from "./tables.mjs";

const SEEDS = [1, 2, 3, 4, 5];

function ours(table, names, { train, test }) {
  const columns = (rows) => names.map((name) => Float64Array.from(rows, (row) => row[name] ?? Number.NaN));
  const data = { columns: columns(train), ...labelsOf(table, train) };
  let model;
  const seconds = cpuSeconds(() => {
    model = namedEstimator("gradient_boosting").fit(data);
  });
  const predictions = model.predict(columns(test), test.length);
  return { score: score(defaultScoring(data.classes), labelsOf(table, test), predictions), seconds };
}

const meanScore = (results) => (results.reduce((total, { score }) => total + score, 0) / results.length).toFixed(3);

console.log(`${hardware}\n`);
tableHead("data set", "score", "ours", "LightGBM", "CPU time of a fit, ours to theirs");
for (const name of ["movies", "birdstrikes", "weather", "cars", "breast_cancer", "diabetes"]) {
  const table = tableNamed(name);
  const { target, classes } = table;
  const isNumeric = (column) => table.rows.every((row) => row[column] === null || typeof row[column] === "number");
  const names = Object.keys(table.rows[0]).filter((column) => column !== target && isNumeric(column));
  const rows = table.rows.map((row) => Object.fromEntries([...names, target].map((column) => [column, row[column]])));
  const splits = SEEDS.map((seed) => splitOf(rows, seed));
  const own = splits.map((split) => ours(table, names, split));
  const theirs = lightGbm(splits.map((split) => ({ ...split, target, classes })));
  const ratio = median(own.map(({ seconds }, i) => seconds / theirs[i].seconds));
  tableRow(name, defaultScoring(classes.length), meanScore(own), meanScore(theirs), ratio.toFixed(1));
}
