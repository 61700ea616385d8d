import { expect, test } from "vitest";
import { modelBasedSelection, Pipeline } from "../../src/index.js";
import { binColumns } from "../../src/models/boosting/bins.js";
import { boostingProbabilities, fitBoosting, predictBoosting } from "../../src/models/boosting/boosting.js";
import { drawn, listOf } from "../support/numbers.js";
import { column, expectClose, rowsOf } from "./data.js";

const numbers = (count, item) => Float64Array.from(listOf(count, item));
const fitNumber = (columns, target, options) => fitBoosting({ columns, target, classes: 0 }, options);
const ONE_STUMP = { rounds: 1, learningRate: 1, maxLeaves: 2 };

// Few enough values that every library bins them alike.
const columns = [numbers(600, (i) => (i * 7) % 23), numbers(600, (i) => (i % 11 === 0 ? Number.NaN : (i * 5) % 17))];
const signal = Float64Array.from(rowsOf(columns), ([a, b], i) => Math.sin(a / 3) + (b || 2) / 8 + Math.sin(i * i));
const PROBES = [
  [3, 4],
  [20, Number.NaN],
  [11, 16],
];

test("a number is predicted as LightGBM 4.7 predicts it", () => {
  const model = fitNumber(columns, signal, { rounds: 10 });
  expectClose(
    PROBES.map((row) => predictBoosting(model, row)),
    [1.23115, 0.895022, 1.225269],
    5,
  );
});

test.each([
  [2, [0.596017, 0.5324, 0.623925]],
  [3, [0.334482, 0.285836, 0.40081]],
])("so is the last of %i classes", (classes, expected) => {
  const target = signal.map((y) => Number(y > 0.7) + Number(classes > 2 && y > 1.6));
  // LightGBM guesses the size of a leaf from its hessians, so no limit on that may bind.
  const model = fitBoosting({ columns, target, classes }, { rounds: 10, maxLeaves: 4, minSamplesLeaf: 1 });
  const shares = PROBES.map((row) => boostingProbabilities(model, row, new Float64Array(classes)).at(-1));
  expectClose(shares, expected, 5);
});

test("so are categories", () => {
  const model = fitBoosting({ columns, target: signal, classes: 0, categorical: [0] }, { rounds: 10 });
  const predicted = [...PROBES, [99, 4]].map((row) => predictBoosting(model, row));
  expectClose(predicted, [1.08187, 0.977121, 1.270988, 0.733461], 5);
});

test.each([
  ["low", (x) => Number(x >= 2), 0],
  ["high", (x) => Number(!(x < 2)), 1],
  ["none", (x) => Number(Number.isNaN(x)), 1],
])("gaps go with the values that they are like: %s", (_, labelOf, expected) => {
  const x = numbers(150, (i) => (i % 5 === 4 ? Number.NaN : i % 5));
  const model = fitNumber([x], x.map(labelOf), ONE_STUMP);
  expectClose(
    [Number.NaN, -9, 9].map((value) => predictBoosting(model, [value])),
    [expected, labelOf(-9), labelOf(9)],
  );
});

test("a gap that training never met goes with the most rows", () => {
  const x = numbers(100, (i) => Number(i >= 30));
  expect(predictBoosting(fitNumber([x], x, ONE_STUMP), [Number.NaN])).toBeCloseTo(1);
});

test("a value that fills most of a column leaves its bins to the others", () => {
  const [edges] = binColumns([numbers(2000, (i) => Math.max(0, i - 1500))], 2000, 10).edges;
  expect(edges).toHaveLength(9);
  expect(edges[0]).toBe(0.5);
});

test("infinities, a column of gaps and a class that the rows lack give finite shares", () => {
  const x = numbers(90, (i) => [Number.NEGATIVE_INFINITY, 0, Number.POSITIVE_INFINITY][i % 3]);
  const model = fitBoosting({ columns: [x.map(() => Number.NaN), x], target: x.map((v) => Number(v > 0)), classes: 3 });
  expectClose(boostingProbabilities(model, [1, Number.POSITIVE_INFINITY], column(0, 0, 0)), [0, 1, 0], 3);
});

test("a selector sees that a column's gaps tell the label", () => {
  const rows = drawn(200, (random, i) => ({ noise: random.normal(), x: i % 2 ? null : 1, y: i % 2 }));
  const pipeline = new Pipeline([modelBasedSelection({ estimator: "gradient_boosting", target: "y" })]);
  expect(Object.keys(pipeline.fitTransform(rows)[0])).toEqual(["x", "y"]);
});
