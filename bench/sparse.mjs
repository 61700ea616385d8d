// JSON rows that each have 5 of many optional fields, with one column scaled. The cost should follow the input's size.
// npm run build && node bench/sparse.mjs
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { FE_STREAM, hardware, measure, median, tableHead, tableRow, withMemory } from "./measure.mjs";

const CASES = [
  [20_000, 200],
  [20_000, 2000],
  [20_000, 20_000],
  [200_000, 2000],
];

function sparseRows(rows, fields) {
  let seed = 1;
  const next = (below) => {
    seed = (seed * 48_271) % 2_147_483_647;
    return seed % below;
  };
  const line = () => {
    const optional = Array.from({ length: 5 }, () => [`f${next(fields)}`, next(1000)]);
    return `${JSON.stringify({ v: next(1000), ...Object.fromEntries(optional) })}\n`;
  };
  return Array.from({ length: rows }, line).join("");
}

const folder = mkdtempSync(join(tmpdir(), "sparse-"));
const [input, output] = ["in", "out"].map((name) => join(folder, `${name}.ndjson`));
try {
  console.log(hardware);
  tableHead("rows", "optional fields", "CPU seconds", "MB");
  for (const [rows, fields] of CASES) {
    writeFileSync(input, sparseRows(rows, fields));
    const job = [...withMemory(FE_STREAM), "-i", input, "-o", output, "standard-scaler", "--columns", "v"];
    const runs = Array.from({ length: 3 }, () => measure(job));
    const [cpu, megabytes] = ["cpu", "megabytes"].map((figure) => median(runs.map((run) => run[figure])));
    tableRow(rows, fields, cpu.toFixed(2), Math.round(megabytes));
  }
} finally {
  rmSync(folder, { recursive: true });
}
