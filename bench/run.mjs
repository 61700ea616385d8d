// fe-stream beside its peers: node bench/run.mjs [WORD...] runs the jobs whose titles hold one of the words.

import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { input } from "./data.mjs";
import { compare, FE_STREAM, hardware, here, measure, tableHead, tableRow, withMemory } from "./measure.mjs";
import { SCALES } from "./scales.mjs";

const words = process.argv.slice(2);
const rounds = Number(process.env.ROUNDS ?? 7);
const node = process.execPath;
const [csv, ndjson, decimals, fivefold, tenth, thirty] = [
  await input("flights.csv"),
  await input("flights.ndjson"),
  await input("decimals.csv"),
  await input("fivefold.csv"),
  await input("tenth.csv"),
  await input("thirty.csv"),
];
const output = here("data/output");

const SCALE = "--freeze standard-scaler --columns delay,distance";
const ONLINE =
  "simple-imputer --strategy median then winsorizer then standard-scaler then equal-frequency-binning then count-encoder";
const FROZEN = `--freeze ${ONLINE}`;

/** Each job writes a new file, so that none pays for freeing the last one's. */
const fresh = (command, options) => {
  rmSync(output, { force: true });
  return measure(command, options);
};
const command = (file, steps) => [...FE_STREAM, "-i", file, "-o", output, ...steps.split(" ")];
const ours =
  (file, steps, figure = "cpu") =>
  () =>
    fresh(command(file, steps))[figure];
const threads = (file, steps) => [ours(file, `--threads 2 ${steps}`, "wall"), ours(file, steps, "wall")];
const memory = (file, steps) => () => fresh(withMemory(command(file, steps))).megabytes;
const streams = (way) => [node, here("streams.mjs"), way, csv, output];
const peer = (name, file) => () => fresh([node, here("peer.mjs"), name, file, output]).cpu;

const formula = SCALES.map(([column, { mean, std }]) => `$${column} = ($${column} - ${mean}) / ${std}`).join(";");
const hasMiller = spawnSync("mlr", ["--version"]).status === 0;
const miller = (format, file) =>
  hasMiller && (() => fresh(["mlr", format, "put", formula, file], { env: { GOMAXPROCS: "1" }, to: output }).cpu);

/** The scale job's memory on some copies of the flights, one after another in a pipe. */
const piped = (copies) => () => {
  const script = `(head -n 1 "$0"; for _ in $(seq ${copies}); do tail -n +2 "$0"; done) | "$@"`;
  const job = withMemory([...FE_STREAM, "-o", "/dev/null", ...SCALE.split(" ")]);
  return measure(["bash", "-c", script, csv, ...job]).megabytes;
};

/** Shows how much this machine's second core is worth, which no sharing among threads can beat. */
const twice = (joiner) => () => {
  const job = [...FE_STREAM, "-i", csv, "-o", "/dev/null", ...SCALE.split(" ")];
  return measure(["bash", "-c", `"$@" ${joiner} "$@"; wait`, "bash", ...job]).wall;
};

/** Title, peer, unit, the two measurements, and fewer rounds for the slow ones. */
const JOBS = [
  ["scale, CSV", "DuckDB", "s", ours(csv, SCALE), peer("duckdb", csv)],
  ["scale, distinct decimals", "DuckDB", "s", ours(decimals, SCALE), peer("duckdb", decimals)],
  ["five steps online", "DuckDB's scale job", "s", ours(csv, ONLINE), peer("duckdb", csv)],
  ["scale, CSV", "Miller", "s", ours(csv, SCALE), miller("--csv", csv), 3],
  ["scale, CSV", "csv-parse loop", "s", ours(csv, SCALE), peer("csv-parse", csv), 3],
  [
    "scale, transformBytes, chunks of 512 KiB",
    "the command",
    "s",
    () => fresh([...streams("bytes"), "524288"]).cpu,
    ours(csv, SCALE),
  ],
  ["scale, transformBytes", "the command", "s", () => fresh(streams("bytes")).cpu, ours(csv, SCALE)],
  [
    "peak memory, transformBytes",
    "the command",
    "MB",
    () => fresh(withMemory(streams("bytes"))).megabytes,
    memory(csv, SCALE),
    1,
  ],
  [
    "scale, a chain of object streams",
    "csv-parse loop",
    "s",
    () => fresh(streams("objects")).cpu,
    peer("csv-parse", csv),
    3,
  ],
  ["scale, NDJSON", "Miller", "s", ours(ndjson, SCALE), miller("--jsonl", ndjson), 3],
  ["scale, NDJSON", "JSON.parse loop", "s", ours(ndjson, SCALE), peer("json-loop", ndjson), 3],
  ["scale, two threads, a tenth of the rows (wall time)", "one thread", "s", ...threads(tenth, SCALE)],
  ["scale, two threads (wall time)", "one thread", "s", ...threads(csv, SCALE)],
  ["five steps frozen, two threads (wall time)", "one thread", "s", ...threads(csv, FROZEN)],
  ["five steps frozen, two threads, 15 million rows (wall time)", "one thread", "s", ...threads(fivefold, FROZEN), 3],
  ["scale, two runs side by side (wall time)", "one after the other", "s", twice("&"), twice(";")],
  ["30 rows (wall time)", "node -e 0", "s", ours(thirty, SCALE, "wall"), () => measure([node, "-e", "0"]).wall, 4, 21],
  ["peak memory, online", "a tenth of the rows", "MB", memory(csv, ONLINE), memory(tenth, ONLINE), 3],
  ["peak memory, scale, 30 million rows piped", "3 million", "MB", piped(10), piped(1), 1],
];

function print(title, against, unit, { ours: a, theirs: b, ratio }) {
  tableRow(
    title,
    against,
    `${Number(a.toPrecision(3))} ${unit}`,
    `${Number(b.toPrecision(3))} ${unit}`,
    ratio.toFixed(2),
  );
}

const wanted = (title) => words.length === 0 || words.some((word) => title.includes(word));

console.log(`${hardware}\n`);
tableHead("job", "against", "fe-stream", "the other", "ratio");
for (const [title, against, unit, first, second, ownRounds] of JOBS) {
  if (!wanted(`${title} ${against}`)) continue;
  if (second) print(title, against, unit, compare(first, second, ownRounds ?? rounds));
  else tableRow(title, `${against} is not installed`, "", "", "");
}
if (wanted("transformOne"))
  print(
    "transformOne, five steps",
    "JSON.parse and stringify",
    "µs",
    measure([node, here("transform-one.mjs"), ndjson]),
  );
rmSync(output, { force: true });
