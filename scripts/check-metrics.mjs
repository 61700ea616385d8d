// Prometheus's own promtool must accept what a running command serves and the example's alerts, and the manual must
// list those metrics. Usage: node scripts/check-metrics.mjs PROMTOOL
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const [promtool = "promtool"] = process.argv.slice(2);
const inRepository = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const check = (args, input) =>
  execFileSync(promtool, ["check", ...args], { input, stdio: ["pipe", "ignore", "inherit"] });
const namesIn = (text) => new Set(text.match(/\b(fe_stream|process)_\w+/g));

const cwd = mkdtempSync(join(tmpdir(), "fe-stream-metrics-"));
const args = "--metrics 0 --checkpoint state.json --warmup 2 --key k --time t rolling --window 1m".split(" ");
const command = spawn(process.execPath, [inRepository("dist/cli/fe-stream.cjs"), ...args], { cwd, timeout: 60_000 });
const closed = once(command, "close");
let running;
try {
  const [url] = /http:\S+/.exec(await once(command.stderr, "data"));
  const scrape = async () => (await fetch(url)).text();
  check(["metrics"], await scrape());
  command.stdin.write("k,t,x\na,2025-03-01T09:00:00Z,1\nb,2025-03-01T09:00:01Z,2\n");
  await once(command.stdout, "data");
  running = await scrape();
  assert.match(running, /^fe_stream_step_keys\{.*\} 2$/m);
  check(["metrics"], running);
} finally {
  command.stdin.end();
  await closed;
  rmSync(cwd, { recursive: true });
}

const manual = namesIn(readFileSync(inRepository("docs/service.md"), "utf8"));
assert.deepEqual(manual, new Set([...namesIn(running), "fe_stream_kafka_lag_messages"]));
const alerts = inRepository("examples/routes/alerts.yaml");
check(["rules", alerts]);
for (const name of namesIn(readFileSync(alerts, "utf8"))) assert.ok(manual.has(name), `there is no ${name}`);
console.log("promtool accepts the metrics and the alerts.");
