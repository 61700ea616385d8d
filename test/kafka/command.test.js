import { describe, expect, test } from "vitest";
import { Pipeline } from "../../src/index.js";
import { CLIENTS } from "./support/clients.js";
import { deadEnd } from "./support/dead-end.js";
import { openScene, partitionsOf, SPEC } from "./support/scene.js";

const SCALE = ["--warmup", "2", "min-max-scaler", "--columns", "x"];

function inFirstPartition(...values) {
  return values.map((value, i) => ({ partition: 0, key: `k${i}`, value, timestamp: `${Date.now() + i}` }));
}

describe.for(CLIENTS)("%s", (client) => {
  test("SIGTERM checkpoints, and a changed pipeline is then refused", async (context) => {
    const scene = await openScene(client, context);
    await scene.produce(80);
    await scene.finishWith(scene.worker(["--checkpoint-interval", "1h"]));

    const changed = scene.worker([], { ...SPEC, steps: SPEC.steps.slice(1) });
    expect(await scene.exitOf(changed), changed.log).toBe(2);
    expect(changed.log).toContain("the pipeline has changed since the checkpoint at offset 80");
  });

  test("a bad message stops the worker, and then goes to the rejects topic with its reason", async (context) => {
    const scene = await openScene(client, context);
    const messages = inFirstPartition(
      '{"x":0,"price":1.50}',
      '{"x":4,"id":9007199254740993}',
      null,
      "{oops",
      '{"x":1}',
    );
    await scene.send(messages);
    const args = ["--from-beginning", "--out-topic", scene.outTopic];
    const stopped = scene.command([...args, ...SCALE]);
    expect(await scene.exitOf(stopped), stopped.log).toBe(1);
    expect(stopped.log).toContain(`${scene.topic}[0], offset 3: expected a key in double quotes`);
    expect((await scene.committed())[0]).toBeLessThanOrEqual(3);

    await scene.createTopic(scene.rejectsTopic);
    const rejects = scene.follow(scene.rejectsTopic);
    const worker = scene.command([...args, "--rejects-topic", scene.rejectsTopic, ...SCALE]);
    await scene.until("the rest", () => rejects().length > 0 && scene.distinctOutputs()[0].size === 3);
    expect(await scene.exitOf(worker, "SIGTERM"), worker.log).toBe(0);
    const from = (offset) => ({
      key: `k${offset}`,
      timestamp: Number(messages[offset].timestamp),
      headers: { source: `${scene.topic}/0/${offset}` },
    });
    expect(Object.fromEntries(scene.distinctOutputs()[0])).toEqual({
      0: { ...from(0), value: '{"x":0,"price":1.50}' },
      1: { ...from(1), value: '{"x":1,"id":9007199254740993}' },
      4: { ...from(4), value: '{"x":0.25}' },
    });
    expect(rejects()[0]).toMatchObject({ ...from(3), value: "{oops" });
    expect(rejects()[0].headers.reason).toContain("expected a key in double quotes");
    expect(worker.log).toMatch(/skipped as bad\. \d+ tombstones? skipped\./);
  });

  test("headers and tombstones pass on, and a key, a timestamp and a header become columns", async (context) => {
    const scene = await openScene(client, context);
    const headers = { traceparent: "00-ab", tenant: "acme" };
    const messages = inFirstPartition('{"x":0}', '{"x":4}', null).map((message) => ({ ...message, headers }));
    await scene.send(messages);
    const flags = ["--forward-tombstones", "--message-columns", "id=key,t=timestamp,tenant=header.tenant"];
    const worker = scene.command(["--from-beginning", "--out-topic", scene.outTopic, ...flags, ...SCALE]);
    await scene.untilOutputs(3);
    expect(await scene.exitOf(worker, "SIGTERM"), worker.log).toBe(0);
    const expected = messages.map(({ key, timestamp }, i) => ({
      key,
      value: i === 2 ? null : JSON.stringify({ id: key, t: new Date(Number(timestamp)), tenant: "acme", x: i }),
      timestamp: Number(timestamp),
      headers: { ...headers, source: `${scene.topic}/0/${i}` },
    }));
    expect(Object.fromEntries(scene.distinctOutputs()[0])).toEqual({ ...expected });
  });

  test("a bad message that is too large to write again is rejected as a cut copy", async (context) => {
    const scene = await openScene(client, context);
    await scene.createTopic(scene.rejectsTopic);
    const rejects = scene.follow(scene.rejectsTopic);
    await scene.send(inFirstPartition("a".repeat(1_010_000), "b".repeat(1_048_400), '{"x":0}', '{"x":1}'));
    const topics = ["--out-topic", scene.outTopic, "--rejects-topic", scene.rejectsTopic];
    const worker = scene.command(["--from-beginning", ...topics, ...SCALE]);
    await scene.until("the rest", () => rejects().length >= 2 && scene.outputs().length >= 2);
    expect(await scene.exitOf(worker, "SIGTERM"), worker.log).toBe(0);
    const copies = rejects().map(({ value, headers }) => `${value[0]} ${value.length} of ${headers.truncated}`);
    expect(new Set(copies)).toEqual(new Set(["a 65536 of 1010000", "b 65536 of 1048400"]));
  });

  test("a new group starts at the next message, and a model writes to standard output", async (context) => {
    const scene = await openScene(client, context);
    const model = Pipeline.fromSpec({ steps: [{ transformer: "MinMaxScaler" }] }).fit([{ x: 0 }, { x: 10 }]);
    await scene.send(inFirstPartition('{"x":1}'));
    const worker = scene.command(["--model", scene.file("model.json", model)]);
    await scene.until("the partitions", () => partitionsOf(worker) !== undefined);
    await scene.send(inFirstPartition('{"x":20}', '{"x":5}'));
    await scene.until("two rows", () => worker.lines.length >= 2);
    expect(await scene.exitOf(worker, "SIGTERM"), worker.log).toBe(0);
    expect([...new Set(worker.lines)]).toEqual(['{"x":2}', '{"x":0.5}']);
  });

  test("a model goes on learning with --learn", async (context) => {
    const scene = await openScene(client, context);
    const model = Pipeline.fromSpec({ steps: [{ transformer: "MinMaxScaler" }] }).fit([{ x: 0 }, { x: 10 }]);
    await scene.send(inFirstPartition('{"x":20}', '{"x":5}'));
    const worker = scene.command(["--from-beginning", "--model", scene.file("model.json", model), "--learn"]);
    await scene.until("two rows", () => worker.lines.length >= 2);
    expect(await scene.exitOf(worker, "SIGTERM"), worker.log).toBe(0);
    expect([...new Set(worker.lines)]).toEqual(['{"x":2}', '{"x":0.25}']);
  });

  test("a mistyped topic is an error that names the nearest, and is not created", async (context) => {
    const scene = await openScene(client, context);
    const meant = scene.topic;
    scene.topic = `${meant}n`;
    const worker = scene.command(SCALE);
    expect(await scene.exitOf(worker), worker.log).toBe(2);
    expect(worker.log).toContain(
      `there is no topic ${scene.topic}, or this user may not see it. Did you mean ${meant}?`,
    );
    expect(await scene.admin.listTopics()).not.toContain(scene.topic);
  });

  test("an absent broker is an error in bounded time, which shows no password", async (context) => {
    const scene = await openScene(client, context);
    const env = { KAFKA_SASL_USERNAME: "features", KAFKA_SASL_PASSWORD: "not-for-logs" };
    const worker = scene.command(["--broker-timeout", "3s", ...SCALE], { brokers: await deadEnd(), env });
    expect(await scene.exitOf(worker), worker.log).toBe(1);
    expect(worker.log).toContain("Kafka: cannot connect: ");
    expect(worker.log + worker.lines).not.toContain("not-for-logs");
  });
});
