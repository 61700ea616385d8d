import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { unpackState } from "../../src/core/saved/check-state.js";
import { parseSettings } from "../../src/core/spec/plan.js";
import { minMaxScaler, Pipeline } from "../../src/index.js";
import { ObjectBatcher } from "../../src/library/object-source.js";
import { Comparison } from "../../src/report/drift/comparison.js";
import { csv, lines, workspace } from "../support/command.js";
import { drawn } from "../support/numbers.js";
import { table } from "../support/run.js";

const fitted = (rows) => new Pipeline([]).fit(rows);
const psiOf = (...bins) => bins.reduce((sum, [p, q]) => sum + (p - q) * Math.log(p / q), 0);
const repeat = (counts) => Object.entries(counts).flatMap(([value, count]) => Array(count).fill(value));

/** The columns of some rows against a model, by name. */
function against(model, rows, settings = {}) {
  const { chain, profile } = unpackState(model.toJSON().state);
  const comparison = new Comparison({ name: "", columns: chain.columns, profile }, parseSettings(settings));
  new ObjectBatcher().feed({ push: (batch) => comparison.add(batch) }, rows, 1);
  return Object.fromEntries(comparison.drift().columns.map((column) => [column.name, column]));
}

const compared = (before, after) => against(fitted(table({ x: before })), table({ x: after })).x;

describe("the index", () => {
  const upTo = (count) => Array.from({ length: count }, (_, i) => i + 1);

  test("of numbers is over the reference's deciles, an empty bin counting as 0.0001", () => {
    const { psi } = compared(
      upTo(1000),
      upTo(1000).map((x) => x + 100),
    );
    expect(psi).toBeCloseTo(psiOf([0.1, 0.0001], [0.1, 0.2]), 12);
  });

  test("sees a move away from a constant in either direction, and more gaps", () => {
    for (const x of [4, 6]) expect(compared([5, 5], [x]).psi).toBeCloseTo(psiOf([1, 0.0001], [0.0001, 1]), 12);
    const { psi, gaps } = compared([1, 1, 1, null], [1, null]);
    expect(gaps).toEqual({ reference: 0.25, current: 0.5 });
    expect(psi).toBeCloseTo(psiOf([0.75, 0.5], [0.25, 0.5]), 12);
  });

  test("of categories counts the unseen ones, and names them", () => {
    const { psi, unseen } = compared(repeat({ a: 60, b: 40 }), repeat({ a: 30, b: 50, c: 20 }));
    expect(psi).toBeCloseTo(psiOf([0.6, 0.3], [0.4, 0.5], [0.0001, 0.2]), 12);
    expect(unseen).toEqual({ count: 20, commonest: [{ value: "c", count: 20 }] });
  });

  test("pitfall: new ids are no drift, but a new set of rare categories is", () => {
    for (const count of [500, 5000]) {
      const ids = (mark) => upTo(count).map((i) => mark + i);
      expect(compared(ids("a"), ids("b")).psi).toBe(0);
    }
    const rare = (mark) => upTo(2000).map((i) => mark + (i % 200));
    expect(compared(rare("a"), rare("a")).psi).toBe(0);
    expect(compared(rare("a"), rare("b")).psi).toBeGreaterThan(1);
  });

  test("rows are read by the reference's types, and a target without labels has none", () => {
    const model = fitted(table({ x: [1, 2], code: ["1", "x"], y: [0, 1] }));
    const { x, code, y } = against(model, table({ x: ["1", "two"], code: [1, 1] }), { target: "y" });
    expect([x.unseen.count, code.unseen.count, y.psi]).toEqual([1, 0, null]);
  });
});

describe("a model's profile", () => {
  const rows = drawn(30_000, (random, i) => ({ x: random.normal(), city: `c${i % 3}`, email: `p${i}@example.com` }));

  test("is small, spells out no rare value, and is close where it is a sketch", () => {
    const model = fitted(rows);
    const text = JSON.stringify(model);
    expect(text.length).toBeLessThan(30_000);
    expect(text).not.toContain("@example.com");
    expect(against(model, rows).x.psi).toBeLessThan(1e-4);
  });

  test("of shards is merged", () => {
    const sorted = rows.slice(0, 4000).sort((a, b) => a.x - b.x);
    const shards = [sorted.slice(0, 1000), sorted.slice(1000)].map((part) => new Pipeline(minMaxScaler()).fit(part));
    const { x, city } = against(Pipeline.merge(shards), sorted);
    expect(x.psi).toBeLessThan(1e-3);
    expect(city.psi).toBe(0);
  });
});

describe("the command", () => {
  const files = {
    "train.csv": csv("amount,city", 200, (i) => `${i},${i % 2 ? "Oslo" : "Lima"}`),
    "live.csv": csv("amount,city,extra", 100, (i) => `${2 * i},${i % 4 ? "Oslo" : "<b>"},1`),
  };

  test("a model and its training data are the same reference, and apply counts what it does not know", () => {
    const folder = workspace(files);
    folder.run("fit -i train.csv -o model.json one-hot-encoder");
    const [ofModel, ofData] = ["model.json", "train.csv"].map((reference) =>
      folder.run(`profile -i live.csv --reference ${reference} --to json --fail-above 0.25`),
    );
    expect(ofModel).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/PSI is above 0.25 in "city" \(6.\d+\)\.\n/),
    });
    expect(JSON.parse(ofModel.stdout)).toMatchObject({
      notCompared: ["extra"],
      columns: JSON.parse(ofData.stdout).columns,
    });
    expect(folder.run("apply model.json -i live.csv").stderr).toContain("25 values unknown to the model");
  });

  test("the page draws both distributions, and escapes what it quotes", () => {
    const folder = workspace(files);
    expect(folder.run("profile -i live.csv --reference train.csv -o drift.html --fail-above 9").status).toBe(0);
    const page = folder.read("drift.html");
    expect(page.match(/in the reference and now/g)).toHaveLength(2);
    expect(page).not.toContain("<b>");
  });

  test("a model without a profile says why", () => {
    const folder = workspace(files);
    folder.run("fit -i train.csv -o model.json --no-profile one-hot-encoder");
    const old = fileURLToPath(new URL("../fixtures/format-1/model.json", import.meta.url));
    const fault = (model) => folder.run(["profile", "--reference", model], lines("a", "1")).stderr;
    expect(fault("model.json")).toContain("not with --no-profile");
    expect(fault(old)).toContain("it is of format 1");
  });
});
