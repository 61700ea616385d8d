import { createRequire } from "node:module";
import { describe, expect, test } from "vitest";
import { Pipeline } from "../../src/index.js";
import { CLIENTS } from "./support/clients.js";
import { openScene, PARTITIONS, SPEC } from "./support/scene.js";

/** librdkafka has zstd only if its library was there when it was compiled. */
const { features } = createRequire(import.meta.url)("@confluentinc/kafka-javascript");
const CODECS = { confluent: features, kafkajs: ["gzip"] };

describe.for(CLIENTS)("%s", (client) => {
  test("aborted messages are not learnt, and commits pass the markers that end a partition", async (context) => {
    const scene = await openScene(client, context);
    const producers = await Promise.all(
      [0, 1, 2].map((i) => scene.newProducer({ "transactional.id": `${scene.name}.source-${i}` })),
    );
    const poison = PARTITIONS.map((partition) => ({ partition, key: "bad", value: '{"user":"bad","x":1e9}' }));
    const [good, outer, inner] = producers;
    for (let round = 0; round < 2; round++) {
      for (const producer of producers) await producer.transaction();
      await scene.send(poison, outer);
      await scene.produce(40, undefined, PARTITIONS, good);
      await scene.send(poison, inner);
      await scene.send(poison, outer);
      for (const end of [() => good.commit(), () => inner.abort(), () => outer.abort()])
        await scene.eventually("a transaction to end", end);
    }
    const first = scene.worker(["--checkpoint-interval", "200ms"]);
    const end = 2 * (40 + 3 + 3);
    await scene.until("no lag", async () => (await scene.committed()).every((offset) => offset === end));
    expect(await scene.exitOf(first, "SIGTERM"), first.log).toBe(0);

    const partitions = PARTITIONS.map((partition) => ({ partition, offset: `${end}` }));
    await scene.eventually("retention", () => scene.admin.deleteTopicRecords({ topic: scene.topic, partitions }));
    await scene.produce(10);
    await scene.finishWith(scene.worker());
  });

  test("messages that retention takes unread stop the worker, also when none comes after them", async (context) => {
    const scene = await openScene(client, context);
    await scene.produce(60, undefined, [0]);
    const first = scene.worker();
    await scene.untilDelivered();
    expect(await scene.exitOf(first, "SIGTERM"), first.log).toBe(0);
    await scene.produce(10, undefined, [0]);
    const partitions = [{ partition: 0, offset: "70" }];
    await scene.eventually("retention", () => scene.admin.deleteTopicRecords({ topic: scene.topic, partitions }));
    const second = scene.worker();
    expect(await scene.exitOf(second), second.log).toBe(1);
    expect(second.log).toContain("retention has removed offsets 60 to 69");
  });

  test("a batch that compaction has emptied, at the end of a segment, is passed", async (context) => {
    const input = { "cleanup.policy": "compact", "segment.bytes": 2 ** 20, "min.cleanable.dirty.ratio": 0 };
    const scene = await openScene(client, context, { input });
    // Two large rows do not fit in a segment. The last batch of a producer is kept even when it is empty.
    const large = (user) => scene.produce(1, (_, x) => ({ user, x, pad: "-".repeat(600_000) }), [0]);
    await large("a");
    const replaced = Array(3).fill({ partition: 0, key: "b", value: "{}" });
    await scene.send(replaced, await scene.newProducer());
    await large("b");
    await large("c");
    await scene.until("compaction", async () => `${await scene.list(scene.topic, "%o")}` === "0,4,5");
    const spec = { ...SPEC, warmup: 1 };
    await scene.finishWith(scene.worker([], spec), () => Pipeline.fromSpec(spec));
  });

  test.for(["gzip", "snappy", "lz4", "zstd"])(
    "%s is read, or named as what the client lacks",
    async (codec, context) => {
      const scene = await openScene(client, context, { input: { "compression.type": codec } });
      await scene.produce(60);
      const worker = scene.worker();
      if (CODECS[client].includes(codec)) return scene.finishWith(worker);
      expect(await scene.exitOf(worker), worker.log).toBe(1);
      expect(worker.log).toMatch(/Use @confluentinc\/kafka-javascript|lack the topic's compression codec/);
      expect(Math.max(...(await scene.committed()))).toBeLessThanOrEqual(0);
    },
  );
});
