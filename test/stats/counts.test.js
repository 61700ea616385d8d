import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { CategoryTable } from "../../src/stats/counts/category-table.js";
import { Counts } from "../../src/stats/counts/counts.js";
import { Moments } from "../../src/stats/moments/moments.js";
import { Random } from "../../src/stats/sampling/random.js";
import { feed } from "./feed.js";

const stream = fc.array(fc.constantFrom(..."aaaaabbcdefgh", "__proto__", ""), { maxLength: 80, size: "max" });

function tally(values) {
  const counts = new Map();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return counts;
}

function wholeAndMerged(capacity, a, b) {
  const merged = feed(new Counts(capacity), a);
  merged.merge(feed(new Counts(capacity), b));
  return [feed(new Counts(capacity), [...a, ...b]), merged];
}

describe("Counts", () => {
  it("is exact up to its capacity, whole or merged", () => {
    fc.assert(
      fc.property(stream, stream, (a, b) => {
        for (const counts of wholeAndMerged(10, a, b)) {
          expect(counts.entries()).toEqual([...tally([...a, ...b])]);
          expect([counts.total, counts.evicted]).toEqual([a.length + b.length, 0]);
        }
      }),
    );
  });

  it("never overstates a count or outgrows its capacity, whole or merged", () => {
    fc.assert(
      fc.property(stream, stream, fc.integer({ min: 1, max: 6 }), (a, b, capacity) => {
        const truth = tally([...a, ...b]);
        for (const counts of wholeAndMerged(capacity, a, b)) {
          expect(counts.size).toBe(Math.min(capacity, truth.size));
          expect(counts.entries().filter(([category, count]) => count > truth.get(category))).toEqual([]);
        }
      }),
    );
  });

  it("understates a count by no more than total / capacity", () => {
    fc.assert(
      fc.property(stream, fc.integer({ min: 1, max: 6 }), (values, capacity) => {
        const counts = feed(new Counts(capacity), values);
        for (const [category, count] of tally(values)) {
          expect(count - counts.get(category)).toBeLessThanOrEqual(values.length / capacity);
        }
      }),
    );
  });

  it("evicts the rarest, and the oldest among equals", () => {
    const counts = feed(new Counts(3), "aabcd");
    expect([Object.fromEntries(counts.entries()), counts.evicted]).toEqual([{ a: 2, c: 1, d: 1 }, 1]);
  });

  it("lets in a category that becomes frequent late, among endless ids", () => {
    const counts = new Counts(100);
    for (let row = 0; row < 5000; row++) counts.add(`early ${row % 100}`);
    for (let row = 0; row < 100_000; row++) counts.add(row % 10 === 0 ? "late" : `id ${row}`);
    expect([counts.mostFrequent(1), counts.size]).toEqual([[["late", 10_000]], 100]);
  });

  it("breaks ties by code point, or by the given order", () => {
    const counts = feed(new Counts(5), ["9", "10", "x", "9", "10"]);
    const top = (k, compare) => counts.mostFrequent(k, compare).map(([category]) => category);
    expect([top(1), top(5), top(1, (a, b) => a - b)]).toEqual([["10"], ["10", "9", "x"], ["9"]]);
    expect(new Counts(1).mostFrequent(1)).toEqual([]);
  });
});

describe("CategoryTable", () => {
  const create = (capacity) => new CategoryTable(capacity, () => new Moments());

  it("gives a category a new entry after an eviction, and none on a read", () => {
    const table = create(1);
    table.add("a").add(5);
    table.add("b");
    expect([table.entry("a"), table.size]).toEqual([undefined, 1]);
    expect(table.add("a").count).toBe(0);
  });

  it("merges entries, and shares none with the other table", () => {
    const [ours, theirs] = [create(5), create(5)];
    ours.add("a").add(1);
    theirs.add("a").add(3);
    theirs.add("b").add(7);
    ours.merge(theirs);
    ours.add("b").add(9);
    expect([ours.entry("a").mean, ours.entry("b").mean, theirs.entry("b").mean]).toEqual([2, 8, 7]);
  });

  it("refuses to merge entries that have no merge", () => {
    const table = () => new CategoryTable(1, () => new Random(0));
    expect(() => table().merge(table())).toThrow("cannot be merged");
  });
});
