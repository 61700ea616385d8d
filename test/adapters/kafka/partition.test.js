import fc from "fast-check";
import { expect, test } from "vitest";
import { PartitionPipeline } from "../../../src/adapters/kafka/partition.js";
import { Template } from "../../../src/adapters/kafka/template.js";
import { lag, minMaxScaler, Pipeline, standardScaler } from "../../../src/index.js";
import { PARTS } from "../../../src/library/pipeline.js";

function open(steps, options, start = {}) {
  const template = new Template(new Pipeline(steps, options)[PARTS].engine, true);
  return new PartitionPipeline(template, { topic: "in", partition: 3, offset: 0, ...start }, { warn: () => {} });
}

function message(value, offset, key = `k${offset}`) {
  const bytes = (data) => (data === null ? null : Buffer.from(data));
  return { key: bytes(key), value: bytes(value), offset: `${offset}`, timestamp: `${1000 + offset}` };
}

function messagesOf(...values) {
  return values.map((value, offset) => message(value, offset));
}

function texts(messages) {
  return messages.map(({ value }) => value.toString());
}

test("pitfall: redelivery counts twice", () => {
  const messages = messagesOf('{"x":1}', '{"x":2}', '{"x":3}', '{"x":40}', '{"x":50}', '{"x":6}');
  const [once, twice] = [0, 1].map(() => open(standardScaler(), { warmup: 2 }));
  for (const partition of [once, twice]) partition.feed(messages.slice(0, 5));
  twice.feed(messages.slice(3, 5));
  expect(twice.summary.rowsIn).toBe(5);
  const [{ learnt }] = Pipeline.fromJSON(twice.snapshot()).describe();
  expect(learnt.x.center).toBeCloseTo((1 + 2 + 3 + 40 + 50) / 5, 12);
  expect(twice.snapshot()).toEqual(once.snapshot());

  once.feed(messages.slice(5));
  twice.feed(messages.slice(3));
  expect(twice.sink.take()).toEqual(once.sink.take());
});

test("what no step changed keeps its text, and a message may span lines", () => {
  const partition = open(minMaxScaler({ columns: ["x"] }), { warmup: 1 });
  const pretty = ' {\n "x": 0,\n "list": [\n1.0,\r\n 2\n],\n "in": {"a": "é"}\n}\n';
  partition.feed(messagesOf('{"x":0,"price":1.50,"id":9007199254740993}'));
  partition.feed([message(pretty, 1), message(pretty, 2), message('{"x":0,"price":1.50,"id":9007199254740993}', 3)]);
  const [held, spread, again, passed] = texts(partition.sink.take().outputs);
  expect([held, passed]).toEqual(Array(2).fill('{"x":0,"price":1.50,"id":9007199254740993}'));
  expect([spread, again]).toEqual(Array(2).fill('{"x":0,"list":[1.0,2],"in":{"a":"é"}}'));
});

test.for([
  ["is cut short", '{"x":', "cut short"],
  ["is empty", "", "expected a JSON object"],
  ["holds an array", "[1]", "expected a JSON object"],
  ["holds two objects", '{"x":1}\n{"x":2}', "the end of the message"],
  ["is not UTF-8", Buffer.from('{"x":1,"s":"\xff"}', "latin1"), "not valid UTF-8"],
  ["has text for a number", '{"x":"12kg"}', 'column "x"'],
])("a message that %s is rejected as it came, and its neighbours pass", ([, value, reason]) => {
  const partition = open(minMaxScaler({ columns: ["x"] }), { warmup: 2 });
  partition.feed(messagesOf('{"x":0}', '{"x":4}'));
  partition.feed([message('{"x":1}', 2), message(value, 3), message('{"x":2}', 4)]);
  const { outputs, rejects } = partition.sink.take();
  expect(outputs.map(({ key, value }) => `${key} ${value}`).slice(2)).toEqual(['k2 {"x":0.25}', 'k4 {"x":0.5}']);
  expect(rejects).toMatchObject([{ key: Buffer.from("k3"), value: Buffer.from(value) }]);
  expect(rejects[0].headers.reason).toMatch(/^in\[3\], offset 3/);
  expect(rejects[0].headers.reason).toContain(reason);
});

test("tombstones are counted and skipped", () => {
  const partition = open([], { warmup: 1 });
  partition.feed(messagesOf('{"x":1}', null, '{"x":2}', null));
  expect(partition.summary).toMatchObject({ rowsIn: 2, rowsOut: 2, tombstones: 2 });
  expect(partition.offset).toBe(4);
});

test("a held row keeps its key, timestamp and offset through a checkpoint at any point", () => {
  const steps = [lag({ columns: ["x"] }), standardScaler({ columns: ["x"] })];
  const options = { warmup: 4, time: "t", lateness: "5s" };
  const input = fc.array(fc.tuple(fc.option(fc.uint8Array()), fc.nat(8000)), { minLength: 5, maxLength: 30 });
  fc.assert(
    fc.property(input, fc.nat(30), (rows, cut) => {
      const messages = [...rows, [null, 1e6]].map(([key, jitter], i) =>
        message(JSON.stringify({ t: new Date(1000 * i + jitter), x: i, id: 2 * i }), 2 * i, key),
      );
      const [whole, before] = [open(steps, options), open(steps, options)];
      whole.feed(messages);
      before.feed(messages.slice(0, cut));
      const snapshot = JSON.parse(JSON.stringify(before.snapshot()));
      const after = open(steps, options, { offset: before.offset, snapshot });
      after.feed(messages);

      const outputs = [...before.sink.take().outputs, ...after.sink.take().outputs];
      expect(outputs).toEqual(whole.sink.take().outputs);
      expect(outputs).toHaveLength(rows.length);
      for (const { key, value, timestamp, headers } of outputs) {
        const source = messages[JSON.parse(value).id / 2];
        expect([key, timestamp, headers.source]).toEqual([source.key, source.timestamp, `in/3/${source.offset}`]);
      }
    }),
    { numRuns: 40 },
  );
});
