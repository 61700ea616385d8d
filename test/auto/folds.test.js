import { expect, test } from "vitest";
import { autoPipeline, Pipeline } from "../../src/index.js";
import { timeFolds } from "../../src/models/validation/folds.js";
import { drawn, listOf, rising } from "../support/numbers.js";

/** The label is the row's number, so the labels that are fitted and scored tell the folds. */
const ROWS = drawn(40, (random, i) => ({
  x: random.normal(),
  at: 1_700_000_000 + 60 * (39 - i),
  part: i < 20 ? null : "ab"[i % 2],
  y: i,
}));

async function foldsOf(options) {
  const folds = [];
  const estimator = {
    fit: (_, target) => folds.push({ train: rising(target) }),
    predict: (rows) => rows.map(() => 0),
  };
  const scoring = (target) => {
    folds.at(-1).test ??= rising(target);
    return 0;
  };
  const { score, spec } = await autoPipeline(ROWS, { target: "y", estimator, scoring, timeBudget: "1h", ...options });
  return { folds: folds.slice(0, score.folds), spec };
}

const from = (first, count, step = 1) => listOf(count, (i) => first + step * i);

test("with a time, a fold trains on earlier rows than it tests, in whatever order they come", async () => {
  const { folds, spec } = await foldsOf({ time: "at" });
  expect(folds).toEqual([30, 20, 10].map((cut) => ({ train: from(cut, 40 - cut), test: from(cut - 10, 10) })));
  expect(Pipeline.fromSpec(spec).fitTransform(ROWS)[0].at).toBe(ROWS[0].at);
});

test("the rows of one instant stay on one side", () => {
  const folds = timeFolds(Float64Array.of(1, 2, 2, 2, 3, 3, 4, 4, 4), 2);
  expect(folds.map(({ train, test }) => [[...train], [...test]])).toEqual([
    [[0], [1, 2, 3, 4, 5]],
    [from(0, 6), [6, 7, 8]],
  ]);
});

test("a column names the folds, and is no feature", async () => {
  const { folds, spec } = await foldsOf({ foldColumn: "part" });
  expect(folds.map(({ test }) => test)).toEqual([from(20, 10, 2), from(21, 10, 2)]);
  expect(folds[0].train).toEqual([...from(0, 20), ...from(21, 10, 2)]);
  expect(Object.keys(Pipeline.fromSpec(spec).fitTransform(ROWS)[0])).toEqual(["x", "at", "y"]);
});

test("a function makes the folds of the sample's rows", async () => {
  function* cv(rows) {
    const where = (part) => [...rows.keys()].filter((i) => rows[i].part === part);
    yield { train: where(null), test: where("b") };
  }
  expect((await foldsOf({ cv })).folds).toEqual([{ train: from(0, 20), test: from(21, 10, 2) }]);
});

test.each([
  [{ cv: () => [{ train: [0, 1], test: [1] }] }, /fold 1 both trains and tests on row 1/],
  [{ cv: () => [{ train: [0], test: [40] }] }, /places from 0 to 39/],
  [{ cv: () => {} }, /must return a list/],
  [{ cv: 4, foldColumn: "part" }, /both say what the folds are/],
  [{ group: "part", time: "at" }, /both say what the folds are/],
  [{ key: "part" }, /"key" needs a time column/],
  [{ time: "at", labelWindows: false }, /"labelWindows" needs a key column/],
  [{ time: "part" }, /"part" holds no dates/],
  [{ time: "at", key: "y" }, /"y" can be only one of/],
])("options %# are refused", async (options, message) => {
  await expect(foldsOf(options)).rejects.toThrow(message);
});
