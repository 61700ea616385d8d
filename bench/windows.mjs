// What a larger window costs, and what a million keys take, through the built command.
// Usage: npm run build && node bench/windows.mjs [ratios | keys | million | tiles]

import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Random } from "../dist/src/stats/sampling/random.js";
import { FE_STREAM, hardware, measure, withMemory } from "./measure.mjs";

const ROWS = 1_000_000;
const REPEATS = 3;
const WINDOWS = [100, 10_000];
const FUNCTIONS = { moments: "sum,mean,std", extremes: "min,max", quantiles: "median,p95" };
const KEYS = 1_000_000;
const KEYED_ROWS = [2_000_000, 10_000_000];

const random = new Random(1);

function writeCsv(path, header, rows, line) {
  writeFileSync(path, `${header}\n`);
  for (let start = 0; start < rows; start += 100_000) {
    const lines = Array.from({ length: Math.min(100_000, rows - start) }, (_, i) => `${line(start + i)}\n`);
    appendFileSync(path, lines.join(""));
  }
}

const run = (input, step) =>
  measure(withMemory([...FE_STREAM, "-i", input, "-o", "/dev/null", "--precision", "3", ...step.split(" ")]));

/** The least CPU time of each job. They take turns, so that a busy spell on the machine falls on all alike. */
function leastSeconds(jobs) {
  const rounds = Array.from({ length: REPEATS }, () => jobs.map((job) => run(...job).cpu));
  return jobs.map((_, i) => Math.min(...rounds.map((round) => round[i])));
}

function ratios(folder) {
  const [single, many] = [1, ROWS].map((rows) => {
    const path = join(folder, `${rows}.csv`);
    writeCsv(path, "x", rows, () => (1000 * random.next()).toFixed(3));
    return path;
  });
  const [startUp] = leastSeconds([[single, "rolling --window 1"]]);
  console.log(`\nCPU a row, CSV to CSV, less start-up: ${ROWS} rows, least of ${REPEATS} runs`);
  for (const [kind, functions] of Object.entries(FUNCTIONS)) {
    const jobs = WINDOWS.map((window) => [many, `rolling --window ${window} --functions ${functions}`]);
    const costs = leastSeconds(jobs).map((seconds) => ((seconds - startUp) / ROWS) * 1e9);
    const ratio = costs[1] / costs[0];
    const each = costs.map((cost, i) => `window ${WINDOWS[i]}: ${cost.toFixed(0).padStart(4)} ns`).join("   ");
    console.log(`${`${kind} (${functions})`.padEnd(25)}${each}   ratio ${ratio.toFixed(2)}`);
  }
}

function keys(folder) {
  const path = join(folder, "keys.csv");
  const step = "rolling --columns bytes --by client --time time --window 5m --functions rows,mean,max";
  console.log(`\n${KEYS} keys, the default maxKeys: ${step}`);
  for (const rows of KEYED_ROWS) {
    const line = (row) => `${1.7e12 + row},c${Math.floor(KEYS * random.next())},${Math.floor(5000 * random.next())}`;
    writeCsv(path, "time,client,bytes", rows, line);
    const { cpu, megabytes, messages } = run(path, step);
    console.log(`${rows} rows: peak ${megabytes.toFixed(0)} MiB, ${cpu.toFixed(1)} CPU s\n  ${messages.join(" ")}`);
  }
}

const report = (title, { cpu, megabytes }) =>
  console.log(`${title}: peak ${megabytes.toFixed(0)} MiB, ${cpu.toFixed(1)} CPU s`);

function million(folder) {
  const [input, output, checkpoint] = ["million.csv", "out.csv", "state.json"].map((name) => join(folder, name));
  const line = (row) => `${1.7e12 + 100 * row},user${(row * 7919) % KEYS},${(500 * random.next()).toFixed(2)}`;
  writeCsv(input, "time,user,amount", 2 * KEYS, line);
  const step = `--key user --time time --max-keys ${KEYS} rolling --window 1h,24h,30d --functions rows,sum`;
  const job = (...flags) =>
    measure(withMemory([...FE_STREAM, "-i", input, "-o", output, ...flags, ...step.split(" ")]));
  console.log(`\n${2 * KEYS} rows over ${KEYS} keys: ${step}`);
  report("plain", job());
  rmSync(output);
  report("with a checkpoint", job("--checkpoint", checkpoint));
  report("loading it again", job("--checkpoint", checkpoint));
}

function tiles(folder) {
  const path = join(folder, "tiles.csv");
  writeCsv(path, "time,amount", 10 * ROWS, (row) => `${1.7e12 + 400 * row},${(5000 * random.next()).toFixed(2)}`);
  console.log(`\n${10 * ROWS} rows of one key, over 46 days: rolling --window 30d`);
  for (const options of [
    "1d --functions sum,max",
    "1h --functions sum,max",
    "1m --functions sum,max",
    "1h --functions median",
    "1h --functions distinct",
  ])
    report(`--resolution ${options}`, run(path, `--time time rolling --window 30d --resolution ${options}`));
}

const parts = [ratios, keys, million, tiles].filter(({ name }) => name === (process.argv[2] ?? name));
if (parts.length === 0) throw new Error("usage: node bench/windows.mjs [ratios | keys | million | tiles]");
const folder = mkdtempSync(join(tmpdir(), "fe-stream-bench-"));
try {
  console.log(hardware);
  for (const part of parts) part(folder);
} finally {
  rmSync(folder, { recursive: true });
}
