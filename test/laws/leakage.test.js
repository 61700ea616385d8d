import { describe, expect, test } from "vitest";
import { registry } from "../../operators/index.js";
import { resolveOptions } from "../../src/core/contract/operator.js";
import { Pipeline } from "../../src/index.js";
import { Random } from "../../src/stats/sampling/random.js";
import { prepared, stream } from "../support/run.js";
import { subjects } from "./subjects.js";

// The labels are drawn by chance, so a feature that predicts them has seen them.

const WARMUP = 600;
const ROWS = 2 * WARMUP;
/** A multiple of the number of folds, so that the periodic order is in step with them. */
const CATEGORIES = 150;
/** On 600 rows the area under the curve has a standard error of 0.025 by chance, and 0.03 with copies. */
const TOLERANCE = 0.1;

function randomRows(order) {
  const random = new Random(11);
  const levelAt = {
    shuffled: () => random.int(CATEGORIES),
    sorted: (i) => Math.floor(((i % WARMUP) * CATEGORIES) / WARMUP),
    periodic: (i) => i % CATEGORIES,
  }[order];
  return Array.from({ length: ROWS }, (_, id) => {
    const level = levelAt(id);
    const [x, z] = [level + random.next(), random.normal()];
    return { id: `#${id}`, c: `c${level}`, x, z, y: Number(random.next() < 0.3) };
  });
}

function groups(rows, keyOf) {
  const found = new Map(rows.map((row) => [keyOf(row), []]));
  for (const row of rows) found.get(keyOf(row)).push(row);
  return found;
}

/** The chance that a positive row has the greater value (Mann and Whitney). */
function areaUnderCurve(rows, name) {
  const sorted = rows.filter((row) => typeof row[name] === "number").sort((a, b) => a[name] - b[name]);
  let [negatives, positives, area] = [0, 0, 0];
  for (const tied of groups(sorted, (row) => row[name]).values()) {
    const own = tied.filter(({ y }) => y === 1).length;
    area += own * (negatives + (tied.length - own) / 2);
    positives += own;
    negatives += tied.length - own;
  }
  return area / (positives * negatives);
}

/** Options that let an operator fit as closely as it can, or that it cannot do without. */
const DEEP = { maxDepth: 10 };
const PARAMS = {
  DecisionTreeEncoder: DEEP,
  DecisionTreeFeatures: DEEP,
  RegressionTree: DEEP,
  TreeBinning: DEEP,
  LogisticRegressionTree: { classNum: 2, maxIter: 4, burnIn: 2 },
  RobustPiecewiseRegression: { x: "x" },
};

/** What it writes is a judgement of the label, and no feature. */
const ON_THE_LABEL = ["YQuantileOutliers"];
/** Of the variants, those that change what is written or how it is got from the labels. */
const TELLING = ["method", "order", "output"];

const supervised = subjects.flatMap(({ title, definition, change }) => {
  if (ON_THE_LABEL.includes(definition.name) || !Object.keys(change).every((name) => TELLING.includes(name))) return [];
  if (definition.supervision === undefined) return [];
  const columns = definition.name.endsWith("Encoder") ? ["c"] : ["x", "z"];
  const params = { ...("columns" in definition.options && { columns }), ...PARAMS[definition.name], ...change };
  const options = resolveOptions(definition, params, "");
  // A step that only chooses among columns writes no value.
  if (!definition.supervision(options) || definition.learns === "once") return [];
  return [{ title, definition, step: { transformer: definition.name, params } }];
});

const oversample = (method) => [{ transformer: "Oversample", params: { method, blockSize: 200 } }];
const SETTINGS = [
  { order: "shuffled", before: [] },
  { order: "sorted", before: [] },
  { order: "periodic", before: [] },
  { order: "shuffled", before: oversample("random") },
  { order: "shuffled", before: oversample("smote") },
].map((setting) => ({ ...setting, rows: randomRows(setting.order) }));

test("every supervised operator that writes features is measured", () => {
  const measured = new Set(supervised.map(({ definition }) => definition));
  const others = registry.definitions.filter((definition) => definition.supervision && !measured.has(definition));
  for (const { name, example } of others.filter(({ name }) => !ON_THE_LABEL.includes(name))) {
    const [header, ...lines] = example.input.map((line) => line.split(","));
    const [kept, ...written] = example.output.map((line) => line.split(","));
    expect(written, name).toEqual(lines.map((cells) => kept.map((column) => cells[header.indexOf(column)])));
  }
});

describe.each(supervised)("$title", ({ step }) => {
  test("leakage: its output does not predict random labels, or it warns of that", async () => {
    await prepared({ steps: [step] });
    for (const { order, before, rows } of SETTINGS) {
      const run = stream([...before, step], rows, { target: "y", warmup: WARMUP });
      const isWarned = run.warnings.some((warning) => warning.includes("own label shows"));
      const inWarmup = groups(run.rows, ({ id }) => Number(id.slice(1)) < WARMUP);
      const outputs = run.pipeline.describe().at(-1).outputs;
      expect(outputs.length).toBeGreaterThan(0);
      for (const [isWarmup, part] of inWarmup) {
        if (isWarmup && isWarned) continue;
        for (const name of outputs) {
          const area = areaUnderCurve(part, name);
          const where = `${name}, ${order}, ${before[0]?.params.method ?? "alone"}, ${isWarmup ? "in" : "after"} the warm-up`;
          if (!Number.isNaN(area)) expect.soft(Math.abs(area - 0.5), where).toBeLessThan(TOLERANCE);
        }
      }
    }
  });
});

test("the measure finds the leak of transform on the rows of the fit", () => {
  const rows = SETTINGS[0].rows.slice(0, WARMUP);
  const pipeline = new Pipeline([{ transformer: "TargetEncoder", params: { columns: ["c"] } }], { target: "y" });
  expect(areaUnderCurve(pipeline.fit(rows).transform(rows), "c")).toBeGreaterThan(0.5 + 2 * TOLERANCE);
});
