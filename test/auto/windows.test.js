import { expect, test } from "vitest";
import { Stretch } from "../../src/auto/stretch.js";
import { autoPipeline, Pipeline } from "../../src/index.js";
import { Random } from "../../src/stats/sampling/random.js";
import { drawn, listOf, sum } from "../support/numbers.js";
import { paramsOf } from "./data.js";

const MINUTE = 60_000;

/** A payment every two minutes, by one of ten cards. `labelOf` is given it, and its card's earlier ones. */
function payments(labelOf, { count = 800, seed = 1 } = {}) {
  const histories = listOf(10, () => []);
  let time = Date.UTC(2024, 0, 1);
  const payment = (random) => {
    time += Math.ceil(-2 * MINUTE * Math.log(1 - random.next()));
    const card = random.int(histories.length);
    const row = { at: new Date(time), card: `c${card}`, "net amount": Math.exp(random.normal() + card / 2) };
    row.y = labelOf(row, histories[card], random);
    histories[card].push(row);
    return row;
  };
  return drawn(count, payment, seed);
}

const lastHour = (row, earlier) => earlier.filter(({ at }) => row.at - at < 60 * MINUTE);
const isBusy = (row, earlier) => lastHour(row, earlier).length > 3;

const search = (rows, options) =>
  autoPipeline(rows, { target: "y", key: "card", time: "at", timeBudget: "1h", ...options });
const windowsOf = ({ kept }) => kept.filter(({ stage }) => stage === "windows");

test.each(["gradient_boosting", "auto"])("%s finds the window that the label counts in", async (estimator) => {
  const rows = payments(isBusy);
  const result = await search(rows, { estimator });
  expect(windowsOf(result)).toEqual([{ stage: "windows", change: "count of rows", columns: ["1h"] }]);
  expect(result.score.after).toBeGreaterThan(0.99);
  const features = Pipeline.fromSpec(result.spec).fitTransform(rows);
  expect(features.map(({ card, at }) => [card, at])).toEqual(rows.map(({ card, at }) => [card, at]));
  expect(features[0]).toHaveProperty("rows_1h");
});

test.each([
  ["time since the key's last row", (row, earlier) => Math.sqrt(row.at - (earlier.at(-1) ?? row).at)],
  ["sum of net amount", (row, earlier) => sum([row, ...lastHour(row, earlier)], (one) => one["net amount"])],
  ["ratio to the key's mean", (row) => row["net amount"] / Math.exp(row.card.slice(1) / 2)],
])("it finds the %s", async (change, labelOf) => {
  const result = await search(payments(labelOf, { count: 600 }));
  expect(windowsOf(result).map((kept) => kept.change)).toContain(change);
});

test("rows that are not sampled, or have no label, still count in a window", async () => {
  const rows = payments(isBusy, { count: 1500 }).map((row, i) => (i % 2 === 0 ? row : { ...row, y: null }));
  expect(await search(rows, { sampleSize: 300 })).toMatchObject({ rowsSampled: 300, score: { after: 1 } });
});

test.each([
  ["gradient_boosting", (random) => random.int(2)],
  ["gradient_boosting", (random) => random.normal()],
  ["auto", (random) => random.int(2)],
])("on noise %s keeps nothing, so no window has shown a row its label", async (estimator, noise) => {
  const rows = payments((_, __, random) => noise(random), { count: 400 });
  // Nor that of a copy at the same instant.
  const { kept } = await search(
    rows.flatMap((row, i) => (i % 4 === 0 ? [row, row] : [row])),
    { estimator },
  );
  expect(kept).toEqual([]);
});

test("earlier labels are used with a warning, unless that is turned off", async () => {
  const rows = payments((row, _, random) => Math.sin(row.at / (200 * MINUTE) + 2 * row.card[1]) + random.normal() / 9);
  const { spec, warnings } = await search(rows);
  expect(paramsOf(spec, "Rolling").closed).toBe("left");
  expect(warnings.join()).toMatch(/earlier labels/);
  const model = Pipeline.fromSpec(spec).fit(rows);
  const unlabelled = model.transform(rows.slice(0, 20).map(({ y: _, ...row }) => row));
  expect(unlabelled).toHaveLength(20);
  expect(JSON.stringify((await search(rows, { labelWindows: false })).spec)).not.toContain("mean(y)");
});

test("rows that come key after key need no sorting", async () => {
  const rows = payments(isBusy, { count: 500 }).sort((a, b) => a.card.localeCompare(b.card));
  const { spec, warnings } = await search(rows, { estimator: "gradient_boosting" });
  expect(warnings).toEqual([]);
  const features = Pipeline.fromSpec(spec).fitTransform(rows);
  expect(features.map((row) => row.rows_1h > 4)).toEqual(rows.map(({ y }) => y));
});

test("rows out of order are sorted, by the search and by its pipeline", async () => {
  const rows = payments(isBusy, { count: 500 });
  const shuffled = new Random(1).shuffle([...rows]);
  const { spec, warnings } = await search(shuffled);
  expect(warnings.join()).toMatch(/not in order of time/);
  const features = Pipeline.fromSpec(spec).fitTransform(shuffled);
  const busiestIdle = Math.max(...features.flatMap((row) => (row.y ? [] : row.rows_1h)));
  expect(features.map((row) => row.rows_1h > busiestIdle)).toEqual(rows.map(({ y }) => y));
});

test("of many keys some are followed to the end, and of few all as far as there is room", () => {
  const heldOf = (keys) => {
    const stretch = new Stretch(3000, 0);
    for (let i = 0; i < 10_000 && !stretch.isFull; i++) stretch.add(`k${i % keys}`, () => i);
    return stretch.items();
  };
  expect(heldOf(5)).toEqual(listOf(3000));
  const held = heldOf(2000);
  const followed = new Set(held.map((i) => i % 2000));
  expect(followed.size).toBeGreaterThan(300);
  expect(held).toEqual(listOf(10_000).filter((i) => followed.has(i % 2000)));
});
