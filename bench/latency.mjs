// How long a live row takes through the command, from its write to a pipe until its result is read from another.
// npm run build && node bench/latency.mjs
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { FE_STREAM, hardware, tableHead, tableRow } from "./measure.mjs";

const KEYS = Number(process.env.KEYS ?? 1_000_000);
const SECONDS = Number(process.env.DURATION ?? 6);
const ROWS_A_SECOND = 1000;
const TIMED = SECONDS * ROWS_A_SECOND;
const WINDOWS = `--time t --key user --max-keys ${KEYS} rolling --window 1h,24h,30d --functions rows,sum`;
const LF = 10;

const rowsFrom = (first, count) =>
  Array.from({ length: count }, (_, i) => first + i)
    .map((row) => `${1_700_000_000 + (row >> 1)},user${(row * 7919) % KEYS},${(row % 9973) / 100}\n`)
    .join("");

/** Sends `backlog` rows at once, and then timed ones on a schedule that a stall does not hold up. In milliseconds. */
async function latencies([program, ...args], backlog) {
  const child = spawn(program, args, { stdio: ["pipe", "pipe", "inherit"] });
  const closed = once(child, "close");
  const [sentAt, waits] = [[], []];
  let answered = -1 - backlog;
  child.stdout.on("data", (chunk) => {
    const now = performance.now();
    for (let at = chunk.indexOf(LF); at >= 0; at = chunk.indexOf(LF, at + 1)) {
      if (answered >= 0) waits.push(now - sentAt[answered]);
      answered++;
    }
  });
  const reach = async (count) => {
    while (answered < count) {
      if (child.exitCode !== null || child.signalCode !== null) throw new Error(`${args.join(" ")} ended early`);
      await sleep(5);
    }
  };
  child.stdin.write("t,user,amount\n");
  child.stdin.write(rowsFrom(0, backlog));
  await reach(0);
  const start = performance.now();
  while (sentAt.length < TIMED) {
    await sleep(1);
    const due = Math.min(TIMED, Math.floor(((performance.now() - start) * ROWS_A_SECOND) / 1000)) - sentAt.length;
    const text = rowsFrom(backlog + sentAt.length, due);
    sentAt.push(...Array(due).fill(performance.now()));
    if (due > 0) child.stdin.write(text);
  }
  await reach(TIMED);
  child.stdin.end();
  await closed;
  return waits.sort((a, b) => a - b);
}

async function report(job, command, backlog, state) {
  const waits = await latencies(command, backlog);
  const figures = [0.5, 0.99, 1].map((level) => waits[Math.ceil(level * waits.length) - 1]);
  const size = state === undefined ? "" : `${Math.round(statSync(state).size / 1e6)} MB`;
  tableRow(job, ...figures.map((ms) => `${ms.toFixed(ms < 10 ? 2 : 0)} ms`), size);
}

const folder = mkdtempSync(join(tmpdir(), "latency-"));
try {
  const state = join(folder, "state.json");
  const windows = [...FE_STREAM, ...WINDOWS.split(" ")];
  console.log(hardware);
  tableHead("job", "p50", "p99", "longest", "checkpoint");
  await report("`cat`, for the pipes alone", ["cat"], 2000);
  await report("`standard-scaler`", [...FE_STREAM, "standard-scaler", "--columns", "amount"], 2000);
  await report(`three windows over ${KEYS} keys`, windows, KEYS);
  // Its one save falls amid the timed rows.
  const saving = ["--checkpoint", state, "--checkpoint-every", String(KEYS + TIMED / 2)];
  await report("the same, with one save", [...FE_STREAM, ...saving, ...WINDOWS.split(" ")], KEYS, state);
} finally {
  rmSync(folder, { recursive: true });
}
