// Loading a lookup table of a million rows and five columns: the whole command's CPU time and memory, on one input row.
// npm run build && [PANDAS_PYTHON=python] node bench/lookup.mjs [ROUNDS]
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { FE_STREAM, hardware, measure, median, tableHead, tableRow, withMemory } from "./measure.mjs";

const ROWS = 1_000_000;
const PIECE = 10_000;
const rounds = Number(process.argv[2] ?? 3);
const scrambled = (i) => (i * 7919) % ROWS;

const TABLES = {
  "a row for each key": { key: scrambled, flags: [] },
  "five versions of each key, unsorted": { key: (i) => i % (ROWS / 5), flags: ["--as-of", "since"] },
};

function writeTable(path, key) {
  writeFileSync(path, "user,since,country,limit,email\n");
  const line = (i) => {
    const since = new Date(Date.UTC(2023, 0, 1) + 1000 * scrambled(i)).toISOString();
    return `u${key(i)},${since},C${i % 200},${(i % 9973) / 4},person${i}@example.com\n`;
  };
  for (let from = 0; from < ROWS; from += PIECE)
    appendFileSync(path, Array.from({ length: PIECE }, (_, i) => line(from + i)).join(""));
}

const folder = mkdtempSync(join(tmpdir(), "fe-stream-bench-"));
try {
  const [table, input, output] = ["table.csv", "in.csv", "out.csv"].map((name) => join(folder, name));
  const python = process.env.PANDAS_PYTHON;
  const pandas =
    "import sys, pandas; pandas.read_csv(sys.argv[1], parse_dates=['since'], index_col='user').index.is_unique";
  writeFileSync(input, "user,time\nu7,2024-01-01\n");
  console.log(hardware);
  tableHead("table", "CPU seconds", "MB", ...(python ? ["pandas' CPU seconds"] : []));
  for (const [name, { key, flags }] of Object.entries(TABLES)) {
    writeTable(table, key);
    const command = [...FE_STREAM, "-i", input, "-o", output, "--time", "time", "lookup", table, "--on", "user"];
    const runs = Array.from({ length: rounds }, () => ({
      ...measure(withMemory([...command, ...flags])),
      peer: python && measure([python, "-c", pandas, table]).cpu,
    }));
    const middle = (figure, digits) => median(runs.map((run) => run[figure])).toFixed(digits);
    tableRow(name, middle("cpu", 2), middle("megabytes", 0), ...(python ? [middle("peer", 2)] : []));
  }
} finally {
  rmSync(folder, { recursive: true });
}
