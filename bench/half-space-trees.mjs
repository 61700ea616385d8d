// HalfSpaceTrees against River's on the same streams: ROC AUC, as the mean of some seeds, and rows a CPU second.
// npm run build && RIVER_PYTHON=python node bench/half-space-trees.mjs [SEEDS]      (a Python with river and scikit-learn)
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { halfSpaceTrees, Pipeline } from "../dist/src/index.js";
import { cpuSeconds, FE_STREAM, hardware, here, measure, tableHead, tableRow } from "./measure.mjs";

const WARMUP = 1000;
/** River gives no scores in the first window. */
const UNSCORED = 250;
const TIMED_ROWS = 400_000;
const seeds = Number(process.argv[2] ?? 10);

/** The chance that an odd row scores above an ordinary one. */
function rocAuc(labels, scores) {
  const [odd, ordinary] = [true, false].map((label) => scores.filter((_, i) => i >= UNSCORED && labels[i] === label));
  let wins = 0;
  for (const a of odd) for (const b of ordinary) wins += (1 + Math.sign(a - b)) / 2;
  return wins / odd.length / ordinary.length;
}

function ours({ rows, labels }) {
  const objects = rows.map((row) => Object.fromEntries(row.map((x, i) => [`x${i}`, x])));
  let pipeline;
  let total = 0;
  for (let seed = 0; seed < seeds; seed++) {
    pipeline = new Pipeline([halfSpaceTrees({ seed })], { warmup: Math.min(WARMUP, rows.length) });
    const scores = objects.flatMap((row) => pipeline.process(row)).map((row) => row.outlier_score);
    total += rocAuc(labels, scores);
  }
  const seconds = cpuSeconds(() => {
    for (let i = 0; i < TIMED_ROWS; i++) pipeline.process(objects[i % objects.length]);
  });
  return { auc: total / seeds, objectRate: TIMED_ROWS / seconds };
}

/** The whole command, from CSV to CSV, on the stream over and over. */
function commandRate({ rows }, folder) {
  const [input, output] = ["in.csv", "out.csv"].map((name) => join(folder, name));
  const lines = rows.map((row) => row.map((x) => Number(x.toPrecision(6))).join());
  const body = Array.from({ length: TIMED_ROWS }, (_, i) => lines[i % lines.length]);
  writeFileSync(input, `${rows[0].map((_, i) => `x${i}`)}\n${body.join("\n")}\n`);
  return TIMED_ROWS / measure([...FE_STREAM, "-i", input, "-o", output, "half-space-trees"]).cpu;
}

function compareWith(python) {
  const folder = mkdtempSync(join(tmpdir(), "fe-stream-bench-"));
  try {
    const lines = execFileSync(python, [here("half-space-trees.py"), folder, seeds, WARMUP], { encoding: "utf8" });
    console.log(hardware);
    tableHead(
      "stream",
      "rows",
      "columns",
      "ROC AUC",
      "River's",
      "River's rows/s",
      "the command, times that",
      "`process`",
    );
    for (const line of lines.trim().split("\n")) {
      const river = JSON.parse(line);
      const stream = JSON.parse(readFileSync(river.path, "utf8"));
      const { auc, objectRate } = ours(stream);
      const size = [stream.rows.length, stream.rows[0].length];
      const rates = [river.rate, commandRate(stream, folder) / river.rate, objectRate / river.rate].map(Math.round);
      tableRow(river.name, ...size, auc.toFixed(3), river.auc.toFixed(3), ...rates);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

if (process.env.RIVER_PYTHON) compareWith(process.env.RIVER_PYTHON);
else console.log("Skipped: set RIVER_PYTHON to a Python that has river and scikit-learn.");
