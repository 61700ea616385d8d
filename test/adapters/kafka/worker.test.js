import { describe, expect, onTestFinished, test, vi } from "vitest";
import { lag, minMaxScaler, Pipeline, standardScaler } from "../../../src/index.js";
import { runWorker } from "../../../src/kafka.js";
import { MemoryKafka } from "./memory-kafka.js";

const STATE = "g.in.state";

function scaler(options) {
  return new Pipeline(standardScaler(), { warmup: 5, ...options });
}

function until(isMet) {
  return vi.waitUntil(isMet, { timeout: 60_000, interval: 2 });
}

function setUp() {
  const kafka = new MemoryKafka();
  const rows = [];
  const outputs = () => kafka.log("out").messages;
  return {
    kafka,
    outputs,
    committed: () => Number(kafka.commits.get("g")?.offset),
    produce(count) {
      for (let i = 0; i < count; i++) {
        rows.push({ x: (rows.length * 37) % 101 });
        kafka.append("in", [{ value: JSON.stringify(rows.at(-1)) }]);
      }
    },
    start(features = scaler(), options = {}) {
      const controller = new AbortController();
      const worker = { warnings: [], assignments: 0 };
      worker.done = runWorker(kafka, features, {
        ...{ group: "g", topic: "in", outTopic: "out", fromBeginning: true, checkpointInterval: "1h" },
        signal: controller.signal,
        onAssigned: () => worker.assignments++,
        onWarning: (message) => worker.warnings.push(message),
        ...options,
      });
      worker.stop = () => {
        controller.abort();
        return worker.done;
      };
      worker.done.catch(() => {});
      onTestFinished(() => worker.stop().catch(() => {}));
      return worker;
    },
    async runUntil(count, ...args) {
      const worker = this.start(...args);
      await until(() => outputs().length >= count);
      return worker.stop();
    },
    /** Every output, repeats included, is what one run gives, and none is missing. */
    expectUndisturbed(pipeline = scaler()) {
      const expected = rows.flatMap((row) => pipeline.process(row)).map((row, i) => `in/0/${i} ${JSON.stringify(row)}`);
      const actual = outputs().map(({ headers, value }) => `${headers.source} ${value}`);
      expect(new Set(actual)).toEqual(new Set(expected));
    },
  };
}

describe("checkpoints", () => {
  test("a stop saves the state, and the next worker repeats nothing", async () => {
    const scene = setUp();
    scene.produce(20);
    await scene.runUntil(20);
    expect(scene.kafka.created).toMatchObject([{ topic: STATE, numPartitions: 1 }]);
    expect(scene.kafka.created[0].configEntries).toContainEqual({ name: "cleanup.policy", value: "compact" });
    scene.produce(10);
    expect(await scene.runUntil(30)).toMatchObject({ rowsIn: 10, rowsOut: 10 });
    expect(scene.outputs()).toHaveLength(30);
    scene.expectUndisturbed();
  });

  test("compaction leaves only the newest, and that is enough", async () => {
    const scene = setUp();
    scene.produce(35);
    await scene.runUntil(35, scaler(), { checkpointEvery: 10 });
    const offsetsSaved = () =>
      scene.kafka
        .log(STATE)
        .messages.flatMap(({ key, value }) => (/manifest/.test(key) && value ? JSON.parse(value).offset : []));
    expect(offsetsSaved()).toEqual([10, 20, 30, 35]);
    scene.kafka.compact(STATE);
    expect(offsetsSaved()).toEqual([35]);
    scene.produce(5);
    await scene.runUntil(40);
    scene.expectUndisturbed();
  });

  test.for([0, 28])("the checkpoint is the truth when the group's offset is moved to %i", async (offset) => {
    const scene = setUp();
    scene.produce(20);
    await scene.runUntil(20);
    scene.produce(10);
    scene.kafka.commits.set("g", { partition: 0, offset: `${offset}` });
    await scene.runUntil(30);
    scene.expectUndisturbed();
  });

  test("none passes output that was refused", async () => {
    const scene = setUp();
    scene.produce(30);
    scene.kafka.beforeSend = async (topic) => {
      if (topic === "out" && scene.outputs().length >= 10) throw new Error("Message too large");
    };
    const worker = scene.start(scaler(), { checkpointEvery: 10 });
    await expect(worker.done).rejects.toThrow("Kafka: cannot write to out: Message too large.");
    expect(scene.committed()).toBe(10);
  });

  test("a new group keeps its starting place, even if it stops before the first message", async () => {
    const scene = setUp();
    scene.produce(3);
    const worker = scene.start(scaler(), { fromBeginning: false });
    await until(() => worker.assignments > 0);
    await worker.stop();
    scene.produce(5);
    await scene.runUntil(5, scaler(), { fromBeginning: false });
    expect(scene.outputs().map(({ headers }) => headers.source)).toEqual(
      [3, 4, 5, 6, 7].map((offset) => `in/0/${offset}`),
    );
  });
});

describe("two workers", () => {
  test("state is kept through a rebalance that brings its partition back", async () => {
    const scene = setUp();
    scene.produce(20);
    const worker = scene.start();
    await until(() => scene.outputs().length === 20);
    scene.kafka.members.get("g").join();
    scene.produce(5);
    await until(() => worker.assignments === 2 && scene.outputs().length >= 25);
    expect(await worker.stop()).toMatchObject({ rowsIn: 25 });
    scene.expectUndisturbed();
  });

  test("a stalled worker cannot end the warm-up at another row", async () => {
    const scene = setUp();
    scene.produce(4);
    scene.start(scaler({ warmup: 10, warmupTimeout: "1h" }), { checkpointEvery: 2 });
    await until(() => scene.committed() === 4);
    const stalled = scene.kafka.members.get("g");
    stalled.isHeld = true;
    const second = scene.start(scaler({ warmup: 10, warmupTimeout: 0 }));
    await until(() => scene.outputs().length === 4);
    scene.kafka.members.get("g").isHeld = true;

    scene.produce(16);
    stalled.isHeld = false;
    await until(() => stalled.position === 20 || stalled.hasMoved);
    stalled.isHeld = true;
    expect(scene.outputs()).toHaveLength(4);

    await scene.runUntil(24, scaler({ warmup: 10, warmupTimeout: "1h" }));
    await second.stop();
    scene.expectUndisturbed(scaler({ warmup: 4 }));
  });
});

describe("a worker stops", () => {
  test("at a bad message, after the rows before it, and commits nothing past it", async () => {
    const scene = setUp();
    scene.produce(12);
    scene.kafka.append("in", [{ value: '{"x":"12kg"}' }]);
    scene.produce(5);
    await expect(scene.start(scaler(), { checkpointEvery: 5 }).done).rejects.toThrow('in[0], offset 12, column "x"');
    expect([scene.outputs().length, scene.committed()]).toEqual([12, 10]);
  });

  test("when the pipeline has changed, until it is given a new state topic", async () => {
    const scene = setUp();
    scene.produce(10);
    await scene.runUntil(10);
    scene.produce(5);
    const changed = new Pipeline(minMaxScaler(), { warmup: 5 });
    await expect(scene.start(changed).done).rejects.toThrow(
      "the pipeline has changed since the checkpoint at offset 10",
    );
    await expect(scene.start(scaler({ seed: 1 })).done).rejects.toThrow("the pipeline has changed");
    expect(await scene.runUntil(15, changed, { stateTopic: "second" })).toMatchObject({ rowsIn: 5 });
  });

  test("when the model has changed", async () => {
    const scene = setUp();
    const model = (high) => new Pipeline(minMaxScaler(), { freeze: true }).fit([{ x: 0 }, { x: high }]);
    scene.produce(3);
    await scene.runUntil(3, model(10));
    scene.produce(3);
    await scene.runUntil(6, model(10));
    scene.expectUndisturbed(model(10));
    await expect(scene.start(model(20)).done).rejects.toThrow("the pipeline has changed");
  });

  test("when its checkpoint is gone", async () => {
    const scene = setUp();
    scene.produce(10);
    await scene.runUntil(10);
    scene.kafka.trim(STATE, scene.kafka.log(STATE).high);
    await expect(scene.start().done).rejects.toThrow("the checkpoint at offset 10 is gone");
  });

  test("when retention overtakes it, running or not", async () => {
    const scene = setUp();
    scene.produce(10);
    const worker = scene.start();
    await until(() => scene.outputs().length === 10);
    scene.produce(10);
    scene.kafka.trim("in", 15);
    await expect(worker.done).rejects.toThrow("retention has removed offsets 10 to 14");
    await expect(scene.start().done).rejects.toThrow("retention has removed offsets 10 to 14");
  });

  test("when a write gets no answer, having taken no more than it could send", async () => {
    const scene = setUp();
    scene.produce(500);
    scene.kafka.beforeSend = (topic) => (topic === "out" ? new Promise(() => {}) : undefined);
    await expect(scene.start(scaler(), { brokerTimeout: 300 }).done).rejects.toThrow(
      "write to out: no answer in 0.3 s",
    );
    expect(scene.kafka.members.get("g").position).toBeLessThan(50);
    expect(scene.committed()).toBe(0);
  });
});

describe("carryOver", () => {
  const lagged = (...more) => new Pipeline([lag({ columns: ["x"] }), ...more], { warmup: 2 });
  const valuesOf = (scene) => scene.outputs().map(({ value }) => JSON.parse(value));

  test("keeps the history of the steps that are the same, and is needed only once", async () => {
    const scene = setUp();
    scene.produce(3);
    await scene.runUntil(3, lagged());
    const changed = () => lagged(minMaxScaler({ columns: ["x"] }));
    const worker = scene.start(changed(), { carryOver: true });
    await until(() => worker.assignments > 0);
    scene.kafka.members.get("g").isHeld = true;
    scene.produce(2);
    await scene.runUntil(5, changed());
    expect(valuesOf(scene).slice(3)).toEqual([
      { x: 0, x_lag_1: 74 },
      { x: 1, x_lag_1: 10 },
    ]);
  });

  test("takes a new model, and keeps the lags", async () => {
    const scene = setUp();
    const model = (high) =>
      new Pipeline([lag({ columns: ["x"] }), minMaxScaler({ columns: ["x"] })], { freeze: true }).fit([
        { x: 0 },
        { x: high },
      ]);
    scene.produce(2);
    await scene.runUntil(2, model(10));
    scene.produce(1);
    await scene.runUntil(3, model(148), { carryOver: true });
    expect(valuesOf(scene).at(-1)).toEqual({ x: 0.5, x_lag_1: 37 });
  });
});

test("a model that holds rows of its own input is refused", async () => {
  const rows = [1, 2].map((x) => ({ x, t: new Date(1000 * x) }));
  const model = new Pipeline(lag({ columns: ["x"] }), { time: "t", lateness: "5s" }).fit(rows, { keepHistory: true });
  await expect(setUp().start(model).done).rejects.toThrow("lateness still holds rows of the model's input");
});

test("gaps in the offsets are no fault", async () => {
  const scene = setUp();
  for (let i = 0; i < 4; i++) {
    scene.kafka.log("in").high += 3;
    scene.produce(5);
  }
  expect(await scene.runUntil(20)).toMatchObject({ rowsIn: 20, rowsOut: 20 });
});

test("with nothing to fit, rows come out when the partition pauses", async () => {
  const scene = setUp();
  scene.produce(2);
  const seen = [];
  scene.start([], { outTopic: undefined, onOutput: (outputs) => seen.push(...outputs) });
  await until(() => seen.length > 0);
  expect(seen.map(({ value }) => `${value}`)).toEqual(['{"x":0}', '{"x":37}']);
});

test.for([
  [scaler(), { outTopic: "in" }, "in is named twice"],
  [scaler(), { outTopic: undefined }, "the rows have nowhere to go"],
  [scaler(), { topic: "a/b" }, "a topic's name has"],
  [scaler(), { outTopik: "out" }, 'Did you mean "outTopic"?'],
  [scaler(), { exactlyOnce: true, checkpointInterval: "1s" }, "exactly once needs @confluentinc/kafka-javascript"],
  [scaler(), { exactlyOnce: true, onOutput() {} }, "a transaction covers only topics"],
  [scaler(), { exactlyOnce: true, checkpointInterval: "31s" }, "at most half of the broker timeout"],
  [scaler(), { messageColumns: { a: "offset" } }, "expected key, timestamp or header.NAME"],
  [scaler(), { forwardTombstones: true, outTopic: undefined, onOutput() {} }, "only be forwarded to an output topic"],
  [scaler({ warmup: "all" }), {}, "a topic has no end"],
])("bad options are refused before anything is connected: %#", async ([features, options, message]) => {
  await expect(setUp().start(features, options).done).rejects.toThrow(message);
});
