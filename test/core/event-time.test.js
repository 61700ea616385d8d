import { once } from "node:events";
import { Subject } from "rxjs";
import { afterEach, describe, expect, test, vi } from "vitest";
import { aggregate, defineOperator, geoDistance, lag, Pipeline, RowError, rolling, z } from "../../src/index.js";
import { toOperator } from "../../src/rxjs.js";
import { toTransform } from "../../src/streams.js";
import { csv, until, workspace } from "../support/command.js";
import { column, drive, stream, table } from "../support/run.js";

const WILD = 9_999_999_999;
const sums = (t, options, k = t.map(() => "a")) => {
  const run = stream([rolling({ window: "5s", functions: "sum", columns: "x" })], table({ t, k, x: t.map(() => 1) }), {
    time: "t",
    key: "k",
    ...options,
  });
  return { ...run, sums: column(run.rows, "x_sum_5s") };
};

describe("a wild time", () => {
  test.each([
    [[100, WILD, 1000, 2000, 3000], {}],
    [[WILD, 100, 1000, 2000, 3000], {}],
    [[100, WILD, 1000, 2000, 3000], { warmup: 1 }],
    [[100, WILD, 1000, 2000, 3000], { lateness: "2s" }],
    [[WILD, 100, 1000, 2000, 3000], { lateness: "2s", keyTtl: "1h" }],
  ])("in %j does no lasting harm under %j, and is reported", (times, options) => {
    const { sums: found, warnings, pipeline } = sums(times, options);
    expect([found, pipeline.summary().late]).toEqual([[1, 1, 1, 1, 1], 0]);
    expect(warnings).toEqual([expect.stringMatching(/2286-11-20.* is far ahead.*--max-jump/)]);
  });

  test.each([{}, { keyTtl: "1m" }])(
    "leaves its own key's window as it was, and the other keys', under %j",
    (options) => {
      expect(sums([100, 101, WILD, 102, 103], options, [..."abaab"]).sums).toEqual([1, 1, 1, 2, 2]);
    },
  );

  test("may come again and again from one key, whose history is its own", () => {
    const { sums: found } = sums([100, WILD, 101, WILD + 1, 102, 103], { keyTtl: "1m" }, [..."ababab"]);
    expect(found).toEqual([1, 1, 2, 2, 3, 1]);
  });

  test("is not recorded by peek, nor is the row that shows it up", () => {
    const pipeline = new Pipeline(rolling({ window: "5s", functions: "rows" }), { time: "t", warmup: 1 });
    for (const t of [100, 101, WILD]) pipeline.process({ t });
    const saved = JSON.stringify(pipeline);
    expect([pipeline.peek({ t: 102 }).rows_5s, JSON.stringify(pipeline)]).toEqual([3, saved]);
    expect(Pipeline.fromJSON(saved).transformOne({ t: 102 }).rows_5s).toBe(3);
  });

  test("is a bad row under maxJump", () => {
    const { sums: found, rejected } = sums([100, WILD, 101, 86_400], { maxJump: "7d", onError: "skip" });
    expect([found, column(rejected, "line")]).toEqual([[1, 2, 1], [2]]);
    expect(() => sums([100, WILD], { maxJump: "7d", lateness: "1s" })).toThrow(/row 2, column "t".*more than 7d after/);
  });
});

test("a true gap, and keys that each start again, give plain results without a word", () => {
  const year = 31_536_000;
  const gap = sums([100, 101, year, year + 1, 2 * year, 2 * year + 1], { keyTtl: "1h" });
  const sorted = sums([100, year, 2 * year, 100, 101, 2 * year], {}, [..."aaabbb"]);
  expect([gap.sums, sorted.sums]).toEqual([
    [1, 2, 1, 2, 1, 2],
    [1, 1, 1, 1, 2, 1],
  ]);
  expect([...gap.warnings, ...sorted.warnings]).toEqual([]);
  const lags = stream([lag({ columns: "x" })], table({ t: [1, 2, year, year + 1], x: [1, 2, 3, 4] }), {
    time: "t",
    keyTtl: "1h",
  });
  expect(column(lags.rows, "x_lag_1")).toEqual([null, 1, null, 3]);
});

test("a row that a later step rejects takes no other with it", () => {
  const steps = [
    lag({ columns: ["lat", "lon"] }),
    geoDistance({ lat1: "lat_lag_1", lon1: "lon_lag_1", lat2: "lat", lon2: "lon" }),
  ];
  const rows = table({ lat: [10, 11, 999, 12], lon: [0, 0, 0, 0] });
  const { rows: kept, rejected } = stream(steps, rows, { onError: "skip" });
  expect([column(kept, "lat_lag_1"), column(rejected, "line")]).toEqual([[null, 10, 11], [3]]);
  const served = new Pipeline(steps).fit(rows.slice(0, 2));
  served.transformOne(rows[1]);
  for (const ask of ["peek", "transformOne"]) expect(() => served[ask](rows[2])).toThrow(RowError);
  expect(served.transformOne(rows[3]).lat_lag_1).toBe(11);
});

describe("a quiet input", () => {
  afterEach(() => vi.useRealTimers());

  function live(steps, options) {
    vi.useFakeTimers();
    const [source, rows, warnings] = [new Subject(), [], []];
    const pipeline = new Pipeline(steps, { time: "t", ...options }).on("warning", ({ message }) =>
      warnings.push(message),
    );
    source.pipe(toOperator(pipeline)).subscribe((row) => rows.push(row));
    return { source, rows, warnings };
  }
  const perMinute = aggregate({ every: "1m", functions: "rows" });

  test("moves the clock on with idle, so that a window closes when its time has passed", () => {
    const { source, rows } = live([perMinute], { idle: "10s" });
    source.next({ t: 1_700_000_070 });
    vi.advanceTimersByTime(29_000);
    expect(rows).toEqual([]);
    vi.advanceTimersByTime(2000);
    expect(column(rows, "rows")).toEqual([1]);
  });

  test("lets the rows of lateness go with idle, and then closes windows behind them", () => {
    const [held, windowed] = [[], [perMinute]].map((steps) => live(steps, { idle: "1s", lateness: "5s" }));
    for (const { source } of [held, windowed]) for (const t of [1_700_000_092, 1_700_000_091]) source.next({ t });
    vi.advanceTimersByTime(6000);
    expect([column(held.rows, "t"), windowed.rows]).toEqual([[1_700_000_091, 1_700_000_092], []]);
    vi.advanceTimersByTime(8000);
    expect(column(windowed.rows, "rows")).toEqual([2]);
  });

  test("says once that rows are held, without idle", () => {
    const { source, rows, warnings } = live([perMinute]);
    source.next({ t: 1_700_000_070 });
    vi.advanceTimersByTime(600_000);
    expect([rows, warnings]).toEqual([[], [expect.stringContaining("--idle")]]);
  });

  test("closes the last window of a Node stream", async () => {
    const output = toTransform(aggregate({ every: "10ms", functions: "rows" }), { time: "t", idle: "10ms" });
    output.write({ t: new Date(0) });
    expect(await once(output, "data")).toMatchObject([{ rows: 1 }]);
    output.destroy();
  });

  test("closes the last window of a pipe that is still open", async () => {
    const run = workspace().start("--time t aggregate --every 1s --idle 1s --functions rows");
    run.child.stdin.write("t\n1700000000\n1700000000\n");
    await until(() => run.stdout.includes(",2\n"));
    expect(run.stdout).toBe("window_start,window_end,rows\n2023-11-14T22:13:20.000Z,2023-11-14T22:13:21.000Z,2\n");
  });
});

test("a run that is killed in an open window gives the same bytes when it is run again", async () => {
  const space = workspace({ "in.csv": csv("t,k,x", 300_000, (i) => [1_700_000_000 + i, i % 5, i % 11]) });
  const steps = "-i in.csv --time t aggregate --every 1h --by k --functions rows,mean then standard-scaler --warmup 50";
  const args = `-o out.csv --checkpoint state.json --checkpoint-every 5000 ${steps}`;
  const killed = space.start(args);
  await until(() => {
    try {
      return space.read("state.json").length > 0;
    } catch {
      return false;
    }
  });
  killed.child.kill("SIGKILL");
  await killed.exit;
  expect(space.run(args).status).toBe(0);
  expect(space.read("out.csv")).toBe(space.run(steps).stdout);
});

test("an operator of one's own can set timers and emit rows", () => {
  const silence = defineOperator({
    name: "Silence",
    summary: "Emits a row for a key that has been silent.",
    learns: "history",
    emits: true,
    options: { after: z.number() },
    create(step, { after }) {
      const [name] = step.categories(step.keys);
      const { values: times } = step.time();
      let report;
      const sensors = step.clock().perKey(
        "sensors",
        () => ({
          save() {
            return this.name;
          },
          load(saved) {
            this.name = saved;
          },
        }),
        { onTimer: (time, due) => due.map((sensor) => report(sensor.name, time)) },
      );
      return {
        bind(out) {
          const [who, since] = [out.append("who", { type: "text" }), out.append("at")];
          const emitter = out.emitter();
          report = (sensor, time) => emitter.emit((row) => [who.set(row, sensor), since.set(row, time / 1000)]);
          return (row) =>
            sensors.wakeAt(times[row] + after, Object.assign(sensors.current(), { name: name.values[row] }));
        },
      };
    },
  });
  const rows = table({ t: [100, 101, 104, 108], k: [..."abaa"] });
  const first = new Pipeline(silence({ after: 5000 }), { time: "t", key: "k", warmup: 1 });
  expect(rows.slice(0, 3).flatMap((row) => first.process(row))).toEqual([]);
  expect(drive(Pipeline.fromJSON(first.toJSON(), { operators: [silence] }), rows.slice(3))).toEqual([
    { who: "b", at: 106 },
    { who: "a", at: 113 },
  ]);
});
