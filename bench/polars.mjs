// fe-stream beside Polars on one thread, whole process against whole process:
//
//   POLARS_PYTHON=path/to/python node bench/polars.mjs [WORD...]
//
// runs the jobs whose titles hold one of the words. To add a job, add a line here and one in polars-jobs.py.

import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { input } from "./data.mjs";
import { compare, FE_STREAM, hardware, here, measure, tableHead, tableRow, withMemory } from "./measure.mjs";

const LATE = 'delay > 15 and origin != "ORD"';
const SCALE = "--freeze standard-scaler --columns delay,distance".split(" ");
const byOrigin = (step) => `--key origin --time date ${step} --columns delay`.split(" ");

/** The job's name in polars-jobs.py, our arguments, the input's name in data.mjs, and the output's extension. */
const JOBS = [
  { job: "scale", args: SCALE },
  { job: "scale", args: SCALE, from: "decimals.csv" },
  { job: "scale", args: SCALE, from: "flights.ndjson", to: "ndjson" },
  { job: "scale", args: SCALE, from: "flights.parquet", to: "parquet" },
  { job: "derive", args: ["derive", "pace = delay / distance", `late = ${LATE}`] },
  { job: "filter", args: ["filter", "--when", LATE] },
  { job: "rolling-rows", args: byOrigin("rolling --window 20 --functions mean,std") },
  { job: "rolling-time", args: byOrigin("rolling --window 1h") },
  { job: "tumble", args: byOrigin("aggregate --every 1h --functions rows,mean,max") },
];

const words = process.argv.slice(2);
const rounds = Number(process.env.ROUNDS ?? 7);
const python = process.env.POLARS_PYTHON ?? "python3";
// Where this is set, Node 20 reads the certificates at every start, which is no part of any job.
delete process.env.NODE_EXTRA_CA_CERTS;

async function run({ job, args, from = "flights.csv", to = "csv" }) {
  const title = `${job}, ${from} to ${to}`;
  if (words.length > 0 && !words.some((word) => title.includes(word))) return;
  const [source, output] = [await input(from), here(`data/output.${to}`)];
  /** Each job writes a new file, so that none pays for freeing the last one's. */
  const measured = (command, options) => {
    const figures = measure(command, options);
    rmSync(output);
    return figures;
  };
  const command = [...FE_STREAM, "-i", source, "-o", output, ...args];
  const peer = [python, here("polars-jobs.py"), job, source, output];
  const { ours, theirs, ratio } = compare(
    () => measured(command).cpu,
    () => measured(peer, { env: { POLARS_MAX_THREADS: "1" } }).cpu,
    rounds,
  );
  const { megabytes } = measured(withMemory(command));
  tableRow(title, `${ours.toFixed(2)} s`, `${theirs.toFixed(2)} s`, ratio.toFixed(2), `${Math.round(megabytes)} MB`);
}

const { status, stdout } = spawnSync(python, ["-c", "import polars; print(polars.__version__)"], { encoding: "utf8" });
if (status === 0) {
  console.log(`${hardware}, Polars ${stdout.trim()}\n`);
  tableHead("job", "fe-stream", "Polars", "ratio", "our peak memory");
  for (const job of JOBS) await run(job);
} else {
  console.log(`Skipped, since ${python} has no Polars. Set POLARS_PYTHON to a Python that has.`);
}
