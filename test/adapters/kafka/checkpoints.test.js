import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { newestIn, recordsOf } from "../../../src/adapters/kafka/checkpoints.js";
import { seal } from "../../../src/core/saved/snapshot.js";

function checkpoint(offset, fitted = true, data = offset) {
  return { offset, fitted, snapshot: seal({ pipeline: { steps: [] }, state: { shapes: [], data } }) };
}

function written(...checkpoints) {
  const records = checkpoints.map((each) => recordsOf("group/in/0/", each));
  return new Map(records.flat().map(({ key, value }) => [key, value]));
}

test("a large state is cut into chunks of at most 512 KiB, and comes back whole", () => {
  const large = checkpoint(5, true, createHash("shake256", { outputLength: 2 ** 21 }).digest("base64"));
  const records = written(large);
  expect(records.size).toBeGreaterThan(4);
  expect(Math.max(...Array.from(records.values(), ({ length }) => length))).toBe(512 * 1024);
  expect(newestIn(records)).toEqual(large);
});

test("an older checkpoint that is written later does not replace the newer", () => {
  expect(newestIn(written(checkpoint(100), checkpoint(20))).offset).toBe(100);
});

test.for([
  ["without its manifest", (records, [, manifest]) => records.delete(manifest)],
  ["without a chunk", (records, [chunk]) => records.delete(chunk)],
  ["with a damaged chunk", (records, [chunk]) => records.get(chunk).fill(0, 20, 24)],
])("a checkpoint %s is passed over", ([, spoil]) => {
  const records = written(checkpoint(100), checkpoint(20));
  spoil(records, [...records.keys()]);
  expect(newestIn(records).offset).toBe(20);
});

test("a warm-up that went on past its recorded end does not count", () => {
  expect(newestIn(written(checkpoint(5, false), checkpoint(30, false)), 10).offset).toBe(5);
  expect(newestIn(written(checkpoint(12), checkpoint(30, false))).offset).toBe(12);
});
