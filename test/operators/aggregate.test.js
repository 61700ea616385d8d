import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { aggregate, filter, Pipeline, sessionize, standardScaler } from "../../src/index.js";
import { asJson, column, drive, parseLines, stream, TextRun, table } from "../support/run.js";

const T0 = 1_700_000_040;
const MEASURES = ["n = rows()", "total = sum(x)"];
const seconds = (time) => Date.parse(time) / 1000 - T0;
const events = (...items) => items.map(([t, k = "a", x = 1]) => ({ t: T0 + t, k, x }));
const plain = (rows) =>
  asJson(rows).map((row) => [row.k, seconds(row.window_start), seconds(row.window_end), row.n, row.total]);
const windows = (params, rows, options) =>
  stream([aggregate({ measures: MEASURES, ...params })], rows, { time: "t", key: "k", ...options });

const inputs = (disorder) =>
  fc
    .array(
      fc.tuple(fc.integer({ min: -disorder, max: 9 }), fc.constantFrom("a", "b", "c"), fc.integer({ min: 0, max: 9 })),
      { minLength: 1, maxLength: 60 },
    )
    .map((steps) => {
      let now = 0;
      return steps.map(([step, k, x]) => {
        now += Math.max(0, step);
        return [now + Math.min(0, step), k, x];
      });
    });

const summed = (groups) =>
  groups.map(({ k, start, end, xs }) => [k, start, end, xs.length, xs.reduce((a, b) => a + b, 0)]);
const byClosing = (a, b) => a.end - b.end || a.start - b.start || a.k.localeCompare(b.k);

/** Every way in gives the same rows: one by one, in batches, and through a snapshot after each row. */
function everyWay(params, items, options) {
  const rows = events(...items);
  const spec = { time: "t", key: "k", warmup: 3, ...options, steps: [aggregate({ measures: MEASURES, ...params })] };
  const output = asJson(drive(Pipeline.fromSpec(spec), rows));
  const text = rows.map((row) => `${JSON.stringify(row)}\n`).join("");
  expect(parseLines(TextRun.of(spec, { to: "ndjson" }).over(text))).toEqual(output);
  let pipeline = Pipeline.fromSpec(spec);
  const resumed = rows.flatMap((row, i) => {
    if (i % 7 === 4) pipeline = Pipeline.fromJSON(JSON.stringify(pipeline));
    return pipeline.process(row);
  });
  expect(asJson([...resumed, ...pipeline.finish()])).toEqual(output);
  return output;
}

describe("against brute force", () => {
  const holds = (...args) => fc.assert(fc.property(...args), { numRuns: 40 });

  test("tumbling and hopping windows, with late rows, lateness and an offset", () => {
    const sizes = fc.tuple(fc.integer({ min: 1, max: 12 }), fc.nat(15), fc.nat(5), fc.constantFrom(0, 0, 4));
    holds(inputs(12), sizes, (items, [every, extra, offset, lateness]) => {
      const groups = new Map();
      let clock = Number.NEGATIVE_INFINITY;
      for (const [t, k, x] of items) {
        clock = Math.max(clock, t - lateness);
        for (let start = t - every - extra + 1; start <= t; start++) {
          const end = start + every + extra;
          if ((T0 + start - offset) % every !== 0 || end <= clock) continue;
          const group = groups.get(k + start) ?? { k, start, end, xs: [] };
          groups
            .set(k + start, group)
            .get(k + start)
            .xs.push(x);
        }
      }
      const params = { every: `${every}s`, window: `${every + extra}s`, offset: `${offset}s` };
      expect(plain(everyWay(params, items, { lateness: `${lateness}s` }))).toEqual(
        summed([...groups.values()].sort(byClosing)),
      );
    });
  });

  test("filled windows", () => {
    holds(inputs(0), fc.constantFrom(2, 3, 5), (items, every) => {
      const groups = ["a", "b", "c"].flatMap((k) => {
        const own = items.filter((item) => item[1] === k);
        const all = [];
        for (let start = own[0]?.[0] - (own[0]?.[0] % every); start <= items.at(-1)[0]; start += every) {
          const xs = own.filter(([t]) => t >= start && t < start + every).map((item) => item[2]);
          all.push({ k, start, end: start + every, xs });
        }
        return all;
      });
      const expected = summed(groups.sort(byClosing)).map((row) => (row[3] === 0 ? row.with(4, null) : row));
      expect(plain(everyWay({ every: `${every}s`, fill: true }, items))).toEqual(expected);
    });
  });

  test("sessions, as rows of their own and as columns", () => {
    holds(inputs(0), fc.integer({ min: 1, max: 14 }), (items, gap) => {
      const groups = [];
      const soFar = items.map(([t, k, x]) => {
        let last = groups.findLast((group) => group.k === k);
        if (!(t - last?.end <= gap))
          last = groups[groups.push({ k, start: t, xs: [], number: (last?.number ?? 0) + 1 }) - 1];
        last.end = t;
        return [last.number, last.xs.push(x), t - last.start];
      });
      expect(plain(everyWay({ gap: `${gap}s` }, items))).toEqual(summed(groups.sort(byClosing)));
      const { rows } = stream([sessionize({ gap: `${gap}s` })], events(...items), { time: "t", key: "k" });
      expect(rows.map((row) => [row.session, row.session_rows, row.session_seconds])).toEqual(soFar);
    });
  });

  test("windows of rows", () => {
    holds(inputs(0), fc.integer({ min: 1, max: 4 }), fc.nat(4), (items, every, extra) => {
      const output = everyWay({ every, window: every + extra }, items);
      for (const k of "abc") {
        const xs = items.filter((item) => item[1] === k).map((item) => item[2]);
        const parts = xs.flatMap((_, i) => (i % every === 0 ? [xs.slice(i, i + every + extra)] : []));
        const expected = parts.map((part) => ({ k, n: part.length, total: part.reduce((a, b) => a + b) }));
        expect(output.filter((row) => row.k === k)).toEqual(expected);
      }
    });
  });
});

test("days start at a zone's midnight, so one has 23 hours and one 25", () => {
  const hours = (from) => Array.from({ length: 72 }, (_, i) => ({ t: new Date(Date.parse(from) + i * 3_600_000) }));
  const days = (from) =>
    asJson(
      stream([aggregate({ every: "1d", timeZone: "America/New_York", functions: "rows" })], hours(from), { time: "t" })
        .rows,
    );
  expect(days("2024-03-09T05:00Z").map((row) => [row.window_start, row.rows])).toEqual([
    ["2024-03-09T05:00:00.000Z", 24],
    ["2024-03-10T05:00:00.000Z", 23],
    ["2024-03-11T04:00:00.000Z", 24],
    ["2024-03-12T04:00:00.000Z", 1],
  ]);
  expect(column(days("2024-11-02T04:00Z"), "rows")).toEqual([24, 25, 23]);
});

test("a late row is dropped and counted, with the lateness that would have kept it", () => {
  const rows = events([10], [95], [50], [100]);
  const { pipeline, dropped, warnings } = windows({ every: "1m" }, rows);
  expect(pipeline.summary()).toMatchObject({ rowsIn: 4, absorbed: 3, dropped: 1, late: 1, added: 2, rowsOut: 2 });
  expect([column(dropped, "line"), warnings]).toEqual([[3], [expect.stringMatching(/row 3 .*--lateness 36s/)]]);
  expect(column(windows({ every: "1m" }, rows, { lateness: "36s" }).rows, "n")).toEqual([2, 2]);
});

test("a row of any key closes a window, also one that a filter drops", () => {
  const pipeline = new Pipeline([filter({ when: "x > 0" }), aggregate({ every: "1m", measures: MEASURES })], {
    time: "t",
    key: "k",
    warmup: 1,
  });
  const ready = events([1], [2], [61, "b", 0]).map((row) => plain(pipeline.process(row)));
  expect(ready).toEqual([[], [], [["a", 0, 60, 2, 2]]]);
});

test("a wild time gets a window of its own, and closes no other", () => {
  const { rows, warnings } = windows({ every: "1m" }, events([1], [9e8], [2], [61]));
  expect(plain(rows).map((row) => [row[1], row[3]])).toEqual([
    [0, 2],
    [60, 1],
    [9e8, 1],
  ]);
  expect(warnings).toEqual([expect.stringContaining("--max-jump")]);
});

test("keys come out as they are typed, and an evicted key's window is written in parts", () => {
  const rows = table({ t: [1, 2, 3, 4], k: [10, 9, null, 10], x: [1, 1, 1, 1] });
  expect(column(windows({ every: "1m" }, rows).rows, "k")).toEqual([9, 10, null]);
  const crowded = windows({ every: "1m", maxKeys: 2 }, rows);
  expect(column(crowded.rows, "n")).toEqual([1, 1, 1, 1]);
  expect(crowded.warnings).toContainEqual(expect.stringMatching(/written in parts.*--max-keys/));
  expect(() => windows({ every: "1h" }, rows, { keyTtl: "1m" })).toThrow(/longer keyTtl/);
});

describe("the steps after it", () => {
  const rows = events(...Array.from({ length: 600 }, (_, i) => [i * 20, "ab"[i % 2], (i * i) % 7]));
  const minutes = aggregate({ every: "1m", measures: MEASURES });
  const options = { time: "t", key: "k", warmup: 30 };

  test("have a warm-up of their own, counted in its rows, through a snapshot too", () => {
    const scaler = standardScaler({ columns: "total" });
    const expected = asJson(drive(new Pipeline(scaler, { warmup: 30 }), drive(new Pipeline(minutes, options), rows)));
    let pipeline = new Pipeline([minutes, scaler], options);
    const ready = rows.map((row, i) => {
      if (i % 20 === 0) pipeline = Pipeline.fromJSON(JSON.stringify(pipeline));
      return pipeline.process(row);
    });
    expect(ready.find(({ length }) => length > 0)).toHaveLength(30);
    expect(asJson([...ready.flat(), ...pipeline.finish()])).toEqual(expected);
    const text = rows.map((row) => `${JSON.stringify(row)}\n`).join("");
    expect(parseLines(TextRun.of({ ...options, steps: [minutes, scaler] }, { to: "ndjson" }).over(text))).toEqual(
      expected,
    );
  });

  test("are fitted on all its rows by fit, or on those that a short input has", () => {
    const steps = [minutes, standardScaler({ columns: "total" })];
    const whole = new Pipeline(steps, options).fitTransform(rows);
    expect(whole).toEqual(drive(new Pipeline(steps, { ...options, warmup: 1000 }), rows));
    expect(column(whole, "total").reduce((a, b) => a + b)).toBeCloseTo(0, 9);
    expect(new Pipeline(steps, options).fit(rows).transform(rows)).toEqual(whole);
  });

  test("take its keys and its time, and their windows close with its clock", () => {
    const hours = aggregate({ every: "1h", measures: ["n = sum(n)", "total = sum(total)"] });
    const pipeline = new Pipeline([minutes, hours], options);
    const ready = rows.map((row) => pipeline.process(row));
    const direct = new Pipeline(aggregate({ every: "1h", measures: MEASURES }), options);
    expect(ready).toEqual(rows.map((row) => direct.process(row)));
    expect(pipeline.finish()).toEqual(direct.finish());
  });
});

test.each([
  [{}, /either every or gap/],
  [{ every: "1m", window: "10s" }, /would leave rows out/],
  [{ every: "1m", window: 5 }, /both be durations/],
  [{ every: 5, fill: true }, /fill is for windows of time/],
  [{ gap: "1m", window: "1h" }, /cannot go with gap/],
])("%j is refused", (params, message) => {
  expect(() => aggregate(params)).toThrow(message);
});

test("maxLength starts the next session, by time or by rows", () => {
  const rows = events([0], [10], [20], [30], [40]);
  const numbers = (maxLength) =>
    column(stream([sessionize({ gap: "1m", maxLength })], rows, { time: "t" }).rows, "session");
  expect([numbers("20s"), numbers(2)]).toEqual([
    [1, 1, 1, 2, 2],
    [1, 1, 2, 2, 3],
  ]);
});
