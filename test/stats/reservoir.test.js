import { expect, it } from "vitest";
import { ItemReservoir, Reservoir } from "../../src/stats/sampling/reservoir.js";
import { feed } from "./feed.js";

const range = (from, to) => Array.from({ length: to - from }, (_, i) => from + i);

/** Rows 0 to 19: up to `cut` in one reservoir, up to 16 in another that is merged in, and the rest added after. */
function sample(create, wrap, cut) {
  const reservoir = feed(create(), range(0, cut).map(wrap));
  if (cut < 20) reservoir.merge(feed(create(), range(cut, 16).map(wrap)));
  return feed(reservoir, range(cut < 20 ? 16 : 20, 20).map(wrap));
}

const sampleItems = (seed, cut) => sample(() => new ItemReservoir(5, seed), Number, cut).items();

it("holds a copy of every row, gaps and all, until it is full", () => {
  const reservoir = new Reservoir(1e9, 2, 0);
  const row = [0, Number.NaN];
  for (; row[0] < 5; row[0]++) reservoir.add(row);
  expect(reservoir.columns()).toEqual([new Float64Array(range(0, 5)), new Float64Array(5).fill(Number.NaN)]);
});

it.each([20, 0, 3, 8, 16])("samples each row equally often and keeps their order, when cut at %i", (cut) => {
  const counts = new Array(20).fill(0);
  for (let seed = 0; seed < 2000; seed++) {
    const items = sampleItems(seed, cut);
    expect(items.length === 5 && items.every((item, i) => i === 0 || item > items[i - 1])).toBe(true);
    for (const item of items) counts[item]++;
  }
  // Four standard deviations of a binomial(2000, 1/4).
  expect(Math.max(...counts.map((count) => Math.abs(count - 500)))).toBeLessThan(78);
});

it.each([20, 3, 8])("picks the same rows of numbers as of items, when cut at %i", (cut) => {
  const reservoir = sample(
    () => new Reservoir(5, 2, 7),
    (row) => [row, row + 0.5],
    cut,
  );
  const items = new Float64Array(sampleItems(7, cut));
  expect([reservoir.size, reservoir.seen, reservoir.columns()]).toEqual([5, 20, [items, items.map((x) => x + 0.5)]]);
});

it("refuses rows saved with another width", () => {
  expect(() => new Reservoir(5, 3, 0).load(feed(new Reservoir(5, 2, 0), [[1, 2]]).save())).toThrow('"cells"');
});
