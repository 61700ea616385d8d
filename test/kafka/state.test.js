import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { Pipeline, standardScaler } from "../../src/index.js";
import { runWorker } from "../../src/kafka.js";
import { CLIENTS, newClient } from "./support/clients.js";
import { openScene } from "./support/scene.js";

const VERSION_1 = JSON.parse(readFileSync(new URL("../fixtures/kafka-state-v1.json", import.meta.url)));
const COMPACTED = { "cleanup.policy": "compact" };

describe.for([...CLIENTS, "exactly once"])("%s", (mode) => {
  test("compaction removes the old checkpoints, and what it leaves is enough", async (context) => {
    const scene = await openScene(mode, context);
    const eager = { "segment.ms": 100, "min.cleanable.dirty.ratio": 0, "delete.retention.ms": 0 };
    await scene.createTopic(scene.stateTopic, { ...COMPACTED, ...eager }, 1);
    const first = scene.worker(["--checkpoint-interval", "200ms"]);
    await scene.produceUntil("the first thirty offsets to be compacted away", async () => {
      await scene.produce(20);
      const [lowest] = await scene.list(scene.stateTopic, "%o");
      return Number(lowest) > 30;
    });
    await scene.exitOf(first, "SIGKILL");
    await scene.produce(20);
    await scene.finishWith(scene.worker());
  });

  test("a state topic of version 1 is taken over, with the rows that its warm-up held", async (context) => {
    const scene = await openScene(mode, context);
    const { name: group, topic, stateTopic, admin } = scene;
    const { commit, records } = VERSION_1.inWarmup;
    await scene.send([10, 30, 20, 50, 40].map((x, i) => ({ partition: 0, key: `k${i}`, value: `{"x":${x}}` })));
    const partitions = [{ partition: 0, offset: commit.offset }];
    await scene.eventually("retention", () => admin.deleteTopicRecords({ topic, partitions }));
    await scene.createTopic(stateTopic, COMPACTED);
    const messages = records.map(({ key, text, base64 }) => ({
      partition: 0,
      key: key.replace("g/in/", `${group}/${topic}/`),
      value: text ?? Buffer.from(base64, "base64"),
    }));
    await scene.producer.send({ topic: stateTopic, messages });

    const worker = scene.worker([], { warmup: 3, steps: [{ transformer: "MinMaxScaler" }] });
    await scene.untilOutputs(5);
    expect(await scene.exitOf(worker, "SIGTERM"), worker.log).toBe(0);
    const rows = scene.outputs().map(({ key, value }) => `${key} ${JSON.parse(value).x}`);
    expect(new Set(rows)).toEqual(new Set(["k0 0", "k1 1", "k2 0.5", "k3 2", "k4 0.75"]));
  });
});

describe.for(CLIENTS)("%s", (client) => {
  test("a state topic that is not compacted is refused", async (context) => {
    const scene = await openScene(client, context);
    await scene.createTopic(scene.stateTopic);
    const worker = scene.worker();
    expect(await scene.exitOf(worker), worker.log).toBe(2);
    expect(worker.log).toContain("is not compacted");
  });

  test("forty partitions are checkpointed in one write and one commit", async (context) => {
    const scene = await openScene(client, context);
    scene.topic = `${scene.name}.wide`;
    const partitions = Array.from({ length: 40 }, (_, partition) => partition);
    await scene.createTopic(scene.topic, {}, partitions.length);
    await scene.send(partitions.map((partition) => ({ partition, value: `{"x":${partition}}` })));

    const kafka = newClient(client, scene.brokers);
    const largest = { manifests: 0, offsets: 0 };
    const spy = (maker, method, listener) => {
      const make = kafka[maker];
      kafka[maker] = function (config) {
        const made = make.call(this, config);
        const original = made[method].bind(made);
        made[method] = (request) => {
          listener(request);
          return original(request);
        };
        return made;
      };
    };
    spy("producer", "send", ({ messages }) => {
      const count = messages.filter(({ key, value }) => value && `${key}`.endsWith("/manifest")).length;
      largest.manifests = Math.max(largest.manifests, count);
    });
    spy("consumer", "commitOffsets", (commits) => {
      largest.offsets = Math.max(largest.offsets, commits.filter(({ offset }) => offset === "1").length);
    });
    const stop = new AbortController();
    let rows = 0;
    await runWorker(kafka, new Pipeline(standardScaler(), { warmup: 1 }), {
      ...{ group: scene.name, topic: scene.topic, fromBeginning: true, signal: stop.signal },
      ...{ checkpointInterval: "1h", brokerTimeout: "3m", onWarning: () => {} },
      onOutput: (outputs) => {
        rows += outputs.length;
        if (rows === partitions.length) stop.abort();
      },
    });
    expect(largest).toEqual({ manifests: 40, offsets: 40 });
    expect(await scene.committed()).toEqual(partitions.map(() => 1));
  });
});
