import { describe, expect, test } from "vitest";
import { aggregate, ewma, lag, Pipeline, rolling, standardScaler, targetEncoder } from "../../src/index.js";
import { Random } from "../../src/stats/sampling/random.js";
import { asJson, column, drive } from "../support/run.js";

const MINUTE = 60_000;
const at = (minutes) => new Date(Date.UTC(2024, 0, 1) + minutes * MINUTE).toISOString();

/** A payment a minute, whose label is known between half a minute and forty minutes later. */
function payments(count, seed = 1) {
  const random = new Random(seed);
  return Array.from({ length: count }, (_, i) => ({
    id: `p${i}`,
    t: at(i),
    shop: "abc"[Math.floor(3 * random.next())],
    amount: Math.floor(100 * random.next()),
    fraud: random.next() < 0.3 ? 1 : 0,
    known: at(i + 0.5 + Math.floor(40 * random.next()) + i / 1000),
  }));
}

const steps = () => [
  rolling({ columns: ["fraud", "amount"], window: "1h", functions: ["sum", "count"] }),
  lag({ columns: ["fraud"] }),
  ewma({ columns: ["fraud"], alpha: 0.3 }),
  standardScaler({ columns: ["amount"] }),
  targetEncoder({ columns: ["shop"] }),
];
const BASE = { target: "fraud", time: "t", key: ["shop"], warmup: 60 };
const features = (rows) => asJson(rows.map(({ fraud, known, ...rest }) => rest));
const backfill = (rows, options) => drive(new Pipeline(steps(), { ...BASE, labelTime: "known", ...options }), rows);

/** The same payments as a live stream has them: without labels, which come as rows of their own. */
function live(rows) {
  const events = rows.map(({ known, ...row }) => ({ ...row, fraud: null }));
  const labels = rows.map(({ id, known, fraud }) => ({ id, t: known, fraud }));
  return [...events, ...labels].sort((a, b) => a.t.localeCompare(b.t));
}

test("a window over the target has the labels that were known by then, each from when it was known", () => {
  const rows = payments(200);
  const expected = rows.map(({ t, shop }) => {
    const age = ({ known }) => Date.parse(t) - Date.parse(known);
    const seen = rows.filter((row) => row.shop === shop && age(row) >= 0 && age(row) < 60 * MINUTE);
    return seen.length === 0 ? null : seen.reduce((sum, { fraud }) => sum + fraud, 0);
  });
  const out = backfill(rows);
  const name = Object.keys(out[0]).find((key) => /^fraud.*sum/.test(key));
  expect(column(out, name).map((sum, i) => (expected[i] === null ? sum || null : sum))).toEqual(expected);
});

test("a backfill with label times gives the features of a live run whose labels come as rows", () => {
  const rows = payments(300);
  const pipeline = new Pipeline(steps(), { ...BASE, labelId: "id" });
  expect(features(drive(pipeline, live(rows)))).toEqual(features(backfill(rows)));
  expect(pipeline.summary()).toMatchObject({ rowsIn: 600, rowsOut: 300, absorbed: 300, unmatched: 0 });
});

describe.each([60, 1000, "all"])("with a warm-up of %s", (warmup) => {
  test.each([5, 30, 58, 120])("changing label %i changes no feature before it is known", (changed) => {
    const rows = payments(200);
    const other = rows.map((row, i) => (i === changed ? { ...row, fraud: 1 - row.fraud } : row));
    const [before, after] = [rows, other].map((input) => features(backfill(input, { warmup })));
    const early = rows.filter(({ t }) => t < rows[changed].known).length;
    expect(after.slice(0, early)).toEqual(before.slice(0, early));
    expect(after).not.toEqual(before);
  });
});

test("a delay is a label time of the row's own time and that much", () => {
  const rows = payments(150).map((row, i) => ({ ...row, known: at(i + 15) }));
  expect(features(backfill(rows, { labelTime: undefined, labelDelay: "15m" }))).toEqual(features(backfill(rows)));
});

test("the rows that wait for labels survive a checkpoint, at any point", () => {
  const rows = live(payments(120));
  const make = () => new Pipeline(steps(), { ...BASE, labelId: "id" });
  const whole = asJson(drive(make(), rows));
  for (const cut of [1, 40, 110, 200]) {
    const first = make();
    const early = rows.slice(0, cut).flatMap((row) => first.process(row));
    expect(asJson([...early, ...drive(Pipeline.fromJSON(JSON.stringify(first)), rows.slice(cut))])).toEqual(whole);
  }
});

test("a label for an unknown, forgotten or labelled row is counted and dropped", () => {
  const pipeline = new Pipeline([lag({ columns: ["fraud"] })], {
    target: "fraud",
    labelId: "id",
    maxPending: 2,
    warmup: 1,
    types: { fraud: "number" },
  });
  const [dropped, warnings] = [[], []];
  pipeline.on("dropped", ({ row }) => dropped.push(row.id)).on("warning", ({ message }) => warnings.push(message));
  const label = (id) => ({ id, fraud: 1 });
  drive(pipeline, [..."abc"].map((id) => ({ id, x: 1, fraud: null })).concat([..."azcc"].map(label)));
  expect(dropped).toEqual(["a", "z", "c"]);
  expect(pipeline.summary()).toMatchObject({ rowsOut: 3, absorbed: 1, unmatched: 3 });
  expect(warnings.join()).toMatch(/Raise --max-pending/);
});

test("a step that would let a label out early is refused", () => {
  const step = aggregate({ every: "1h", columns: ["fraud"] });
  expect(() => drive(new Pipeline([step], { ...BASE, labelDelay: "1h" }), payments(100))).toThrow(/before it is known/);
});

test("a peek that lets out rows held by a lateness teaches an encoder none of their labels", () => {
  const rows = payments(120);
  const options = { labelTime: "known", lateness: "3m" };
  const pipeline = new Pipeline(steps(), { ...BASE, ...options });
  const out = rows.flatMap((row, i) => {
    if (i > 80) pipeline.peek(row);
    return pipeline.process(row);
  });
  expect([...out, ...pipeline.finish()]).toEqual(backfill(rows, options));
});
