import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { driftDetector, Pipeline } from "../../src/index.js";
import { Adwin } from "../../src/stats/drift/adwin.js";
import { chanceOfGap, widestGap } from "../../src/stats/drift/kolmogorov-smirnov.js";
import { drawn } from "../support/numbers.js";
import { column, stream, table } from "../support/run.js";

function alarms(params, values) {
  const rows = new Pipeline([driftDetector(params)]).fitTransform(table({ x: values }));
  return rows.flatMap((row, i) => (row.x_drift === 1 ? [i] : []));
}

const STEADY = [
  ["normal", (random) => random.normal()],
  ["tiny", (random) => 1e-20 * random.normal()],
  ["huge", (random) => 1e15 + 1e12 * random.normal()],
  ["heavy-tailed", (random) => Math.exp(2 * random.normal())],
  ["rarely 1", (random) => Number(random.next() < 0.02)],
  ["constant", () => 0.1],
];

describe.each([
  ["adwin", 130],
  ["page_hinkley", 130],
  ["psi", 400],
  ["ks", 400],
])("%s", (method, patience) => {
  const expectOneAlarm = (values, start) => {
    const found = alarms({ method }, values);
    expect(found).toHaveLength(1);
    expect(found[0]).toBeGreaterThanOrEqual(start);
    expect(found[0]).toBeLessThan(start + patience);
  };

  test.each(STEADY)("is quiet on steady data: %s", (_, draw) => {
    expect(alarms({ method }, drawn(20_000, draw))).toEqual([]);
  });

  test.each([1e-12, 1, -1, 1e9])(
    `flags a shift of one deviation once, within ${patience} rows, at a scale of %d`,
    (scale) => {
      for (const seed of [1, 2, 3])
        expectOneAlarm(
          drawn(3000, (random, i) => scale * (50 + random.normal() + Number(i >= 1500)), seed),
          1500,
        );
    },
  );

  test.each([1, -1])("flags a step of %d in a constant", (step) => {
    expectOneAlarm(
      drawn(2000, (_, i) => (i < 1000 ? 5 : 5 + step)),
      1000,
    );
  });

  test("does not take one outlier for drift", () => {
    expect(
      alarms(
        { method },
        drawn(3000, (random, i) => (i === 1500 ? 1e6 : random.normal())),
      ),
    ).toEqual([]);
  });

  test("watches each key apart, passes over gaps, and reports the row", () => {
    const rows = drawn(3000, (random, i) => ({
      k: i % 2 ? "b" : "a",
      x: i === 7 ? null : random.normal() + (i % 2 && i > 1600 ? 3 : 0),
    }));
    const { rows: output, drift } = stream([driftDetector({ method, by: "k" })], rows);
    expect(output[7].x_drift).toBeNull();
    const flagged = column(output, "x_drift").indexOf(1);
    expect(drift).toEqual([{ row: rows[flagged], line: flagged + 1, step: "step 1 (drift-detector)", column: "x" }]);
    expect(rows[flagged].k).toBe("b");
  });

  test("pitfall: a model keeps its reference, so that rows which have drifted from the start raise an alarm", () => {
    const rows = (scale, seed) =>
      drawn(1200, (random, i) => ({ k: i % 2, x: scale * (10 + (i % 2) * 10 + random.normal()) }), seed);
    const model = JSON.stringify(new Pipeline([driftDetector({ method, by: "k" })]).fit(rows(1, 1)));
    const flagged = (scale) =>
      Pipeline.fromJSON(model)
        .transform(rows(scale, 2))
        .filter((row) => row.x_drift === 1);
    expect(flagged(1)).toEqual([]);
    expect(column(flagged(1.6), "k").sort()).toEqual([0, 1]);
  });

  test("raises the same alarms when it is saved and loaded on the way", () => {
    const values = drawn(3000, (random, i) => random.normal() + Math.floor(i / 1000));
    let pipeline = new Pipeline([driftDetector({ method })], { warmup: 1 });
    const resumed = values.flatMap((x, i) => {
      if (i % 53 === 0) pipeline = Pipeline.fromJSON(JSON.stringify(pipeline));
      return pipeline.process({ x })[0].x_drift === 1 ? [i] : [];
    });
    expect(resumed).toHaveLength(2);
    expect(resumed).toEqual(alarms({ method }, values));
  });
});

test("ks has SciPy's statistics and exact p-values, and raises its alarm at the first that is below delta", () => {
  const { window, values, tests } = JSON.parse(readFileSync(new URL("drift-ks.json", import.meta.url), "utf8"));
  const sorted = (start) => values.slice(start, start + window).sort((a, b) => a - b);
  for (const [i, [gap, p]] of tests.entries()) {
    expect(widestGap(sorted(0), sorted(i + 1))).toBe(gap);
    expect(chanceOfGap(gap, window) / p).toBeCloseTo(1, 9);
  }
  for (const delta of [0.05, 0.005])
    expect(alarms({ method: "ks", window, delta }, values)[0]).toBe(window + tests.findIndex(([, p]) => p < delta));
});

test("psi takes categories, and the other methods say so", () => {
  const cities = (names) => drawn(2000, (random, i) => names[Number(i >= 1000)][random.int(3)]);
  const params = { method: "psi", columns: "x" };
  expect(alarms(params, cities(["abc", "abc"]))).toEqual([]);
  expect(alarms(params, cities(["abc", "abd"]))).toEqual([expect.toSatisfy((row) => row > 1000 && row < 1200)]);
  expect(() => alarms({ columns: "x" }, ["a"])).toThrow("--method psi");
});

test("psi flags a change of spread", () => {
  expect(
    alarms(
      { method: "psi" },
      drawn(2000, (random, i) => random.normal() * (i < 1000 ? 1 : 3)),
    ),
  ).toHaveLength(1);
});

test.each([
  ["adwin", { delta: 1e-9 }],
  ["page_hinkley", { delta: 0.6 }],
  ["page_hinkley", { threshold: 100 }],
  ["page_hinkley", { minPeriods: 1300 }],
  ["psi", { threshold: 0.5 }],
  ["psi", { window: 1000 }],
  ["psi", { nBins: 3 }],
])("%s is slower to alarm with %j", (method, settings) => {
  const values = drawn(2500, (random, i) => random.normal() + Number(i >= 1000));
  expect(alarms({ method, ...settings }, values)[0]).toBeGreaterThan(alarms({ method }, values)[0]);
});

test("adwin keeps few buckets however long the data is steady", () => {
  const adwin = new Adwin(0.002);
  for (let i = 0; i < 200_000; i++) adwin.add(i % 2);
  const counts = column(adwin.save().buckets, "count");
  expect(counts.reduce((a, b) => a + b)).toBe(200_000);
  expect(counts.length).toBeLessThan(50);
});

test.each([
  [{ threshold: 3 }, /adwin has no setting threshold/],
  [{ delta: 1 }, /must be below 1/],
  [{ method: "psi", window: 5 }, /cannot fill 10 bins/],
])("DriftDetector refuses %j", (params, message) => {
  expect(() => driftDetector(params)).toThrow(message);
});
