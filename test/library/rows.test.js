import { describe, expect, test } from "vitest";
import { Pipeline as CorePipeline } from "../../src/core.js";
import {
  DataError,
  filterRows,
  lag,
  mapRows,
  oneHotEncoder,
  Pipeline,
  RowError,
  simpleImputer,
  standardScaler,
} from "../../src/index.js";
import { workspace } from "../support/command.js";
import { column, drive, stream, table } from "../support/run.js";

const xs = (...values) => table({ x: values });

async function* slowly(rows) {
  for (const row of rows) yield row;
}

async function all(rows, into = []) {
  for await (const row of rows) into.push(row);
  return into;
}

describe("stream", () => {
  const rows = xs(...Array.from({ length: 2500 }, (_, i) => i % 13));

  test.each([(array) => array, (array) => array.values(), slowly])("gives the rows that process does", async (as) => {
    const steps = [lag(), standardScaler()];
    expect(await all(new Pipeline(steps).stream(as(rows)))).toEqual(drive(new Pipeline(steps), rows));
  });

  test("reads no further than it is asked to, and closes its source", async () => {
    const seen = [];
    function* source() {
      try {
        for (let x = 0; ; x++) yield { x: seen.push(x) };
      } finally {
        seen.push("closed");
      }
    }
    for await (const row of new Pipeline(lag(), { warmup: 1 }).stream(source())) if (row.x === 2) break;
    expect(seen).toEqual([0, 1, "closed"]);
  });

  test("gives the rows before a bad one or a failing source, and then the error", async () => {
    async function* failing() {
      yield* xs(1, 3);
      throw new Error("lost");
    }
    const [before, lost] = [[], []];
    const scaled = (input, into) => all(new Pipeline(standardScaler(), { warmup: 3 }).stream(input), into);
    await expect(scaled(xs(1, 2, 3, 4, "12kg", 5), before)).rejects.toThrow(/^row 5, column "x"/);
    await expect(scaled(failing(), lost)).rejects.toThrow("lost");
    expect([before.length, lost]).toEqual([4, xs(-1, 1)]);
  });

  test("ends a warm-up by its timeout while the source is quiet", async () => {
    async function* stalling() {
      yield { x: 3 };
      await new Promise(() => {});
    }
    const output = new Pipeline(standardScaler(), { warmupTimeout: 5 }).stream(stalling());
    expect((await output.next()).value).toEqual({ x: 0 });
  });
});

describe("fitAsync", () => {
  const rows = xs(1, null, 5, 9);
  const steps = [simpleImputer(), standardScaler()];

  test("gives the model that fit does", async () => {
    const fitted = await new Pipeline(steps).fitAsync(() => slowly(rows));
    expect(fitted.toJSON()).toEqual(new Pipeline(steps).fit(rows).toJSON());
  });

  test("refuses rows that can be read only once", async () => {
    const once = slowly(rows);
    await expect(new Pipeline(steps).fitAsync(() => once)).rejects.toThrow(/4 rows in one pass and 0 in another/);
    await expect(new Pipeline(steps).fitAsync(once)).rejects.toThrow(/give it a function/);
    await expect(new Pipeline(steps).fitAsync(() => [])).rejects.toThrow(DataError);
  });
});

describe("functions as steps", () => {
  const pace = ({ delay, distance }) => ({ pace: delay / distance });
  const slow = (row) => row.pace < 1;
  const flights = table({ delay: [1, 8, 3], distance: [4, 2, 4] });

  test("see what earlier steps wrote, and later steps see what they return", () => {
    const { rows, dropped } = stream([mapRows(pace), filterRows(slow), standardScaler({ columns: "pace" })], flights);
    expect(rows).toEqual(table({ delay: [1, 3], distance: [4, 4], pace: [-1, 1] }));
    expect(dropped).toHaveLength(1);
  });

  test("return values of each type, nested or in place of a field", () => {
    const fields = ({ x }) => ({ x: String(x), is: { big: x > 1 }, at: new Date(x), some: x > 1 ? x : undefined });
    expect(stream([mapRows(fields)], xs(1, 2)).rows).toEqual([
      { x: "1", is: { big: false }, at: new Date(1), some: null },
      { x: "2", is: { big: true }, at: new Date(2), some: 2 },
    ]);
  });

  test.each([
    [{ y: "a" }, /column "y".*returned text, and a number in the warm-up/],
    [{ z: 1 }, /column "z".*returned a number, and none in the warm-up/],
    [{ y: [1] }, /a list/],
    [3, /expected an object/],
  ])("a result that does not fit the columns is a bad row: %j", (result, message) => {
    const step = mapRows(({ x }) => (x === 1 ? { y: 1 } : result));
    expect(() => stream([step], xs(1, 2), { warmup: 1 })).toThrow(message);
  });

  test("what a function throws is a bad row, and an async one is refused", () => {
    const step = mapRows(({ x }) => ({ y: x.toFixed() }));
    const { rows, rejected } = stream([step], xs(1, null, 2), { onError: "skip" });
    expect([column(rows, "y"), column(rejected, "line")]).toEqual([["1", "2"], [2]]);
    expect(() => stream([step, lag({ columns: "y" })], xs(null))).toThrow(/failed on every row: its function threw/);
    expect(() => stream([filterRows(async () => false)], xs(1))).toThrow(/returned a promise/);
  });

  test("are saved by their place, and given again to load", () => {
    const fitted = new Pipeline([mapRows(pace), filterRows(slow, "slow"), standardScaler()]).fit(flights);
    const saved = JSON.stringify(fitted);
    expect(Pipeline.fromJSON(saved, { functions: [pace, slow] }).transform(flights)).toEqual(fitted.transform(flights));
    expect(Pipeline.fromSpec(fitted.toSpec()).fitTransform(flights)).toEqual(fitted.transform(flights));
    expect(() => Pipeline.fromJSON(saved)).toThrow(/functions: \[\.\.\.\] \}: MapRows, slow/);
    expect(workspace({ "m.json": saved }).run("apply m.json").stderr).toMatch(/only the library can run it/);
  });
});

describe("toMatrix", () => {
  const rows = table({ id: ["a", "b"], y: [0, 1], x: [1, 3], on: [true, false], city: ["Oslo", "Lima"] });
  const fitted = (...steps) => new Pipeline(steps, { key: "id", target: "y" }).fit(rows);

  test("gives the features, row after row, without the label and the key", () => {
    const features = fitted(standardScaler(), oneHotEncoder({ columns: "city" }));
    expect(features.toMatrix([rows[1], { city: "Oslo" }])).toEqual({
      data: Float32Array.of(1, 0, 1, 0, Number.NaN, Number.NaN, 0, 1),
      shape: [2, 4],
      names: ["x", "on", "city_Lima", "city_Oslo"],
    });
    expect(features.toMatrix([]).shape).toEqual([0, 4]);
    expect(features.transformOne(rows[0]).x).toBe(-1);
  });

  test("refuses what is no number", () => {
    expect(() => fitted().toMatrix(rows)).toThrow(/column "city" is of type text/);
    expect(fitted().toMatrix(rows, { columns: ["y", "x"] }).data).toEqual(Float32Array.of(0, 1, 1, 3));
    for (const x of ["12kg", 1e60]) expect(() => fitted().toMatrix([{ x }], { columns: ["x"] })).toThrow(RowError);
  });
});

test("the Pipeline of fe-stream/core loads with the operators that it is given", () => {
  const saved = new CorePipeline(standardScaler()).fit(xs(1, 3)).toJSON();
  expect(CorePipeline.fromJSON(saved, { operators: [standardScaler] }).transformOne({ x: 4 })).toEqual({ x: 2 });
  expect(() => CorePipeline.fromJSON(saved)).toThrow(/no operator "StandardScaler".*\{ operators \}/);
  expect(Pipeline.merge([Pipeline.fromJSON(saved)])).toBeInstanceOf(Pipeline);
});

describe("rows that are no plain data", () => {
  class Point {
    #x;
    constructor(x) {
      this.#x = x;
    }
    get x() {
      return this.#x;
    }
  }

  test("an object where a number belongs is a bad row", () => {
    const features = new Pipeline(standardScaler()).fit(xs(1, 3));
    expect(() => features.transformOne({ x: { a: 1 } })).toThrow(/column "x": expected a number, found an object/);
  });

  test("an instance gives its fields and its getters'", () => {
    class Named extends Point {
      name = "a";
    }
    const features = new Pipeline(standardScaler()).fit([new Point(1), new Point(3)]);
    expect(features.transformOne(new Named(4))).toEqual({ x: 2, name: "a" });
    for (const row of [new Map([["x", 1]]), Promise.resolve(), new Date()])
      expect(() => features.transformOne(row)).toThrow(RowError);
  });

  test("an instance around a column that a step needs is a bad row, not a gap", () => {
    const features = new Pipeline(standardScaler()).fit([{ at: { x: 1 } }, { at: { x: 3 } }]);
    expect(() => features.transformOne({ at: new Point(4) })).toThrow(/column "at.x".*instance of a class/);
  });

  test("what a held row carries comes back from a checkpoint as it was", () => {
    const row = {
      x: 1,
      a: Float32Array.of(1, Number.NaN),
      b: Buffer.from("hi"),
      c: BigInt64Array.of(1n),
      d: new Set([1]),
    };
    const features = new Pipeline(standardScaler());
    features.process(row);
    expect(Pipeline.fromJSON(JSON.stringify(features)).finish()).toStrictEqual([{ ...row, x: 0 }]);
  });
});
