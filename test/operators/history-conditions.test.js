import { describe, expect, test } from "vitest";
import {
  deduplicate,
  diff,
  driftDetector,
  ewma,
  expanding,
  forwardFill,
  greedyPLR,
  lag,
  optimalPLR,
  rolling,
  timeSince,
} from "../../src/index.js";
import { Random } from "../../src/stats/sampling/random.js";
import { column, stream, table } from "../support/run.js";

const random = new Random(8);
const ROWS = Array.from({ length: 80 }, (_, i) => ({
  t: 1.7e9 + 7 * i,
  k: "ab"[random.int(2)],
  x: i % 9 === 4 ? null : random.int(9) + (i > 40 ? 30 : 0),
  ok: i % 13 === 5 ? null : random.next() < 0.6,
}));
const SETTINGS = { key: "k", time: "t" };
const run = (step, rows = ROWS) => stream([step].flat(), rows, SETTINGS).rows;

describe.each(
  [
    [lag, { periods: [1, 3] }],
    [diff, {}],
    [rolling, { window: [3, "1m"], functions: ["rows", "mean"] }],
    [expanding, { functions: "sum" }],
    [ewma, { alpha: 0.3, functions: ["mean", "zscore"] }],
    [timeSince, {}],
    [driftDetector, { method: "page_hinkley", threshold: 3, minPeriods: 3 }],
    [forwardFill, { columns: "x", limit: 1 }],
    [greedyPLR, { y: "x", gamma: 2, emit: "rows" }],
    [optimalPLR, { y: "x", gamma: 2, emit: "rows" }],
  ].map(([operator, params]) => ({ name: operator.definition.name, operator, params })),
)("$name", ({ operator, params }) => {
  test("gives the rows that meet its condition what they would get without the others, which all stay", () => {
    const rows = run(operator({ ...params, when: "ok" }));
    expect(rows).toHaveLength(ROWS.length);
    expect(rows.filter(({ ok }) => ok)).toEqual(
      run(
        operator(params),
        ROWS.filter(({ ok }) => ok),
      ),
    );
  });

  test("stands twice in a pipeline, with a suffix", () => {
    const own = operator === timeSince || "y" in params ? params : { ...params, columns: "x" };
    const both = run([operator({ ...own, suffix: "_a" }), operator({ ...own, suffix: "_b" })]);
    const alone = run(operator(own));
    const names = Object.keys(both[0]).filter((name) => name.endsWith("_b"));
    expect(names.length).toBeGreaterThan(0);
    for (const name of names) expect(column(both, name)).toEqual(column(alone, name.slice(0, -2)));
  });
});

describe("a row that fails the condition", () => {
  const rows = table({
    t: [0, 10, 30, 60].map((second) => 1.7e9 + second),
    x: [1, 2, 4, null],
    ok: [false, true, false, false],
  });
  const valuesOf = (step, name) => column(stream([step], rows, { time: "t" }).rows, name);
  const when = "ok";

  test("reads the history that the others made", () => {
    expect(valuesOf(lag({ when }), "x_lag_1")).toEqual([null, null, 2, 2]);
    expect(valuesOf(diff({ when }), "x_diff_1")).toEqual([null, null, 2, null]);
    expect(valuesOf(timeSince({ when }), "t_since_previous")).toEqual([null, null, 20, 50]);
    expect(valuesOf(ewma({ when, alpha: 0.5 }), "x_ewm_mean")).toEqual([null, 2, 2, 2]);
    expect(valuesOf(forwardFill({ when, columns: "x" }), "x")).toEqual([1, 2, 4, 2]);
    expect(valuesOf(driftDetector({ when }), "x_drift")).toEqual([0, 0, 0, null]);
    expect(valuesOf(greedyPLR({ when, y: "x", gamma: 1, emit: "rows" }), "x_segment")).toEqual([null, 0, 0, 0]);
  });

  test("takes no key's place", () => {
    const input = table({ k: [..."abca"], ok: [true, false, false, true] });
    const { rows, pipeline } = stream([expanding({ when, functions: "rows", maxKeys: 1 })], input, { key: "k" });
    expect([column(rows, "rows_expanding"), pipeline.summary().evicted]).toEqual([[1, 0, 0, 2], 0]);
  });

  test.each([
    ["first", [0, 1, 3, 4]],
    ["last", [1, 2, 3, 4]],
    ["none", [1, 3, 4]],
  ])("is no duplicate, with keep %s", (keep, kept) => {
    const input = table({ n: [0, 1, 2, 3, 4], id: [..."aaaab"], ok: [true, false, true, false, true] });
    expect(column(stream([deduplicate({ columns: "id", keep, when })], input).rows, "n")).toEqual(kept);
  });
});

test("dropOriginal goes with a suffix, and leaves the condition's columns", () => {
  const [row] = run(lag({ when: "ok", suffix: "_ok", dropOriginal: true }));
  expect(Object.keys(row)).toEqual(["t", "k", "ok", "x_lag_1_ok"]);
});

test("a condition on the target is a window over the target", () => {
  const warningsOf = (params) =>
    stream([rolling({ window: "1m", ...params })], ROWS, { ...SETTINGS, target: "ok" }).warnings;
  expect(warningsOf({ when: "ok", functions: "rows" })).toEqual([expect.stringContaining("own label")]);
  expect(warningsOf({ measures: "n = rows() when ok" })).toEqual([expect.stringContaining("own label")]);
  expect(warningsOf({ measures: "n = rows() when ok", closed: "left" })).toEqual([]);
});

test("corr and slope among the functions go against a column, or else against the time", () => {
  const rows = table({ t: [1.7e9, 1.7e9 + 10], x: [1, 6], y: [4, 2] });
  const last = (params) => stream([expanding({ functions: ["corr", "slope"], ...params })], rows).rows[1];
  expect(last({ columns: "x", time: "t" })).toMatchObject({ x_corr_expanding: 1, x_slope_expanding: 0.5 });
  expect(last({ columns: "x", against: "y" })).toMatchObject({ x_corr_expanding: -1, x_slope_expanding: -2.5 });
  expect(() => last({})).toThrow(/need a second column.*--against/);
});

test.each([
  [{ window: 5, resolution: "1m" }, /resolution is for a window of time/],
  [{ window: "1m", resolution: "1h" }, /longer than a window/],
  [{ window: "30d", resolution: "1s" }, /more than 1000000 stretches/],
  [{ window: 5, measures: "n = rows()", functions: "mean" }, /columns has no default/],
  [{ window: 5, measures: "n = rows()", columns: "x" }, /functions has no default/],
  [{ window: 5, against: "y" }, /second column of corr and slope/],
  [{ window: 5, measures: "n = men(x)" }, /no measure "men".*mean/],
])("rolling refuses %j", (params, message) => {
  expect(() => rolling(params)).toThrow(message);
});

test("reaching maxRows advises a resolution", () => {
  const { warnings } = stream([rolling({ window: "1h", maxRows: 5 })], ROWS, SETTINGS);
  expect(warnings).toEqual([expect.stringMatching(/--max-rows.*--resolution/)]);
});
