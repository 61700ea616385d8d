import { expect, it } from "vitest";
import { Moments } from "../../src/stats/moments/moments.js";
import { Random, uniformAt } from "../../src/stats/sampling/random.js";
import { listOf } from "../support/numbers.js";

function chiSquare(cells, kinds) {
  const counts = new Array(kinds).fill(0);
  for (const cell of cells) counts[cell]++;
  const expected = cells.length / kinds;
  return counts.reduce((sum, count) => sum + (count - expected) ** 2 / expected, 0);
}

const generator = new Random(0);

it.each([
  ["a generator", () => generator.next()],
  ["the first draws of neighbouring seeds", (i) => new Random(i).next()],
  ["uniformAt along a stream", (i) => uniformAt(0, i)],
  ["uniformAt across seeds", (i) => uniformAt(i, 0)],
  ["uniformAt beyond 32 bits", (i) => uniformAt(2 ** 52, i * 2 ** 32)],
])("%s gives independent uniform pairs", (_, draw) => {
  const cells = listOf(20_000, (i) => Math.floor(draw(2 * i) * 10) * 10 + Math.floor(draw(2 * i + 1) * 10));
  // The 99.9th percentile with 99 degrees of freedom.
  expect(chiSquare(cells, 100)).toBeLessThan(148);
});

it("repeats for a seed, and tells large and negative seeds apart", () => {
  expect(new Random(5).next()).toBe(new Random(5).next());
  expect(new Set([0, 1, -1, 2 ** 32, 2 ** 32 - 1].map((seed) => new Random(seed).next())).size).toBe(5);
});

it("draws standard normals", () => {
  const random = new Random(1);
  const moments = new Moments();
  for (let i = 0; i < 50_000; i++) moments.add(random.normal());
  expect(Math.abs(moments.mean)).toBeLessThan(0.015);
  expect(Math.abs(moments.std - 1)).toBeLessThan(0.015);
});

it("shuffles into every order equally often", () => {
  const random = new Random(2);
  const orders = ["012", "021", "102", "120", "201", "210"];
  const cells = listOf(6000, () => orders.indexOf(random.shuffle([0, 1, 2]).join("")));
  expect(chiSquare(cells, 6)).toBeLessThan(20.5);
});
