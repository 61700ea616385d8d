// How well LogTemplate groups labelled logs with its default options, and how fast.
// npm run build && node bench/log-templates.mjs FOLDER...
// A folder has a CSV file for each system, gzipped or not, with the columns message and event, or Loghub's Content and EventId.
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import { logTemplate, Pipeline } from "../dist/src/index.js";
import { FE_STREAM, hardware, measure, median, tableHead, tableRow } from "./measure.mjs";

const TIMED_LINES = 1_000_000;

function readLog(path) {
  const bytes = readFileSync(path);
  const rows = parse(path.endsWith(".gz") ? gunzipSync(bytes) : bytes, { columns: true });
  return {
    system: basename(path).split(/[._]/)[0],
    lines: rows.map((row) => row.message ?? row.Content),
    events: rows.map((row) => row.event ?? row.EventId),
  };
}

/** The share of lines whose group has exactly the lines of their true template. */
function groupingAccuracy(events, ids) {
  const pairs = events.map((event, i) => `${ids[i]} ${event}`);
  const [ofEvent, ofId, ofPair] = [events, ids, pairs].map((keys) => {
    const sizes = new Map();
    for (const key of keys) sizes.set(key, (sizes.get(key) ?? 0) + 1);
    return keys.map((key) => sizes.get(key));
  });
  return ofPair.filter((size, i) => size === ofEvent[i] && size === ofId[i]).length / events.length;
}

/** The whole command, from file to file, on the logs one after another and over again. */
function linesPerSecond(lines) {
  const folder = mkdtempSync(join(tmpdir(), "fe-stream-bench-"));
  try {
    const [input, output] = ["in.log", "out.csv"].map((name) => join(folder, name));
    writeFileSync(input, Array.from({ length: TIMED_LINES }, (_, i) => `${lines[i % lines.length]}\n`).join(""));
    const command = [...FE_STREAM, "--from", "lines", "-i", input, "-o", output, "log-template"];
    return TIMED_LINES / median([1, 2, 3].map(() => measure(command).cpu));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const folders = process.argv.slice(2);
if (folders.length === 0) throw new Error("name a folder of labelled logs");
console.log(hardware);
for (const folder of folders) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => /(?<!_templates)\.csv(\.gz)?$/.test(name));
  const logs = names.sort().map((name) => readLog(join(folder, name)));
  if (logs.length === 0) throw new Error(`${folder} has no CSV file`);
  tableHead("system", "true templates", "found", "grouping accuracy");
  const accuracies = logs.map(({ system, lines, events }) => {
    const pipeline = new Pipeline([logTemplate({ columns: "line" })]);
    const rows = [...lines.flatMap((line) => pipeline.process({ line })), ...pipeline.finish()];
    const ids = rows.map((row) => row.line_template_id);
    const accuracy = groupingAccuracy(events, ids);
    tableRow(system, new Set(events).size, new Set(ids).size, accuracy.toFixed(3));
    return accuracy;
  });
  tableRow("mean", "", "", (accuracies.reduce((a, b) => a + b) / logs.length).toFixed(3));
  console.log(`\n${Math.round(linesPerSecond(logs.flatMap(({ lines }) => lines)))} lines a CPU second\n`);
}
