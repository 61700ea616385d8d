// The vectorizers against scikit-learn's, in CPU time: from CSV to libsvm, and from rows in memory to vectors in memory.
// npm run build && SKLEARN_PYTHON=python node bench/vectors.mjs [ROUNDS] [WORD]      (a Python with scikit-learn and pandas)
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Pipeline } from "../dist/node/index.js";
import { Random } from "../dist/src/stats/sampling/random.js";
import { cpuSeconds, FE_STREAM, hardware, here, measure, median, tableHead, tableRow } from "./measure.mjs";

const [rounds = 3, only = ""] = process.argv.slice(2);
const random = new Random(1);

/** Generated: 50,000 words that follow Zipf's law, one in twenty of them outside ASCII. */
const WORDS = Array.from({ length: 50_000 }, (_, rank) => {
  const letters = rank % 20 === 19 ? "абвгдеéü" : "etaoinshrdlucmfwT";
  return Array.from({ length: 2 + random.int(8) }, () => letters[random.int(letters.length)]).join("");
});
const word = () => WORDS[Math.floor(WORDS.length ** random.next()) - 1];
const texts = (count) =>
  Array.from({ length: count }, () => ({ text: `${Array.from({ length: 10 + random.int(41) }, word).join(" ")}.` }));
const records = (count) =>
  Array.from({ length: count }, () => ({
    a: `a${word()}`,
    b: `b${word()}`,
    c: `c${random.int(50)}`,
    d: `d${random.int(5)}`,
    x: random.int(1000) / 8,
  }));

const JOBS = [
  ["words", () => texts(100_000), "HashingVectorizer", {}],
  ["words and pairs", () => texts(50_000), "HashingVectorizer", { ngrams: [1, 2] }],
  ["3 characters", () => texts(20_000), "HashingVectorizer", { analyzer: "char", ngrams: [3, 3] }],
  ["tf-idf, fitted", () => texts(100_000), "TfIdf", {}],
  ["tf-idf, online", () => texts(100_000), "TfIdf", {}],
  ["categories", () => records(500_000), "FeatureHasher", {}],
];

/** A slice at a time, as a stream would, so that the time is not that of holding every vector as an object. */
function inMemory(step, rows, isFitted) {
  const pipeline = new Pipeline([step]);
  return cpuSeconds(() => {
    if (isFitted) return pipeline.fitTransform(rows);
    if (step.transformer === "TfIdf") for (const row of rows) pipeline.process(row);
    else for (let at = 0; at < rows.length; at += 1000) pipeline.transform(rows.slice(at, at + 1000));
  });
}

function compareWith(python, folder) {
  const [input, output, file] = ["in.csv", "out.svm", "pipeline.json"].map((name) => join(folder, name));
  console.log(hardware);
  tableHead("job", "rows", "CSV to libsvm, s", "times scikit-learn's speed", "in memory, s", "times its speed");
  for (const [name, generate, transformer, params] of JOBS.filter(([job]) => job.includes(only))) {
    const rows = generate();
    const isFitted = name.endsWith("fitted");
    const step = { transformer, params };
    writeFileSync(input, `${[Object.keys(rows[0]), ...rows.map(Object.values)].join("\n")}\n`);
    writeFileSync(file, JSON.stringify({ ...(isFitted && { warmup: "all" }), steps: [step] }));
    const runs = Array.from({ length: Number(rounds) }, () => {
      const ours = [measure([...FE_STREAM, "-p", file, "-i", input, "-o", output]).cpu, inMemory(step, rows, isFitted)];
      const theirs = measure([python, here("vectors.py"), name, input, output]);
      return [ours[0], theirs.cpu / ours[0], ours[1], theirs.inMemory / ours[1]];
    });
    tableRow(name, rows.length, ...runs[0].map((_, at) => median(runs.map((run) => run[at])).toFixed(at % 2 ? 1 : 2)));
  }
}

if (process.env.SKLEARN_PYTHON) {
  const folder = mkdtempSync(join(tmpdir(), "fe-stream-bench-"));
  try {
    compareWith(process.env.SKLEARN_PYTHON, folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
} else console.log("Skipped: set SKLEARN_PYTHON to a Python that has scikit-learn and pandas.");
