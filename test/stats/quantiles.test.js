import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Quantiles } from "../../src/stats/quantiles/quantiles.js";
import { drawn, rising, sum } from "../support/numbers.js";
import { decayed, feed } from "./feed.js";

const GRID = Array.from({ length: 201 }, (_, i) => i / 200);

function linearQuantile(sorted, q) {
  const rank = q * (sorted.length - 1);
  const low = sorted[Math.floor(rank)];
  return low + (sorted[Math.ceil(rank)] - low) * (rank % 1);
}

/** The furthest that a quantile's share of `values` lies from the share asked for. */
function rankError(quantiles, values, grid = GRID) {
  const sorted = new Float64Array(values).sort();
  let below = 0;
  let upTo = 0;
  const errors = grid.map((q) => {
    const value = quantiles.quantile(q);
    while (sorted[below] < value) below++;
    while (sorted[upTo] <= value) upTo++;
    return Math.max(below / sorted.length - q, q - upTo / sorted.length);
  });
  return Math.max(...errors);
}

function mergeOf(parts, halfLife) {
  const merged = new Quantiles(halfLife);
  for (const part of parts) merged.merge(feed(new Quantiles(halfLife), part));
  return merged;
}

describe("up to 10,000 distinct values", () => {
  it("interpolates as NumPy does", () => {
    expect(feed(new Quantiles(), [4, 1, Number.NaN, 3, 2]).quantiles([0, 0.25, 0.5, 1])).toEqual([1, 1.75, 2.5, 4]);
  });

  it("is NaN until there is a value", () => {
    const empty = new Quantiles();
    expect([empty.count, empty.min, empty.max, empty.quantile(0.5)]).toEqual([0, Number.NaN, Number.NaN, Number.NaN]);
  });

  it("equals a sort, whole or merged", () => {
    const values = fc.array(fc.oneof(fc.nat(5), fc.double({ min: -1e6, max: 1e6, noNaN: true })), {
      maxLength: 300,
      size: "max",
    });
    fc.assert(
      fc.property(values, values, (a, b) => {
        const sorted = rising([...a, ...b, 1]);
        const expected = GRID.map((q) => linearQuantile(sorted, q));
        for (const quantiles of [feed(new Quantiles(), [...a, ...b, 1]), mergeOf([a, b, [1]])]) {
          const errors = quantiles.quantiles(GRID).map((value, i) => Math.abs(value - expected[i]));
          expect(Math.max(...errors)).toBeLessThan(1e-6);
        }
      }),
    );
  });

  it("is still exact at the limit", () => {
    const values = drawn(30_000, (_, row) => Math.sin(row % 10_000));
    const quantiles = feed(new Quantiles(), values);
    const sorted = rising(values);
    expect(quantiles.quantiles(GRID)).toEqual(GRID.map((q) => expect.closeTo(linearQuantile(sorted, q), 14)));
    expect(quantiles.distribution().weights).toEqual(new Float64Array(10_000).fill(3));
  });

  it("counts -0 as 0", () => {
    const { values, weights } = feed(new Quantiles(), [...Array(20).keys(), -0]).distribution();
    expect([values.length, values[0], weights[0]]).toEqual([20, 0, 2]);
  });

  it("interpolates across the whole range of doubles", () => {
    expect(feed(new Quantiles(), [-1e308, 1e308]).quantiles([0, 0.5, 1])).toEqual([-1e308, 0, 1e308]);
  });

  it.each([-0.1, 50, Number.NaN])("refuses the quantile %s", (q) => {
    expect(() => new Quantiles().quantile(q)).toThrow(RangeError);
  });
});

describe.each([
  ["normal", (random) => random.normal()],
  ["skewed", (random) => Math.exp(3 * random.normal())],
  ["rising", (_, row) => row * 0.37],
  ["falling", (_, row) => -(row ** 2)],
  ["timestamp", (random) => 1.7e12 + random.int(1e6)],
  ["half rounded", (random, row) => (row % 2 ? random.normal() : Math.round(random.normal() * 5) / 5)],
])("past the exact stage, on %s data", (_, draw) => {
  const values = drawn(65_000, draw);
  const whole = feed(new Quantiles(), values);

  it("is within 0.1% in rank, and 0.01% in the tails", () => {
    expect(rankError(whole, values)).toBeLessThan(1e-3);
    expect(rankError(whole, values, [0.001, 0.005, 0.995, 0.999])).toBeLessThan(1e-4);
  });

  it("rises from the least value to the greatest", () => {
    const found = whole.quantiles(GRID);
    expect(found).toEqual(rising(found));
    expect([found[0], found[200]]).toEqual([whole.min, whole.max]);
  });

  it("keeps all the weight in a bounded distribution", () => {
    const { values: support, weights } = whole.distribution();
    expect(support.every((value, i) => i === 0 || value > support[i - 1])).toBe(true);
    expect(support.length).toBeLessThan(12_000);
    expect(sum(weights)).toBe(values.length);
  });

  it("is within 0.3% in rank when merged", () => {
    const merged = mergeOf([values.slice(0, 30_000), values.slice(30_000, 57_000), values.slice(57_000)]);
    expect(rankError(merged, values)).toBeLessThan(3e-3);
  });
});

describe("past the exact stage", () => {
  it("keeps a heavy tie as a point, also when merged", () => {
    const values = drawn(100_000, (random) => (random.next() < 0.7 ? 0 : random.normal()));
    for (const quantiles of [feed(new Quantiles(), values), mergeOf([values.slice(0, 50_000), values.slice(50_000)])]) {
      expect(quantiles.quantiles([0.16, 0.5, 0.84])).toEqual([0, 0, 0]);
    }
  });

  it("is off by no more than half a centroid at a gap in the data", () => {
    const values = drawn(65_000, (random) => random.normal() + 1000 * random.int(2));
    expect(rankError(feed(new Quantiles(), values), values)).toBeLessThan(5e-3);
  });

  it("keeps a tie that begins late", () => {
    const values = drawn(150_000, (random, row) => (row > 100_000 && row % 10 === 0 ? 0.5 : random.next()));
    expect(feed(new Quantiles(), values).quantiles([0.49, 0.51])).toEqual([0.5, 0.5]);
  });

  it("keeps infinities at the ends", () => {
    const values = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, ...Array(25_001).keys()];
    expect(feed(new Quantiles(), values).quantiles([0, 0.5, 1])).toEqual([
      values[1],
      expect.closeTo(12_500),
      values[0],
    ]);
  });

  it.each([undefined, 1500])("depends on no read, save or load, with a half-life of %s", (halfLife) => {
    const values = drawn(70_000, (random, row) => (row % 5 ? random.normal() : random.int(4)));
    let watched = new Quantiles(halfLife);
    for (let start = 0; start < values.length; start += 7001) {
      const saved = watched.save();
      watched = new Quantiles(halfLife);
      watched.load(saved);
      feed(watched, values.slice(start, start + 3000)).quantile(0.5);
      feed(watched, values.slice(start + 3000, start + 7001));
    }
    const alone = feed(new Quantiles(halfLife), values);
    expect([watched.quantiles(GRID), watched.save()]).toEqual([alone.quantiles(GRID), alone.save()]);
  });
});

describe("with a half-life", () => {
  const rows = fc.array(fc.option(fc.integer({ min: -20, max: 20 })), { maxLength: 40, size: "max" });

  function weightedQuantile(points, q) {
    const total = sum(points, (p) => p.weight);
    const effective = total ** 2 / sum(points, (p) => p.weight ** 2);
    const cdf = (share) => Math.min(1, Math.max(0, share * effective - q * (effective - 1)));
    let below = 0;
    return sum(
      points.toSorted((a, b) => a.value - b.value),
      ({ value, weight }) => {
        below += weight;
        return value * (cdf(below / total) - cdf((below - weight) / total));
      },
    );
  }

  it("gives the weighted quantiles, rising, whole or merged", () => {
    fc.assert(
      fc.property(rows, rows, fc.constantFrom(0.5, 2, 30), (a, b, halfLife) => {
        const all = [3, ...a, ...b];
        const points = decayed(all, halfLife);
        for (const quantiles of [feed(new Quantiles(halfLife), all), mergeOf([[3], a, b], halfLife)]) {
          const found = quantiles.quantiles(GRID);
          expect(Math.max(...GRID.map((q, i) => Math.abs(found[i] - weightedQuantile(points, q))))).toBeLessThan(1e-8);
          expect(found).toEqual(rising(found));
          expect(sum(quantiles.distribution().weights)).toBeCloseTo(sum(points, (p) => p.weight));
        }
      }),
      { numRuns: 50 },
    );
  });

  it("tends to NumPy's quantiles as the half-life grows", () => {
    expect(feed(new Quantiles(1e12), [1, 2, 3, 4]).quantile(0.25)).toBeCloseTo(1.75, 9);
  });

  it.each([1e-6, 10, 100, 1000])("follows a moving stream and forgets its start, at %s", (halfLife) => {
    const quantiles = feed(new Quantiles(halfLife), Array(80_000).keys());
    expect(Math.abs(quantiles.quantile(0.5) - (79_999.5 - halfLife))).toBeLessThan(0.6 + halfLife / 200);
    expect(quantiles.distribution().values[0]).toBeGreaterThan(79_998 - 57 * halfLife);
  });

  it("keeps its quantiles through a gap of any length, and then starts anew", () => {
    const quantiles = feed(new Quantiles(5), [1, 2, 3]);
    const median = quantiles.quantile(0.5);
    quantiles.age(1e9);
    expect(quantiles.quantile(0.5)).toBe(median);
    expect(feed(quantiles, [9]).quantiles([0, 1])).toEqual([9, 9]);
  });
});
