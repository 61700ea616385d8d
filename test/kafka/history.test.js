import { expect, test } from "vitest";
import { lag, Pipeline } from "../../src/index.js";
import { newClient } from "./support/clients.js";
import { openScene } from "./support/scene.js";

/** Of every length that a hash treats apart, and not all ASCII. */
const USERS = Array.from({ length: 24 }, (_, i) => `${["u", "é", "用户"][i % 3]}${"x".repeat(i % 8)}${i}`);

const PRODUCERS = {
  async kafkajs(scene) {
    const producer = newClient("kafkajs", scene.brokers).producer({ idempotent: true });
    scene.connections.push(producer);
    await producer.connect();
    return producer;
  },
  confluent: (scene) => scene.producer,
  "librdkafka's default": (scene) => scene.newProducer({ partitioner: "consistent_random" }),
};

test.for([
  ["kafkajs", "murmur2"],
  ["confluent", "murmur2"],
  ["librdkafka's default", "crc32"],
])("a model's history is where a producer puts the keys: %s", async ([producer, partitioner], context) => {
  const scene = await openScene("confluent", context);
  const backfill = USERS.map((user, x) => ({ user, x }));
  const model = new Pipeline(lag({ columns: ["x"] }), { key: ["user"] }).fit(backfill, { keepHistory: true });
  const messages = USERS.map((key) => ({ key, value: '{"x":-1}' }));
  await scene.send(messages, await PRODUCERS[producer](scene));
  const worker = scene.command([
    ...["--from-beginning", "--out-topic", scene.outTopic, "--message-columns", "user=key"],
    ...["--model", scene.file("model.json", model), "--partitioner", partitioner],
  ]);
  await scene.untilOutputs(USERS.length);
  expect(await scene.exitOf(worker, "SIGTERM"), worker.log).toBe(0);
  const lags = new Map(scene.outputs().map(({ key, value }) => [key, JSON.parse(value).x_lag_1]));
  expect(lags).toEqual(new Map(backfill.map(({ user, x }) => [user, x])));
});
