import { expect, test } from "vitest";
import { UndoLog } from "../../src/stats/keyed/undo-log.js";
import { Random } from "../../src/stats/sampling/random.js";
import { Sketches } from "../../src/stats/windows/sketches.js";
import { TileValues } from "../../src/stats/windows/tile-values.js";

const LEVELS = [0.01, 0.5, 0.99];
const NEEDS = { parts: new Set(["quantiles", "distinct", "frequencies"]), levels: LEVELS };
const read = (values) => [
  values.distinct,
  values.frequencies.mode,
  values.frequencies.entropy,
  ...LEVELS.map((_, i) => values.quantile(i)),
];

test("a crowded window of tiles stays close, resumes and undoes exactly, and is exact again once it has emptied", () => {
  const [tiles, rowsEach, length] = [30, 6000, 25];
  const random = new Random(5);
  const undo = new UndoLog();
  const values = new TileValues(NEEDS, undo);
  let warned = false;
  const feed = (window, tile, x) => {
    window.expire(tile - length + 1);
    window.add(tile, x);
    return read(window);
  };
  for (let row = 0; row < tiles * rowsEach; row++) {
    const tile = Math.floor(row / rowsEach);
    values.expire(tile - length + 1);
    values.add(tile, row % 1000 === 0 ? 0.25 : random.next());
    warned = values.thin() || warned;
  }
  const [distinct, mode, , ...quantiles] = read(values);
  expect(Math.abs(distinct / (length * rowsEach) - 1)).toBeLessThan(0.025);
  expect([mode, warned]).toEqual([0.25, true]);
  for (const [i, level] of LEVELS.entries()) expect(Math.abs(quantiles[i] - level)).toBeLessThan(0.005);

  const loaded = new TileValues(NEEDS, new UndoLog());
  loaded.load(values.save());
  undo.isActive = true;
  const tried = feed(values, tiles + 1, 7);
  undo.undo();
  expect(read(values)).toEqual(read(loaded));
  expect([feed(values, tiles + 1, 7), feed(loaded, tiles + 1, 7)]).toEqual([tried, tried]);
  expect(feed(values, tiles + length, 9)).toEqual([2, 7, expect.closeTo(Math.LN2, 12), 7.02, 8, 8.98]);
});

test("a value that is tried on sketches gives what it will, and leaves no trace, whether they are exact or not", () => {
  const random = new Random(6);
  const undo = new UndoLog();
  const [plain, tried] = [new Sketches(NEEDS), new Sketches(NEEDS)];
  for (let count = 0; count < 10_100; count++) {
    const observation = { x: random.next() };
    plain.add(observation);
    if (count < 5 || Math.abs(count - 2048) < 3 || Math.abs(count - 10_000) < 2 || Math.abs(count - 10_040) < 3) {
      undo.isActive = true;
      tried.add(observation, undo);
      expect(read(tried)).toEqual(read(plain));
      undo.undo();
    }
    tried.add(observation);
  }
  expect(JSON.stringify(tried.save())).toBe(JSON.stringify(plain.save()));
});
