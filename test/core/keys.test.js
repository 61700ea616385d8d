import fc from "fast-check";
import { expect, test } from "vitest";
import { Box } from "../../src/core/state/box.js";
import { KeyIndex } from "../../src/core/state/key-index.js";
import { KeyTable } from "../../src/core/state/key-table.js";
import { ObjectStore } from "../../src/core/state/object-store.js";
import { expanding, Pipeline, rolling } from "../../src/index.js";
import { Random } from "../../src/stats/sampling/random.js";
import { column, stream, table } from "../support/run.js";

const counting = (params) => [expanding({ functions: "rows", by: "k", ...params })];

function countsOf(params, columns, options) {
  const { rows, pipeline } = stream(counting(params), table(columns), options);
  return { counts: column(rows, "rows_expanding"), evicted: pipeline.summary().evicted };
}

test("maxKeys evicts the least recently used key, and counts it", () => {
  expect(countsOf({ maxKeys: 2 }, { k: [..."abacab"] })).toEqual({ counts: [1, 1, 2, 1, 3, 1], evicted: 2 });
});

test("a key inherits nothing from the one whose place it takes", () => {
  const steps = [rolling({ window: [50, "1h"], functions: ["rows", "std", "min", "median", "distinct"], maxKeys: 1 })];
  const rowsFor = (k, start) => Array.from({ length: 200 }, (_, i) => ({ k, t: start + i, x: Math.sin(start + i) }));
  const [first, second] = [rowsFor("a", 1.7e9), rowsFor("b", 1.6e9)];
  const { rows, pipeline } = stream(steps, [...first, ...second], { key: "k", time: "t" });
  expect(rows.slice(200)).toEqual(stream(steps, second, { key: "k", time: "t" }).rows);
  expect(pipeline.summary()).toMatchObject({ evicted: 1, late: 0 });
});

test("a step's maxKeys goes before the pipeline's", () => {
  const k = [..."abab"];
  expect(countsOf({}, { k }, { maxKeys: 1 }).counts).toEqual([1, 1, 1, 1]);
  expect(countsOf({ maxKeys: 2 }, { k }, { maxKeys: 1 }).counts).toEqual([1, 1, 2, 2]);
});

test("keyTtl forgets a key that has been idle for longer, by the time of any key's rows", () => {
  const columns = { k: [..."abaacb"], t: [0, 1, 10, 21, 22, 23].map((second) => 1.7e9 + second) };
  expect(countsOf({ keyTtl: "10s" }, columns, { time: "t" })).toEqual({ counts: [1, 1, 2, 1, 1, 1], evicted: 2 });
});

test("the first key to lose a live window is reported at once, and one whose window has passed is not", () => {
  const pipeline = new Pipeline(rolling({ window: "10s", functions: "rows", maxKeys: 1 }), {
    key: "k",
    time: "t",
    warmup: 1,
  });
  const warnings = [];
  pipeline.on("warning", ({ message }) => warnings.push(message));
  const heard = [0, 10, 19, 20].map(
    (second) => pipeline.process({ k: `k${second}`, t: 1.7e9 + second }) && warnings.length,
  );
  expect(heard).toEqual([0, 0, 1, 1]);
  expect(warnings[0]).toMatch(/more than 1 keys.*--max-keys/);
});

function boxes(keys) {
  const table = new KeyTable(10, Number.POSITIVE_INFINITY);
  const store = table.add("box", new ObjectStore(table.undoLog, () => new Box(0)));
  const use = (key) => {
    table.select(key, Number.NaN);
    return ++store.at(table.current()).value;
  };
  for (const key of keys) use(key);
  return { table, use };
}

test("a table can keep only some of its keys", () => {
  const { table, use } = boxes("abcab");
  table.retain((key) => key !== "b");
  expect([..."abc"].map(use)).toEqual([3, 1, 2]);
  expect(table.evicted).toBe(0);
});

test("a key goes back to its backup, even to not being known", () => {
  const { table, use } = boxes("ab");
  const backups = [table.backUp("a"), table.backUp("c")];
  for (const key of "abc") use(key);
  for (const backup of backups) table.restore(backup);
  expect([..."abc"].map(use)).toEqual([2, 3, 1]);
});

test("keyTtl needs a time column", () => {
  expect(() => countsOf({ keyTtl: "1m" }, { k: ["a"] })).toThrow(/needs a time column/);
});

test("a gap and __proto__ are keys like any other, and the parts of a key do not run together", () => {
  expect(countsOf({}, { k: ["__proto__", null, "__proto__", null] }).counts).toEqual([1, 1, 2, 2]);
  expect(countsOf({ by: ["k", "j"] }, { k: ["a,b", "a", "a"], j: ["c", "b,c", "b,c"] }).counts).toEqual([1, 1, 2]);
});

test("pitfall: memory follows the categories", () => {
  const pipeline = new Pipeline(counting({ maxKeys: 50 }), { warmup: 1 });
  const sizes = [0, 1].map((round) => {
    for (let i = 0; i < 2000; i++) pipeline.process({ k: `key ${10_000 + 2000 * round + i}` });
    return JSON.stringify(pipeline).length;
  });
  expect(sizes[1]).toBe(sizes[0]);
  expect(pipeline.summary().evicted).toBe(3950);
});

test("a table evicts what a plain list would, in the same order, also across a save and a load", () => {
  const uses = fc.array(fc.tuple(fc.constantFrom(..."abcdef"), fc.integer({ min: -3, max: 5 }), fc.boolean()), {
    size: "medium",
  });
  fc.assert(
    fc.property(uses, fc.integer({ min: 1, max: 5 }), fc.integer({ min: 0, max: 12 }), (rows, maxKeys, ttl) => {
      const gone = [];
      let store;
      const create = () => {
        const keys = new KeyTable(maxKeys, ttl);
        store = keys.add(
          "key",
          new ObjectStore(
            keys.undoLog,
            () => new Box(""),
            ({ value }) => gone.push(value),
          ),
        );
        return keys;
      };
      let keys = create();
      const list = new Map();
      const expected = [];
      let clock = Number.NEGATIVE_INFINITY;
      let time = 0;
      for (const [key, pause, reload] of rows) {
        if (reload) {
          const saved = keys.save();
          keys = create();
          keys.load(saved);
        }
        time += pause;
        keys.select(key, time);
        store.at(keys.current()).value = key;

        clock = Math.max(clock, time);
        for (const [old, usedAt] of list) {
          if (clock - usedAt <= ttl && (list.has(key) || list.size < maxKeys)) break;
          list.delete(old);
          expected.push(old);
        }
        list.delete(key);
        list.set(key, clock);
      }
      expect([gone, keys.evicted]).toEqual([expected, expected.length]);
      expect(Array.from(keys.inOrderOfUse(), ([key]) => key)).toEqual([...list.keys()]);
    }),
  );
});

test("the index finds what a Map would, as it outgrows one and as keys come and go", () => {
  const random = new Random(4);
  const keys = Array.from({ length: 90_000 }, (_, id) => `user ${id}`);
  const index = new KeyIndex(keys);
  const known = new Set();
  for (let turn = 0; turn < 200_000; turn++) {
    const id = 1 + random.int(keys.length - 1);
    if (known.delete(id)) index.delete(keys[id]);
    else {
      known.add(id);
      index.add(id);
    }
  }
  expect(index.size).toBe(known.size);
  expect(keys.filter((key, id) => index.get(key) !== (known.has(id) ? id : 0))).toEqual([]);
});
