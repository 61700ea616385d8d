import { once } from "node:events";
import { appendFileSync, existsSync } from "node:fs";
import { connect, createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { parseAddress } from "../../src/cli/metrics/server.js";
import { csv, lines, until, workspace } from "../support/command.js";
import { metricsUrl, scrapeUntil } from "../support/metrics.js";

const HOUR = 3_600_000;

test("the metrics follow a run from its warm-up on, and no label holds a value from the data", async () => {
  const start = Math.floor(Date.now() / 60_000) * 60_000 - HOUR;
  const row = (second, user, x = 1) => `${new Date(start + 1000 * second).toISOString()},secret-${user},${x}`;
  const live = workspace().start([
    ..."--metrics 0 --warmup 2 --time t --key user --on-error skip".split(" "),
    ...["standard-scaler", "then", "lag", "--columns", "x", "--max-keys", "2"],
    ..."then aggregate --every 1m --columns x --functions sum".split(" "),
  ]);
  const url = await metricsUrl(live);
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/metrics$/);

  live.child.stdin.write(lines("t,user,x", row(0, "a")));
  const warming = await scrapeUntil(url, (metrics) => metrics.rows_in_total === 1);
  expect(warming).toMatchObject({ warming_up: 1, warmup_rows: 1, rows_out_total: 0, drift_alarms_total: 0 });

  live.child.stdin.write(lines(row(1, "b", 2), row(2, "c"), row(3, "a", "oops"), row(61, "a"), row(4, "a")));
  const running = await scrapeUntil(url, (metrics) => metrics.rows_in_total === 6);
  expect(running).toMatchObject({
    rows_out_total: 3,
    rows_added_total: 3,
    rows_absorbed_total: 4,
    rows_rejected_total: 1,
    rows_dropped_total: 1,
    rows_late_total: 1,
    warming_up: 0,
    warmup_rows: 0,
    'step_keys{step="2",operator="Lag"}': 2,
    'step_evictions_total{step="2",operator="Lag"}': 2,
    'step_evictions_total{step="1",operator="StandardScaler"}': 0,
  });
  expect(running.event_time_lag_seconds).toBeGreaterThanOrEqual(HOUR / 1000 - 61);
  expect(running.event_time_lag_seconds).toBeLessThanOrEqual((Date.now() - start) / 1000 - 61);
  expect(Object.keys(running).filter((series) => /secret|checkpoint|kafka|step_keys.step="1"/.test(series))).toEqual(
    [],
  );

  const statusOf = async (path, method) => (await fetch(new URL(path, url), { method })).status;
  expect([await statusOf("/healthz"), await statusOf("/"), await statusOf("/metrics", "POST")]).toEqual([
    200, 404, 405,
  ]);

  // A scraper keeps its connection open.
  const socket = connect(new URL(url).port, "127.0.0.1").on("error", () => {});
  await once(socket, "connect");
  live.child.stdin.end();
  expect(await live.exit).toBe(0);
});

test("every alarm of a drift detector is counted", async () => {
  const live = workspace().start("--metrics 0 --warmup 10 drift-detector");
  live.child.stdin.write(csv("x", 3000, (i) => (i % 7) + 50 * Math.floor(i / 1000)));
  const metrics = await scrapeUntil(await metricsUrl(live), ({ rows_out_total }) => rows_out_total === 3000);
  live.child.stdin.end();
  await live.exit;
  expect(metrics.drift_alarms_total).toBeGreaterThan(0);
  expect(metrics.drift_alarms_total).toBe(live.stderr.match(/drift in column/g).length);
});

test("pitfall: counters start from zero after a restart, though the checkpoint has counts", async () => {
  const { start, run, path } = workspace({ "in.csv": csv("k,x", 5, (i) => `k${i},${i}`) });
  const job = "-i in.csv -o out.csv --checkpoint state.json --warmup 2 --key k lag --max-keys 2";
  expect(run(job).status).toBe(0);
  const live = start(`--metrics 0 --follow --checkpoint-every 2 ${job}`);
  const url = await metricsUrl(live);
  const evictions = 'step_evictions_total{step="1",operator="Lag"}';

  appendFileSync(path("in.csv"), "k5,5\n");
  const unsaved = await scrapeUntil(url, (now) => now.rows_in_total > 0 && now.checkpoint_age_seconds > 0.1);
  expect(unsaved).toMatchObject({ rows_in_total: 1, rows_out_total: 1, [evictions]: 1, checkpoint_unsaved_rows: 1 });

  const before = Date.now();
  appendFileSync(path("in.csv"), "k6,6\n");
  const saved = await scrapeUntil(url, (now) => now.rows_in_total === 2 && now.checkpoint_unsaved_rows === 0);
  expect(saved.checkpoint_age_seconds).toBeLessThanOrEqual((Date.now() - before) / 1000);
});

test("apply answers in the middle of a file, also while nobody takes its output", async () => {
  const rows = 200_000;
  const { run, start } = workspace({ "train.csv": lines("x", 1, 2), "big.csv": csv("x", rows, (i) => i) });
  expect(run("fit -i train.csv -o model.json standard-scaler").status).toBe(0);
  const live = start("apply model.json -i big.csv --metrics 0");
  live.child.stdout.pause();
  const metrics = await scrapeUntil(await metricsUrl(live), ({ rows_in_total }) => rows_in_total > 0);
  expect(metrics.rows_in_total).toBeLessThan(rows);
  expect(metrics.warming_up).toBe(0);
  live.child.stdout.resume();
  expect(await live.exit).toBe(0);
});

test("a port in use is an error before anything is read or written", async () => {
  const server = createServer().listen(0, "127.0.0.1");
  onTestFinished(() => server.close());
  await until(() => server.listening);
  const { port } = server.address();
  const { run, read, path } = workspace({ "in.csv": "x\n1\n", "out.csv": "kept" });
  expect(run(`-i in.csv -o out.csv --checkpoint state.json --metrics ${port}`)).toMatchObject({
    status: 1,
    stderr: `fe-stream: cannot serve metrics on 127.0.0.1:${port}: the port is in use. Stop what has it, or pass another to --metrics.\n`,
  });
  expect([read("out.csv"), existsSync(path("state.json"))]).toEqual(["kept", false]);
});

test("an address is loopback unless it names a host", () => {
  expect(["9464", "0.0.0.0:80", "[::1]:9464", "localhost:1"].map(parseAddress)).toEqual([
    { host: "127.0.0.1", port: 9464 },
    { host: "0.0.0.0", port: 80 },
    { host: "::1", port: 9464 },
    { host: "localhost", port: 1 },
  ]);
  for (const text of ["", ":9464", "65536", "-1", "localhost", "::1:9464", "http://localhost:9464", "standard-scaler"])
    expect(() => parseAddress(text), text).toThrow("--metrics: expected PORT or HOST:PORT");
});
