import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DistinctCount } from "../../src/stats/counts/distinct-count.js";
import { textFingerprint } from "../../src/stats/hashing/fingerprint.js";
import { UndoLog } from "../../src/stats/keyed/undo-log.js";
import { Random } from "../../src/stats/sampling/random.js";
import { ExpandingWindows } from "../../src/stats/windows/expanding-windows.js";
import { FadingMoments } from "../../src/stats/windows/fading-moments.js";
import { RowWindows } from "../../src/stats/windows/row-windows.js";
import { RunningQuantiles } from "../../src/stats/windows/running-quantiles.js";
import { SortedCounts } from "../../src/stats/windows/sorted-counts.js";
import { sum } from "../support/numbers.js";

const LEVELS = [0, 0.1, 0.5, 0.95, 1];
const PARTS = ["sum", "mean", "variance", "min", "max", "distinct", "quantiles"];
const READINGS = ["sum", "mean", "squares", "min", "max", "distinct"];
const needs = (...parts) => ({ parts: new Set(parts), levels: LEVELS });
const KEY = Int32Array.of(1);

const levelsOf = (state) => LEVELS.map((_, i) => state.quantile(i));
const read = (window) => [...READINGS.map((name) => window[name]), ...levelsOf(window)];

function quantilesOf(values) {
  const sorted = Float64Array.from(values).sort();
  return LEVELS.map((level) => {
    const at = level * (sorted.length - 1);
    return sorted[Math.floor(at)] + (at % 1) * (sorted[Math.ceil(at)] - sorted[Math.floor(at)]);
  });
}

function fromScratch(values) {
  const mean = sum(values) / values.length;
  const squares = sum(values.map((x) => (x - mean) ** 2));
  const extremes = [Math.min(...values), Math.max(...values)];
  return [sum(values), mean, squares, ...extremes, new Set(values).size, ...quantilesOf(values)];
}

const near = (numbers) => numbers.map((x) => (Number.isNaN(x) ? x : expect.closeTo(x, 8)));

function reloaded(state, fresh) {
  fresh.load(structuredClone(state.save()));
  return fresh;
}

describe("RowWindows", () => {
  function windowOf(length, parts = PARTS) {
    const shape = { lengths: [length], isClosedLeft: false, most: Number.POSITIVE_INFINITY };
    const windows = new RowWindows(new UndoLog(), needs(...parts), shape);
    windows.open(1);
    return windows;
  }

  function push(windows, now, x) {
    windows.advance(1, now);
    windows.add(now, { x });
    return windows.read(0);
  }

  const step = fc.tuple(fc.constantFrom(0, 0, 0, 0, 0, 1, 1, 1, 2, 9), fc.integer({ min: -40, max: 40 }));
  const steps = fc.array(step, { minLength: 1, maxLength: 150, size: "max" });
  const spans = fc.integer({ min: 1, max: 60 });

  test("agrees with a calculation from scratch as it grows and shrinks", () => {
    fc.assert(
      fc.property(steps, spans, (rows, span) => {
        const window = windowOf(span);
        let held = [];
        let now = 0;
        for (const [pause, x] of rows) {
          now += pause * pause;
          push(window, now, x / 7);
          held = [...held.filter(([stamp]) => stamp > now - span), [now, x / 7]];
          expect(read(window)).toEqual(near(fromScratch(held.map(([, value]) => value))));
        }
      }),
      { numRuns: 40 },
    );
  });

  test("gives the same bits when it is saved and loaded before every row", () => {
    fc.assert(
      fc.property(steps, spans, (rows, span) => {
        const windows = [windowOf(span), windowOf(span)];
        let now = 0;
        for (const [pause, x] of rows) {
          now += pause;
          const saved = windows[1].save(KEY);
          windows[1] = windowOf(span);
          windows[1].load(saved, KEY);
          for (const window of windows) push(window, now, 1.3 ** x);
          expect(read(windows[1])).toEqual(read(windows[0]));
        }
      }),
      { numRuns: 40 },
    );
  });

  test("finds a small spread far from zero", () => {
    const window = windowOf(3);
    for (let i = 0; i < 100; i++) {
      const { squares } = push(window, i, 1e15 + (i % 3));
      if (i >= 2) expect(squares).toBe(2);
    }
  });

  test("keeps only what will be read", () => {
    expect(windowOf(1, ["count"])).toMatchObject({ width: 1, partialWidth: 0, sorted: undefined });
    expect(windowOf(1, ["max"])).toMatchObject({ width: 2, partialWidth: 1, sorted: undefined });
  });

  test("gives its room to another key after a burst", () => {
    const window = windowOf(1);
    for (let i = 0; i < 5000; i++) push(window, 0, i);
    push(window, 1, 0);
    const { used } = window.rings;
    window.open(2);
    window.advance(2, 0);
    for (let i = 0; i < 5000; i++) window.add(0, { x: i });
    expect(window.rings.used - used).toBeLessThanOrEqual(16 * window.width);
  });

  const tooFew = { texts: [], counts: Int32Array.of(1, 0, 1, 1), records: new Float64Array(0) };
  test.each([[null], [{}], [tooFew]])("refuses to load %j", (saved) => {
    expect(() => windowOf(1).load(saved, KEY)).toThrow(/saved state of a window/);
  });
});

describe("SortedCounts", () => {
  test.each([
    ["random", (random) => random.normal()],
    ["rising", (_, i) => i],
    ["falling", (_, i) => -i],
    ["tied", (random) => (random.next() < 0.6 ? 0 : random.int(300) - 150)],
  ])("has exact quantiles of %s values while blocks split and join", (_, draw) => {
    const random = new Random(1);
    const counts = new SortedCounts(LEVELS);
    const held = [];
    for (let i = 0; i < 4000; i++) {
      held.push(draw(random, i));
      counts.add(held.at(-1), 1);
      while (held.length > 401 + 400 * Math.sin(i / 250)) counts.add(held.shift(), -1);
      if (i % 7 === 0)
        expect([counts.distinct, ...levelsOf(counts)]).toEqual(near([new Set(held).size, ...quantilesOf(held)]));
    }
  });
});

describe("RunningQuantiles", () => {
  test("is exact on any number of rows that have few different values", () => {
    const random = new Random(2);
    const values = Array.from({ length: 30_000 }, () => random.int(5000));
    const quantiles = new RunningQuantiles(LEVELS);
    for (const x of values) quantiles.add(x);
    expect(levelsOf(quantiles)).toEqual(near(quantilesOf(values)));
  });

  test("stays within a hundredth in rank past the exact stage, and resumes exactly in either", () => {
    const random = new Random(3);
    const whole = new RunningQuantiles(LEVELS);
    let resumed = new RunningQuantiles(LEVELS);
    for (let i = 1; i <= 24_000; i++) {
      const x = random.next();
      whole.add(x);
      resumed.add(x);
      if (i % 4000 === 0) resumed = reloaded(resumed, new RunningQuantiles(LEVELS));
      if (i % 4000 === 1) expect(levelsOf(resumed)).toEqual(levelsOf(whole));
    }
    for (const [i, level] of LEVELS.entries()) expect(Math.abs(whole.quantile(i) - level)).toBeLessThan(0.01);
    expect(whole.save().pairs).toEqual([]);
  });
});

describe("DistinctCount", () => {
  test.each([
    ["whole numbers", (i) => i],
    ["fractions", (i) => i / 1000],
    ["texts", (i) => textFingerprint(`/item/${i}`)],
  ])("counts %s exactly while they are few, and then within 2.5%", (_, value) => {
    let distinct = new DistinctCount();
    const whole = new DistinctCount();
    for (let n = 1; n <= 200_000; n++) {
      for (const counter of [distinct, whole]) {
        counter.add(value(n));
        counter.add(value(Math.ceil(n / 2)));
      }
      if (![1, 2048, 2049, 5000, 50_000, 200_000].includes(n)) continue;
      distinct = reloaded(distinct, new DistinctCount());
      expect(Math.abs(distinct.count - n)).toBeLessThanOrEqual(n <= 2048 ? 0 : 0.025 * n);
    }
    expect(distinct.save()).toEqual(whole.save());
    expect(JSON.stringify(whole.save()).length).toBeLessThan(40_000);
  });
});

test("texts that are much alike have different fingerprints", () => {
  const prints = new Set(Array.from({ length: 300_000 }, (_, i) => textFingerprint(`/item/${i}?page=1`)));
  expect(prints.size).toBe(300_000);
});

describe("ExpandingWindows", () => {
  function windowsOf(values, parts) {
    const windows = new ExpandingWindows(new UndoLog(), needs(...parts));
    windows.open(1);
    for (const x of values) windows.add(1, { x });
    return windows;
  }
  const filled = (values, ...parts) => windowsOf(values, parts).read(1);

  test("agrees with a calculation from scratch, also after a save and a load", () => {
    const values = [3, -1.5, 8, 3, 0.25, 40];
    const loaded = windowsOf([], PARTS);
    loaded.load(windowsOf(values, PARTS).save(KEY), KEY);
    expect(read(loaded.read(1))).toEqual(near(fromScratch(values)));
  });

  test("keeps small terms of a sum beside large ones", () => {
    expect(filled([1, 1e100, 1, -1e100], "sum").sum).toBe(2);
  });

  test("has the skew and kurtosis of 0, 0, 0, 1 wherever those lie", () => {
    for (const origin of [0, 1e9]) {
      const { skew, kurtosis } = filled([origin, origin + 1, origin, origin], "shape");
      expect([skew, kurtosis]).toEqual([expect.closeTo(2, 5), expect.closeTo(4, 5)]);
    }
  });
});

test("FadingMoments has the deviation of two values however far apart they came", () => {
  for (const pause of [0, 1, 60, 500]) {
    const moments = new FadingMoments(new UndoLog(), 1);
    moments.open(1);
    moments.add(1, 0, 1);
    moments.add(1, pause, 3);
    expect(moments.std(1)).toBeCloseTo(Math.SQRT2, 12);
  }
});
