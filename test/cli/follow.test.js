import {
  appendFileSync,
  copyFileSync,
  existsSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  utimesSync,
} from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { FollowedLog } from "../../src/cli/resume/followed-log.js";
import { Reader } from "../../src/formats/read.js";
import { lines, until, workspace } from "../support/command.js";
import { asJson } from "../support/run.js";

/** A log of CSV files with equal headers, the ways to rotate it, and a follower of it in this process. */
function rig(rowsAtOnce) {
  const { path } = workspace({ "app.log": "", "app.log.1": lines("n,pad", "-1,old") });
  const live = path("app.log");
  const [written, read, warnings] = [[], [], []];
  const receiver = {
    push: (batch) => read.push(...Array.from({ length: batch.length }, (_, row) => Number(batch.cell(0, row)))),
    reject: ({ reason }) => warnings.push(reason),
  };
  const warn = (message) => warnings.push(message);
  const reading = { receiver, readerFor: (to) => new Reader({}, { receiver: to, warn }), advance: () => {} };
  let log;

  function write(file = live) {
    const numbers = Array.from({ length: rowsAtOnce }, (_, i) => written.length + i);
    const header = existsSync(file) && readFileSync(file).some(Boolean) ? [] : "n,pad";
    appendFileSync(file, lines(header, ...numbers.map((n) => `${n},some text`)));
    written.push(...numbers);
  }
  function shift() {
    for (let n = 20; n >= 1; n--)
      for (const end of ["", ".gz"])
        if (existsSync(`${live}.${n}${end}`)) renameSync(`${live}.${n}${end}`, `${live}.${n + 1}${end}`);
  }
  const actions = {
    write: () => write(),
    writeLate: () => write(`${live}.1`),
    rename() {
      shift();
      renameSync(live, `${live}.1`);
    },
    copy() {
      shift();
      copyFileSync(live, `${live}.1`);
    },
    truncate: () => truncateSync(live),
    /** As a writer that does not append leaves the file, once it writes again. */
    truncateToHole() {
      const { size } = statSync(live);
      truncateSync(live);
      truncateSync(live, size);
    },
    compress() {
      appendFileSync(`${live}.1.gz`, gzipSync(readFileSync(`${live}.1`)));
      rmSync(`${live}.1`);
    },
    /** As gzip does it, a while after the file's last line. */
    compressThird() {
      const { atime, mtime } = statSync(`${live}.3`);
      appendFileSync(`${live}.3.gz`, gzipSync(readFileSync(`${live}.3`)));
      utimesSync(`${live}.3.gz`, atime, mtime);
      rmSync(`${live}.3`);
    },
    wait: () => new Promise((resolve) => setTimeout(resolve, 15)),
    create: () => appendFileSync(live, ""),
    removeOld: () => rmSync(`${live}.1`),
    remove: () => rmSync(live),
    async poll() {
      for (let step = await log.next(false); step !== undefined; step = await log.next(false)) step();
      log.pause();
    },
    /** The files are rotated while they are being looked at. */
    async rotateInPoll() {
      const polling = actions.poll();
      actions.copy();
      actions.truncate();
      await polling;
    },
    async restart() {
      const saved = log && asJson(log.save());
      log = new FollowedLog(live, reading, warn);
      await log.open(saved);
    },
  };
  return async (script) => {
    // A removed file is held open for some seconds, and a restart meanwhile cannot know that it gained nothing.
    const check = script.includes("remove") ? "poll" : "poll restart poll";
    for (const action of `restart ${script} ${check}`.split(" ")) await actions[action]();
    return { written, read: read.toSorted((a, b) => a - b), warnings };
  };
}

describe.each([2, 1000])("a followed log that gains %i rows at a time", (rowsAtOnce) => {
  test.each([
    "write poll write rename write",
    "write poll rename write poll writeLate",
    "write poll rename write poll restart writeLate",
    "write poll write rename write restart",
    "write poll write rename restart poll write",
    "write poll write rename compress write restart",
    "write poll write rename write rename compress write rename write restart",
    "write poll write rename write rename write",
    "write poll write rename removeOld write",
    "write poll remove poll write",
    "write rename write restart",
    "write poll write copy truncate",
    "write poll write copy truncate write write write",
    "write poll write copy truncate write write write restart",
    "write poll write copy truncate compress write restart",
    "write poll copy poll restart truncate write",
    "write poll copy write poll truncate write",
    "write poll copy write poll truncate write restart",
    "wait write poll rename wait write poll copy truncate write poll copy truncate write poll write compressThird restart",
    `write${" poll copy truncate write".repeat(12)}`,
    "write poll write rotateInPoll write",
    "write poll write copy truncateToHole write poll write copy truncateToHole write restart",
    "rename create poll removeOld write poll rename compress write restart",
    "rename create poll removeOld write poll write copy truncate write",
    "write copy truncate write",
    "write copy truncate write restart",
    "write poll copy truncate poll write copy truncate write poll rename write copy truncate write restart",
  ])("gives each row once: %s", async (script) => {
    const { written, read, warnings } = await rig(rowsAtOnce)(script);
    expect({ read, warnings }).toEqual({ read: written, warnings: [] });
  });

  test.each(["write poll write rename removeOld write restart", "write poll write truncate write"])(
    "says that rows are gone, and goes on: %s",
    async (script) => {
      const { written, read, warnings } = await rig(rowsAtOnce)(script);
      expect(read).toEqual(written.toSpliced(rowsAtOnce, rowsAtOnce));
      expect(warnings).toEqual([expect.stringContaining("never read")]);
    },
  );
});

describe("--follow", () => {
  const args = "--follow -i app.log -o out.ndjson --checkpoint state.json --warmup 1 lag";
  const row = (x) => `{"x":${x},"x_lag_1":${x - 1 || null}}`;

  test("waits for the file, and goes on after SIGKILL and a rotation, with its history", async () => {
    const { start, write, read, path } = workspace({ "out.ndjson": "" });
    const first = start(args);
    await until(() => first.stderr.includes("app.log is not there"));
    write("app.log", '{"x":1}\n{"x"');
    await until(() => read("out.ndjson") === lines(row(1)));
    first.child.kill("SIGKILL");
    await first.exit;
    appendFileSync(path("app.log"), ":2}\n");
    renameSync(path("app.log"), path("app.log.1"));
    write("app.log", '{"x":3}\n');
    const second = start(args);
    await until(() => read("out.ndjson").includes('"x":3'));
    second.child.kill("SIGTERM");
    expect([await second.exit, second.stderr, read("out.ndjson")]).toEqual([143, "", lines([1, 2, 3].map(row))]);
  });

  test("an output that is rotated after SIGKILL loses the rows that the restart writes again", async () => {
    const { start, read, path } = workspace({ "app.log": '{"x":1}\n', "out.ndjson": "" });
    const first = start(`--checkpoint-every 2 ${args}`);
    await until(() => read("out.ndjson") !== "");
    appendFileSync(path("app.log"), '{"x":2}\n');
    await until(() => read("state.json").includes('"rowsIn":2'));
    appendFileSync(path("app.log"), '{"x":3}\n');
    await until(() => read("out.ndjson").includes('"x":3'));
    first.child.kill("SIGKILL");
    await first.exit;
    renameSync(path("out.ndjson"), path("out.ndjson.1"));
    start(args);
    await until(() => existsSync(path("out.ndjson")) && read("out.ndjson") !== "");
    expect([read("out.ndjson.1"), read("out.ndjson")]).toEqual([lines(row(1), row(2)), lines(row(3))]);
  });

  test("goes on from a run without it, and the other way round", async () => {
    const { run, start, read, path } = workspace({ "app.log": '{"x":1}\n' });
    const once = args.replace("--follow ", "");
    run(once);
    appendFileSync(path("app.log"), '{"x":2}\n');
    const live = start(args);
    await until(() => read("out.ndjson").includes('"x":2'));
    live.child.kill("SIGTERM");
    await live.exit;
    appendFileSync(path("app.log"), '{"x":3}\n');
    expect([run(once).status, read("out.ndjson")]).toEqual([0, lines([1, 2, 3].map(row))]);
  });

  test("a syslog's year runs on, past a jump to the place and into the next file", async () => {
    const entries = (...days) => lines(days.map((day) => `${day} 00:00:00 host app: up`));
    const long = entries(...Array(9000).fill("Dec 30"), "Jan  5", "Sep  5");
    const { run, start, read, write, path } = workspace({ "app.log": long });
    const once = "-i app.log -o out.csv --checkpoint state.json --year 2023 select-columns time";
    run(once);
    appendFileSync(path("app.log"), entries("Dec 31"));
    renameSync(path("app.log"), path("app.log.1"));
    write("app.log", entries("Jan  1"));
    start(`--follow ${once}`);
    await until(() => read("out.csv").includes("-01-01"));
    const days = read("out.csv").match(/^\d+-\d+-\d+/gm);
    expect([days.length, ...days.slice(-3)]).toEqual([9004, "2024-09-05", "2024-12-31", "2025-01-01"]);
  });

  test.each([
    ["--follow", "needs a file"],
    ["--follow -i app.log --warmup all", "is for a stream"],
  ])("%s is refused", (given, message) => {
    expect(workspace().run(given)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });
});
