import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { newestIn, recordsOf } from "../../../src/adapters/kafka/checkpoints.js";
import { PartitionPipeline } from "../../../src/adapters/kafka/partition.js";
import { partitionOf } from "../../../src/adapters/kafka/partitioners.js";
import { Template } from "../../../src/adapters/kafka/template.js";
import { aggregate, lag, minMaxScaler, Pipeline, standardScaler, targetEncoder } from "../../../src/index.js";
import { PARTS } from "../../../src/library/pipeline.js";

function open(steps, options, start = {}, flags = {}) {
  const template = new Template(new Pipeline(steps, options)[PARTS].engine, true);
  return new PartitionPipeline(
    template,
    { topic: "in", partition: 3, offset: 0, ...start },
    { warn: () => {}, ...flags },
  );
}

/** As the next owner would find it. */
function snapshotOf(partition) {
  return newestIn(new Map(recordsOf("", partition.checkpoint()).map(({ key, value }) => [key, value]))).snapshot;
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
  const [{ learnt }] = Pipeline.fromJSON(snapshotOf(twice)).describe();
  expect(learnt.x.center).toBeCloseTo((1 + 2 + 3 + 40 + 50) / 5, 12);
  expect(snapshotOf(twice)).toEqual(snapshotOf(once));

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
      const snapshot = snapshotOf(before);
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

test("headers pass on, to held rows and to rejects too", () => {
  const partition = open(minMaxScaler(), { warmup: 2 });
  const headers = { traceparent: Buffer.from("00-ab"), twice: [Buffer.from([255]), null] };
  const sent = messagesOf('{"x":0}', '{"x":1}', "{oops", '{"x":2}');
  partition.feed(sent.map((each) => ({ ...each, headers: { ...headers, source: Buffer.from("earlier/0/0") } })));
  const { outputs, rejects } = partition.sink.take();
  expect(outputs.map((output) => output.headers)).toEqual([0, 1, 3].map((i) => ({ ...headers, source: `in/3/${i}` })));
  expect(rejects[0].headers).toEqual({ ...headers, source: "in/3/2", reason: expect.any(String) });
});

test("a forwarded tombstone has the last word over the rows that it overtook, across a checkpoint", () => {
  const args = [minMaxScaler(), { warmup: 3 }];
  const keyed = [
    ["a", '{"x":0}'],
    ["b", '{"x":1}'],
    ["a", null],
    ["c", '{"x":2}'],
    ["b", null],
    [null, null],
  ];
  const messages = keyed.map(([key, value], offset) => message(value, offset, key));
  const before = open(...args, {}, { forwardTombstones: true });
  before.feed(messages.slice(0, 3));
  const after = open(...args, { offset: 3, snapshot: snapshotOf(before) }, { forwardTombstones: true });
  after.feed(messages);
  const outputs = [...before.sink.take().outputs, ...after.sink.take().outputs];
  expect(outputs.map(({ key, value }) => `${value ? "+" : "-"}${key}`).join(" ")).toBe("-a +a -a +b +c -b");
});

test("a message's key, timestamp and headers become columns", () => {
  const messageColumns = { user: "key", t: "timestamp", tenant: "header.tenant" };
  const partition = open(lag({ columns: ["x"] }), { warmup: 1, key: ["user"], time: "t" }, {}, { messageColumns });
  partition.feed([
    { ...message('{"x":1.50}', 0, 'a"é'), headers: { tenant: [Buffer.from("old"), Buffer.from("new")] } },
    message(" { }", 1, null),
    message('{"x":2}', 2, 'a"é'),
    message('{"x":3}', 3, Buffer.from([255])),
    message('{"user":"b"}', 4),
    message("[1]", 5),
  ]);
  const { outputs, rejects } = partition.sink.take();
  expect(texts(outputs)).toEqual([
    '{"user":"a\\"é","t":"1970-01-01T00:00:01.000Z","tenant":"new","x":1.50,"x_lag_1":null}',
    '{"user":null,"t":"1970-01-01T00:00:01.001Z","tenant":null,"x_lag_1":null}',
    '{"user":"a\\"é","t":"1970-01-01T00:00:01.002Z","tenant":null,"x":2,"x_lag_1":1.5}',
  ]);
  expect(texts(rejects)).toEqual(['{"x":3}', '{"user":"b"}', "[1]"]);
  const reasons = [/key is not text/, /"user"/, /expected a JSON object/];
  expect(rejects.map(({ headers }) => headers.reason)).toEqual(reasons.map((each) => expect.stringMatching(each)));
});

test("a replay that follows the clock's record gives the same windows, from any checkpoint and at any pace", () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const steps = [
    aggregate({ every: "2s", columns: ["x"], functions: ["sum"] }),
    standardScaler({ columns: ["x_sum"] }),
  ];
  const options = { time: "t", idle: "1s", warmup: 6, warmupTimeout: "3s" };
  const moments = fc.array(fc.record({ gap: fc.nat(1500), waits: fc.array(fc.nat(1500), { maxLength: 3 }) }), {
    minLength: 5,
    maxLength: 30,
  });
  let decisions = 0;
  fc.assert(
    fc.property(moments, fc.nat(), (input, choice) => {
      let time = 1.7e12;
      const messages = input.map(({ gap }, i) => {
        time += gap;
        return message(JSON.stringify({ t: new Date(time), x: i * i }), i);
      });
      const live = open(steps, options);
      const checkpoints = [];
      const outputs = [];
      const note = () => {
        outputs.push(...live.sink.take().outputs);
        checkpoints.push({ offset: live.offset, snapshot: snapshotOf(live), written: outputs.length });
      };
      for (const [i, { waits }] of input.entries()) {
        live.feed([messages[i]]);
        note();
        for (const wait of waits) {
          vi.advanceTimersByTime(wait);
          live.tick(true);
          note();
        }
      }
      const { written, ...start } = checkpoints[choice % checkpoints.length];
      live.clock.extendTo(live.offset);
      live.clock.forgetBefore(start.offset);
      const clock = live.clock.record(start.offset);
      decisions += clock?.decisions.length ?? 0;

      const replay = open(steps, options, { ...start, clock });
      for (let i = start.offset; i < messages.length; i += 3) {
        vi.advanceTimersByTime(60_000);
        replay.tick(true);
        replay.feed(messages.slice(i, i + 3));
      }
      replay.tick(false);
      expect(replay.sink.take().outputs).toEqual(outputs.slice(written));
    }),
    { numRuns: 40 },
  );
  expect(decisions).toBeGreaterThan(40);
});

test("a label teaches across a checkpoint, and has no output", () => {
  const args = [targetEncoder({ columns: ["c"] }), { warmup: 2, target: "y", labelId: "id" }];
  const rows = [
    { id: 1, c: "a", y: 0 },
    { id: 2, c: "a", y: 1 },
    { id: 3, c: "b" },
    { id: 3, y: 1 },
    { id: 4, c: "b" },
  ];
  const messages = messagesOf(...rows.map((row) => JSON.stringify(row)));
  const before = open(...args);
  before.feed(messages.slice(0, 3));
  const after = open(...args, { offset: 3, snapshot: snapshotOf(before) });
  after.feed(messages);
  const outputs = [...before.sink.take().outputs, ...after.sink.take().outputs];
  const whole = new Pipeline(...args);
  expect(texts(outputs)).toEqual(rows.flatMap((row) => whole.process(row)).map((row) => JSON.stringify(row)));
  expect(outputs.map(({ key }) => `${key}`)).toEqual(["k0", "k1", "k2", "k4"]);
  expect(JSON.parse(outputs[3].value).c).toBeGreaterThan(JSON.parse(outputs[2].value).c);
});

test("a window with no time of its own is stamped with the present, so that retention keeps it", () => {
  const partition = open(aggregate({ every: 2, measures: ["x = sum(x)"] }), { warmup: 1 });
  const before = Date.now();
  partition.feed(messagesOf('{"x":1}', '{"x":2}'));
  const [{ value, timestamp, headers }] = partition.sink.take().outputs;
  expect([`${value}`, headers.source]).toEqual(['{"x":3}', "in/3/window-1"]);
  expect(Number(timestamp)).toBeGreaterThanOrEqual(before);
});

test("a reported error stands in its message's place, with its key", () => {
  const partition = open(minMaxScaler(), { warmup: 2, onError: "report" });
  partition.feed(messagesOf('{"x":0}', "{oops", '{"x":2}', '{"x":"2kg"}'));
  const outputs = partition.sink.take().outputs.map(({ key, value }) => `${key} ${Object.keys(JSON.parse(value))}`);
  expect(outputs).toEqual(["k0 x", "k1 error", "k2 x", "k3 error"]);
});

describe("a model that keeps its history", () => {
  const users = Array.from({ length: 12 }, (_, i) => `user-${i}`);
  const rowsAt = (second) => users.map((user, i) => ({ user, shop: "s", t: new Date(1000 * second), x: second + i }));
  const fit = (steps, key = ["user"]) =>
    new Pipeline(steps, { key, time: "t", freeze: true }).fit([...rowsAt(1), ...rowsAt(2)], { keepHistory: true });
  const share = (model, partition, flags, snapshot) => {
    const start = { topic: "in", partition, partitions: 3, offset: 0, snapshot };
    return new PartitionPipeline(new Template(model[PARTS].engine, false), start, { warn: () => {}, ...flags });
  };
  const feed = (partition, rows) => {
    partition.feed(messagesOf(...rows.map((row) => JSON.stringify(row))));
    return texts(partition.sink.take().outputs);
  };
  const windows = () => [aggregate({ every: "1m", measures: ["x = sum(x)"] }), lag({ columns: ["x"] })];

  test.for([
    ["lags", () => [lag({ columns: ["x"] })], ["user"]],
    ["lags by two columns", () => [lag({ columns: ["x"] })], ["user", "shop"]],
    ["open windows", windows, ["user"]],
  ])("gives each partition the %s of its own keys", ([, steps, key]) => {
    const live = [...rowsAt(3), ...rowsAt(61), ...rowsAt(121)];
    const outputs = [0, 1, 2].flatMap((partition) => {
      const snapshot = snapshotOf(share(fit(steps(), key), partition));
      const isOwn = (user) => partitionOf(user, "murmur2", 3) === partition;
      expect(users.filter((user) => new RegExp(`${user}\\b`).test(JSON.stringify(snapshot.state.data.chain)))).toEqual(
        users.filter(isOwn),
      );
      return feed(
        share(fit(steps(), key), partition, {}, snapshot),
        live.filter(({ user }) => isOwn(user)),
      );
    });
    const whole = fit(steps(), key);
    const expected = live.flatMap((row) => whole.process(row)).map((row) => JSON.stringify(row));
    expect(expected.length).toBeGreaterThanOrEqual(24);
    expect(outputs.sort()).toEqual(expected.sort());
  });

  test("stops at a key that the producers have put elsewhere, unless every partition has all of it", () => {
    const model = fit([lag({ columns: ["x"] })]);
    expect(() => feed(share(model, 0), rowsAt(3))).toThrow(/history of "user" "user-\d+" belongs to partition [12]/);
    const lags = feed(share(model, 0, { partitioner: "none" }), rowsAt(3)).map((text) => JSON.parse(text).x_lag_1);
    expect(lags).toEqual(rowsAt(2).map(({ x }) => x));
  });

  test("is refused if every partition would write the same open windows", () => {
    expect(() => share(fit(windows()), 0, { partitioner: "none" })).toThrow("open windows cannot be shared out");
  });
});
