// Real tables with a label, for the benchmarks of auto and of its estimators, and LightGBM's scores on them.

import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { Random } from "../dist/src/stats/sampling/random.js";
import { here } from "./measure.mjs";

function python(...args) {
  const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
  return JSON.parse(execFileSync(process.env.LIGHTGBM_PYTHON ?? "python3", args, { env, maxBuffer: 2 ** 28 }));
}

function vega(file) {
  const text = readFileSync(here(`node_modules/vega-datasets/data/${file}`), "utf8");
  const cast = (cell) => (cell === "" ? null : Number.isNaN(Number(cell)) ? cell : Number(cell));
  return file.endsWith(".json") ? JSON.parse(text) : parse(text, { columns: true, cast });
}

const scikitLearn = (name) =>
  python(
    "-c",
    `from sklearn import datasets; print(datasets.load_${name}(as_frame=True).frame.to_json(orient="records"))`,
  );

/** The costs follow from the damage, so they are left out. */
function strike({ "Effect Amount of damage": damage, ...row }) {
  return {
    ...Object.fromEntries(Object.entries(row).filter(([name]) => !name.startsWith("Cost"))),
    damaged: damage !== "None",
  };
}

const flight = ({ delay, ...row }) => ({ ...row, late: delay > 15 });
const match = ({ home_score: home, away_score: away, ...row }) => ({ ...row, won: home === null ? null : home > away });
const job = ({ count, perc: _, ...row }) => ({ ...row, workers: Math.log1p(count) });

const TABLES = {
  flights: { target: "late", dates: ["date"], read: () => vega("flights-10k.json").map(flight) },
  movies: { target: "IMDB Rating", dates: ["Release Date"], read: () => vega("movies.json") },
  birdstrikes: { target: "damaged", dates: ["Flight Date"], read: () => vega("birdstrikes.csv").map(strike) },
  weather: { target: "weather", dates: ["date"], read: () => vega("weather.csv") },
  football: { target: "won", dates: ["date"], read: () => vega("football.json").map(match) },
  jobs: { target: "workers", read: () => vega("jobs.json").map(job) },
  cars: { target: "Miles_per_Gallon", dates: ["Year"], read: () => vega("cars.json") },
  breast_cancer: { target: "target", read: () => scikitLearn("breast_cancer") },
  diabetes: { target: "target", read: () => scikitLearn("diabetes") },
};

export const TABLE_NAMES = Object.keys(TABLES);

/** The rows that have a label, and its sorted `classes`: none for a number. */
export function tableNamed(name) {
  const { read, target, dates = [] } = TABLES[name];
  const rows = read().filter((row) => row[target] !== null);
  const labels = [...new Set(rows.map((row) => row[target]))].sort();
  return { rows, target, dates, classes: typeof labels[0] === "number" && labels.length > 2 ? [] : labels };
}

/** A random three quarters of the rows, and the rest. */
export function splitOf(rows, seed) {
  const shuffled = new Random(seed).shuffle([...rows]);
  const cut = Math.round(0.75 * rows.length);
  return { train: shuffled.slice(0, cut), test: shuffled.slice(cut) };
}

/** The labels of some rows, as the estimators take them. */
export function labelsOf({ target, classes }, rows) {
  const label = (row) => (classes.length === 0 ? row[target] : classes.indexOf(row[target]));
  return { target: Float64Array.from(rows, label), classes: classes.length };
}

/** Fits and scores LightGBM on each job; boosting.py says what they hold. */
export function lightGbm(jobs) {
  const path = here("data/lightgbm-jobs.json");
  mkdirSync(here("data"), { recursive: true });
  writeFileSync(path, JSON.stringify(jobs));
  return python(here("boosting.py"), path);
}
