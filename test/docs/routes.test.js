import { execFileSync } from "node:child_process";
import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { lines, workspace } from "../support/command.js";
import { ROOT } from "../support/manual.js";
import { metricsUrl, scrapeUntil } from "../support/metrics.js";
import { parseLines } from "../support/run.js";

const example = (name) => join(ROOT, "examples/routes", name);
const MINUTE = 60_000;

/** The arguments in the systemd unit, with its files in the current folder and any free port. */
function unitArguments() {
  const unit = readFileSync(example("fe-stream.service"), "utf8").replaceAll("\\\n", "");
  const words = /^ExecStart=fe-stream (.*)/m.exec(unit)[1].split(/ +/);
  const format = /^Environment='LOG_FORMAT=(.*)'$/m.exec(unit)[1];
  return words.map((word) => (word.includes("LOG_FORMAT") ? format : word.replace(/^\/.*\//, "").replace("9464", "0")));
}

function quantile(values, share) {
  const sorted = values.toSorted((a, b) => a - b);
  const place = share * (sorted.length - 1);
  const [below, above] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  return below + (place % 1) * (above - below);
}

/** The example's rows, but for their scores, with nothing of the product. */
function recompute(log) {
  const windows = new Map();
  for (const line of log) {
    const [, clock, path, status, seconds] = /2025:(\d+:\d+).*?"\w+ ([^ ?]+).*?" (\d+) .* (\S+)$/.exec(line);
    const key = `${clock}|${status === "404" ? "(not found)" : path.replace(/\/\d+$/, "/:id")}`;
    if (!windows.has(key)) windows.set(key, []);
    windows.get(key).push({ failed: status >= "500", seconds: Number(seconds) });
  }
  const rows = [];
  for (const key of [...windows.keys()].sort()) {
    const [[clock, route], requests] = [key.split("|"), windows.get(key)];
    const start = Date.parse(`2025-03-01T${clock}Z`);
    const p99 = quantile(
      requests.map(({ seconds }) => seconds),
      0.99,
    );
    const lastHour = rows.filter((row) => row.route === route && row.start > start - 60 * MINUTE);
    const usual = quantile([...lastHour.map((row) => row.p99), p99], 0.5);
    const errors = requests.filter(({ failed }) => failed).length;
    rows.push({ route, start, requests: requests.length, errors, p99, usual });
  }
  return rows.map(({ route, start, requests, errors, p99, usual }) => ({
    route,
    window_start: new Date(start).toISOString(),
    window_end: new Date(start + MINUTE).toISOString(),
    requests,
    error_rate: expect.closeTo(errors / requests, 9),
    p99: expect.closeTo(p99, 9),
    usual_p99: expect.closeTo(usual, 9),
    slowdown: expect.closeTo(Math.max(0, Math.log2((p99 + 0.01) / (usual + 0.01))), 9),
  }));
}

test("the unit's command, restarted on a growing log, gives each route's minutes and scores the incident highest", async () => {
  const log = execFileSync(process.execPath, [example("make-log.mjs")], { encoding: "utf8", maxBuffer: 1 << 24 })
    .trimEnd()
    .split("\n");
  const { start, run, read, path } = workspace({
    "routes.yaml": readFileSync(example("routes.yaml")),
    "timed.log": "",
  });
  // The first stop falls in the warm-up of the trees.
  for (const part of [log.slice(0, 3000), [...log.slice(3000, 12_000), "not a request"]]) {
    const live = start(unitArguments());
    const url = await metricsUrl(live);
    appendFileSync(path("timed.log"), lines(part));
    await scrapeUntil(url, ({ rows_in_total }) => rows_in_total === part.length);
    live.child.kill("SIGTERM");
    expect(await live.exit).toBe(143);
  }
  appendFileSync(path("timed.log"), lines(log.slice(12_000)));
  expect(run(unitArguments().filter((word) => word !== "--follow")).status).toBe(0);

  const rows = parseLines(read("routes.ndjson"));
  expect(rows).toMatchObject(recompute(log));
  expect(parseLines(read("rejects.ndjson"))).toMatchObject([{ line: 12_001 }]);
  const highest = rows.toSorted((a, b) => b.outlier_score - a.outlier_score).slice(0, 3);
  expect(highest.map((row) => `${row.route} ${row.window_start.slice(11, 16)} ${row.outlier}`).sort()).toEqual([
    "/checkout 10:40 1",
    "/checkout 10:41 1",
    "/checkout 10:42 1",
  ]);
});
