import { expect, test } from "vitest";
import { autoPipeline, Pipeline } from "../../src/index.js";
import { correlation, drawn } from "../support/numbers.js";
import { paramsOf, transformers } from "./data.js";

const search = (rows, options) =>
  autoPipeline(rows, { target: "y", estimator: "gradient_boosting", timeBudget: "1h", ...options });
const changesOf = ({ kept }) => kept.map(({ change }) => change);

test("numbers and their gaps reach boosted trees as they are", async () => {
  const rows = drawn(300, (random, i) => ({ size: i % 7 === 0 ? null : random.normal(), y: i % 7 === 0 }));
  const { spec, score } = await search(rows);
  expect(score.before).toBe(1);
  expect(Pipeline.fromSpec(spec).fitTransform(rows)).toEqual(rows);
});

test("a number that came as text, and a mark for a gap, reach them as a number and a gap", async () => {
  const rows = drawn(60, (_, i) => ({ size: i === 0 ? "?" : `${i % 9}.50`, y: i % 2 }));
  const { spec } = await search(rows, { nullValues: ["?"] });
  const [gap, number] = Pipeline.fromSpec(spec).fitTransform(rows);
  expect([gap.size, number.size]).toEqual([null, 1.5]);
});

test("every other column becomes numbers, and a row's label stays out of its category's mean", async () => {
  const rows = drawn(240, (random) => ({
    city: ["Oslo", "Lima", null][random.int(3)],
    street: `s${random.int(120)}`,
    store_id: random.int(30),
    member: random.next() < 0.5,
    seen: new Date(Date.UTC(2021, 0, 1) + random.int(1e6)),
    y: random.normal(),
  }));
  const result = await search(rows);
  const features = Pipeline.fromSpec(result.spec).fitTransform(rows);
  expect(result.kept).toEqual([]);
  expect(Object.keys(features[0]).sort()).toEqual([
    ...["city_Lima", "city_Oslo", "member", "seen_epoch"],
    ...["store_id", "store_id_target", "street", "street_target", "y"],
  ]);
  expect(features.flatMap(Object.values).every(Number.isFinite)).toBe(true);
  expect(correlation(...["street_target", "y"].map((name) => features.map((row) => row[name])))).toBeLessThan(0.15);
});

test("classes that are numbers get a mean each", async () => {
  const rows = drawn(90, (random, i) => ({ street: `s${random.int(15)}`, y: i % 3 }));
  const { spec } = await search(rows, { scoring: "accuracy" });
  expect(Pipeline.fromSpec(spec).fit(rows).featureNames()).toEqual(
    expect.arrayContaining(["street_0_target", "street_2_target"]),
  );
});

test("the codes of many categories start with the commonest, and an unknown one comes last", async () => {
  const rows = [..."abcdefghijkl"].flatMap((street, i) => drawn(i + 1, (_, j) => ({ street, y: j % 2 })));
  const model = Pipeline.fromSpec((await search(rows)).spec).fit(rows);
  expect(model.transform([..."lkaz"].map((street) => ({ street }))).map(({ street }) => street)).toEqual([
    0, 1, 11, 1e6,
  ]);
});

test("a category whose effect turns on another column is left to the trees, with a warning", async () => {
  const rows = drawn(1500, (random) => {
    const [shop, x] = [random.int(40), random.int(4)];
    return { shop: `s${shop}`, x, y: Math.sin(12.9898 * shop * (1 + (x % 2))) * (x < 2 ? 1 : -1) };
  });
  const { spec, warnings } = await search(rows);
  expect(warnings).toEqual([expect.stringMatching(/as categories: "shop"/)]);
  expect(Pipeline.fromSpec(spec).fitTransform(rows)[0].shop).toBe(rows[0].shop);
});

test("a ratio is found", async () => {
  const rows = drawn(400, (random) => {
    const [debt, income] = [Math.exp(2 * random.normal()), Math.exp(2 * random.normal())];
    return { debt, income, y: Math.sin(1.5 * Math.log(debt / income)) };
  });
  const result = await search(rows);
  expect(changesOf(result)).toEqual(["ratios"]);
  expect(result.score.after).toBeGreaterThan(result.score.before + 0.2);
});

test("a label that follows the hour gets the hour", async () => {
  const rows = drawn(400, (random) => {
    const at = new Date(Date.UTC(2021, 0, 1) + random.int(3e10));
    return { at, y: ["night", "day", "evening"][Math.floor(at.getUTCHours() / 8)] };
  });
  const { spec, score } = await search(rows);
  expect(paramsOf(spec, "DatetimeFeatures")).toEqual({ columns: ["at"], features: ["hour"] });
  expect(score.after).toBe(1);
});

test.each(["gradient_boosting", "auto"])("%s tries an id of which only some values come again", async (estimator) => {
  const rows = drawn(900, (random, i) => {
    const isBot = i % 12 === 0;
    return { userId: isBot ? 900 * (1 + random.int(4)) : 7 * i + 1, x: random.normal(), y: isBot };
  });
  const { columns, spec, score } = await search(rows, { estimator });
  expect(columns[0].kind).toBe("identifier");
  expect(transformers(spec).join()).toMatch(/TargetEncoder|CountEncoder/);
  expect(score.after).toBeGreaterThan(0.95);
});
