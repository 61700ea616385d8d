import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { CategoryTable } from "../../src/stats/counts/category-table.js";
import { Counts } from "../../src/stats/counts/counts.js";
import { CoMoments } from "../../src/stats/moments/co-moments.js";
import { Moments } from "../../src/stats/moments/moments.js";
import { GreedyPLR } from "../../src/stats/plr/greedy.js";
import { OptimalPLR } from "../../src/stats/plr/optimal.js";
import { Quantiles } from "../../src/stats/quantiles/quantiles.js";
import { Random } from "../../src/stats/sampling/random.js";
import { ItemReservoir, Reservoir } from "../../src/stats/sampling/reservoir.js";

const numeric = (state, x) => (x === 7 ? state.age(3) : state.add(x / 3));
const readMoments = (state) => [state.mean, state.sampleVariance, state.min, state.max];
const readQuantiles = (state) => [state.quantiles([0, 0.3, 0.5, 1]), state.distribution()];
const point = (state, x, row) => state.process(row >> 1, x);

/** Name, constructor, how to feed it a small integer, and how to read it. */
const KINDS = [
  ["Random", () => new Random(1), (state) => state.next(), () => 0],
  ["Moments", () => new Moments(), numeric, readMoments],
  ["Moments with a half-life", () => new Moments(2.5), numeric, readMoments],
  ["Quantiles", () => new Quantiles(), numeric, readQuantiles],
  ["Quantiles with a half-life", () => new Quantiles(0.7), numeric, readQuantiles],
  ["CoMoments", () => new CoMoments(2), (state, x) => state.add([x, x * x]), (state) => state.covariance()],
  ["Counts", () => new Counts(4), (state, x) => state.add(`${x}`), (state) => [state.mostFrequent(2), state.get("z")]],
  [
    "CategoryTable",
    () => new CategoryTable(4, () => new Moments()),
    (state, x, row) => state.add(`${x}`).add(row),
    (state) => [state.entries(), state.entry("1")?.mean],
  ],
  ["Reservoir", () => new Reservoir(5, 2, 1), (state, x, row) => state.add([x, row]), (state) => state.columns()],
  ["ItemReservoir", () => new ItemReservoir(5, 1), (state, x) => state.add({ x }), (state) => state.items()],
  ["GreedyPLR", () => new GreedyPLR(6), point, (state) => state.slope],
  ["OptimalPLR", () => new OptimalPLR(6), point, (state) => state.slope],
];

const stream = fc.array(fc.nat(20), { maxLength: 60, size: "max" });

describe.each(KINDS)("%s", (_, create, feed, read) => {
  const run = (state, values, from = 0) => values.map((x, i) => feed(state, x, from + i));

  it("goes on after a save and a load as it would have, whatever it held before", () => {
    fc.assert(
      fc.property(stream, stream, stream, (before, after, overwritten) => {
        const original = create();
        run(original, before);
        const saved = original.save();
        const copy = structuredClone(saved);
        const restored = create();
        run(restored, overwritten);
        read(restored);
        restored.load(saved);
        expect(run(restored, after, before.length)).toEqual(run(original, after, before.length));
        expect(read(restored)).toEqual(read(original));
        expect(restored.save()).toEqual(original.save());
        expect(saved).toEqual(copy);
      }),
      { numRuns: 50 },
    );
  });

  it("is not changed by being read", () => {
    fc.assert(
      fc.property(stream, (values) => {
        const [watched, alone] = [create(), create()];
        run(alone, values);
        for (const [row, x] of values.entries()) {
          feed(watched, x, row);
          read(watched);
          watched.save();
        }
        expect([read(watched), watched.save()]).toEqual([read(alone), alone.save()]);
      }),
      { numRuns: 30 },
    );
  });

  it.each([[null], [undefined], [{}], ["text"], [[1, 2]]])("refuses to load %j", (saved) => {
    expect(() => create().load(saved)).toThrow(/^the saved state of .* has no valid "\w+"$/);
  });
});
