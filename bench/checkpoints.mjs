// What a checkpoint costs: with a million keys, and to resume at the end of a file of 1 GB. It needs 3 GB of disk.
// npm run build && node bench/checkpoints.mjs [keys|resume]
import { appendFileSync, mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { FE_STREAM, hardware, measure, median, tableHead, tableRow, withMemory } from "./measure.mjs";

const ROUNDS = Number(process.env.ROUNDS ?? 3);
const KEYS = 1_000_000;

const folder = mkdtempSync(join(tmpdir(), "checkpoints-"));
const [input, output, state] = ["in.csv", "out.csv", "state.json"].map((name) => join(folder, name));
const plain = [...withMemory(FE_STREAM), "-i", input, "-o", output];
const saving = [...plain, "--checkpoint", state];
const forget = () => rmSync(state, { force: true });

function report(job, command, prepare = () => {}) {
  const runs = Array.from({ length: ROUNDS }, () => {
    prepare();
    return measure(command);
  });
  const [cpu, megabytes] = ["cpu", "megabytes"].map((figure) => median(runs.map((run) => run[figure])));
  const size = command.includes(state) ? (statSync(state).size / 1e6).toFixed(1) : "";
  tableRow(job, cpu.toFixed(2), Math.round(megabytes), size);
}

function writeInput(blocks, block) {
  writeFileSync(input, "t,user,amount\n");
  for (let i = 0; i < blocks; i++) appendFileSync(input, block(i));
}

const rowsFrom = (first, count) =>
  Array.from({ length: count }, (_, i) => first + i)
    .map((row) => `${1_700_000_000 + (row >> 1)},user${(row * 7919) % KEYS},${(row % 9973) / 100}\n`)
    .join("");

function manyKeys() {
  writeInput(20, (block) => rowsFrom(block * 100_000, 100_000));
  for (const step of ["rolling --window 1h,24h,30d --functions rows,sum", "lag --columns amount"]) {
    const steps = `--time t --key user --max-keys ${KEYS} ${step}`.split(" ");
    report(`\`${step}\``, [...plain, ...steps]);
    report("with a checkpoint", [...saving, ...steps], forget);
    report("loaded, and saved again", [...saving, ...steps]);
  }
}

function longFile() {
  const block = rowsFrom(0, 100_000);
  writeInput(Math.ceil(1e9 / block.length), () => block);
  forget();
  measure(saving);
  report("resuming after 1 GB read and 1 GB written", saving, () => appendFileSync(input, rowsFrom(0, 10)));
}

try {
  console.log(hardware);
  tableHead("job", "CPU seconds", "MB of memory", "MB of checkpoint");
  if (process.argv[2] !== "resume") manyKeys();
  if (process.argv[2] !== "keys") longFile();
} finally {
  rmSync(folder, { recursive: true });
}
