// The imputers that fit models beside scikit-learn's, and an online scaler beside River's, each on one thread.
// Ours is the whole process, from CSV to CSV; the peer's is its work alone, on rows that are in memory.
// npm run build && PEER_PYTHON=python node bench/learners.mjs [WORD]      (a Python with scikit-learn and river)
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Random } from "../dist/src/stats/sampling/random.js";
import { compare, FE_STREAM, hardware, here, measure, tableHead, tableRow } from "./measure.mjs";

const ROUNDS = Number(process.env.ROUNDS ?? 3);
const ONE_THREAD = { OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1", MKL_NUM_THREADS: "1" };
const FACTORS = 4;

const ITERATIVE = { peer: "iterative", steps: "--warmup all iterative-imputer", rows: 10_000, gaps: 0.1 };
const KNN = { peer: "knn", steps: "--warmup all knn-imputer", rows: 10_000, gaps: 0.1 };
const JOBS = [
  { ...ITERATIVE, width: 10 },
  { ...ITERATIVE, width: 60 },
  { ...KNN, width: 10 },
  { ...KNN, width: 60 },
  { peer: "scaler", steps: "standard-scaler", rows: 200_000, gaps: 0, width: 10 },
].map((job) => ({ ...job, title: `\`${job.steps.split(" ").at(-1)}\`, ${job.rows} rows of ${job.width}` }));

/** Columns that share a few factors, and have as much noise of their own. */
function table({ rows, width, gaps }) {
  const random = new Random(1);
  const normals = () => Array.from({ length: FACTORS }, () => random.normal());
  const loadings = Array.from({ length: width }, normals);
  const lines = Array.from({ length: rows }, () => {
    const factors = normals();
    const values = loadings.map((weights) => weights.reduce((x, w, i) => x + w * factors[i], 2 * random.normal()));
    return values.map((x) => (random.next() < gaps ? "" : x.toFixed(6))).join();
  });
  return `${loadings.map((_, j) => `x${j}`)}\n${lines.join("\n")}\n`;
}

function greatestDifference(csv, doubles) {
  const ours = readFileSync(csv, "utf8").trim().split("\n").slice(1).join().split(",");
  const theirs = readFileSync(doubles);
  return ours.reduce((most, cell, i) => Math.max(most, Math.abs(Number(cell) - theirs.readDoubleLE(8 * i))), 0);
}

function compareWith(python, word = "") {
  const folder = mkdtempSync(join(tmpdir(), "fe-stream-bench-"));
  const [input, output, doubles] = ["in.csv", "out.csv", "peer.bin"].map((name) => join(folder, name));
  try {
    console.log(hardware);
    tableHead("job", "against", "fe-stream", "the other", "ratio", "greatest difference");
    for (const job of JOBS.filter(({ title }) => title.includes(word))) {
      writeFileSync(input, table(job));
      const { ours, theirs, ratio } = compare(
        () => measure([...FE_STREAM, "-i", input, "-o", output, ...job.steps.split(" ")]).cpu,
        () => measure([python, here("learners.py"), job.peer, input, doubles], { env: ONE_THREAD }).cpu,
        ROUNDS,
      );
      const isRiver = job.peer === "scaler";
      const difference = isRiver ? "" : greatestDifference(output, doubles).toPrecision(1);
      const times = [ours, theirs].map((seconds) => `${seconds.toFixed(2)} s`);
      tableRow(job.title, isRiver ? "River" : "scikit-learn", ...times, ratio.toFixed(2), difference);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

if (process.env.PEER_PYTHON) compareWith(process.env.PEER_PYTHON, process.argv[2]);
else console.log("Skipped: set PEER_PYTHON to a Python that has scikit-learn and river.");
