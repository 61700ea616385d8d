import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { Pipeline } from "../../src/index.js";
import { CLIENTS } from "./support/clients.js";
import { openScene, partitionsOf, SESSION_MS, SPEC } from "./support/scene.js";

const OFTEN = ["--checkpoint-interval", "200ms"];
const NEVER = ["--checkpoint-interval", "1h"];

describe.for(CLIENTS)("%s", (client) => {
  test("a worker that is killed in warm-up loses none of the rows that it held", async (context) => {
    const scene = await openScene(client, context);
    await scene.produce(30);
    const first = scene.worker(OFTEN);
    await scene.untilCommitted();
    await scene.produce(10);
    await scene.exitOf(first, "SIGKILL");
    expect(scene.outputs()).toEqual([]);

    await scene.produce(100);
    await scene.finishWith(scene.worker());
  });

  test("a worker that is killed mid-stream is replayed from its checkpoint, identically", async (context) => {
    const scene = await openScene(client, context);
    await scene.produce(350);
    const first = scene.worker([...NEVER, "--checkpoint-every", "200"]);
    await scene.untilDelivered();
    await scene.exitOf(first, "SIGKILL");

    await scene.produce(200);
    await scene.finishWith(scene.worker());
    const repeats = scene.outputs().length - scene.rows.flat().length;
    expect(repeats).toBeGreaterThan(0);
  });

  test.for(["before its manifest", "before its commit"])(
    "a worker that is killed mid-checkpoint, %s, leaves a state to go on from",
    async (stage, context) => {
      const scene = await openScene(client, context);
      await scene.produce(300, undefined, [0]);
      const { name: group, topic, outTopic, stateTopic, brokers } = scene;
      const topics = { group, topic, outTopic, stateTopic, fromBeginning: true };
      const options = { ...topics, checkpointEvery: 100, checkpointInterval: "1h", sessionTimeout: SESSION_MS };
      const plan = JSON.stringify({ client, brokers, spec: SPEC, options, stage });
      const doomed = scene.node(["support/doomed-worker.js", plan]);
      expect(await scene.exitOf(doomed), doomed.log).toBe("SIGKILL");
      expect((await scene.committed())[0]).toBeLessThanOrEqual(100);

      await scene.finishWith(scene.worker());
    },
  );

  test("state follows its partitions as a second worker comes and goes", async (context) => {
    const scene = await openScene(client, context);
    const first = scene.worker();
    await scene.produceUntil("the first worker's output", () => scene.outputs().length > 0);
    const second = scene.worker();
    await scene.produceUntil("a share each", () => [first, second].every((w) => partitionsOf(w)?.length === 2));
    await scene.produce(100);
    await scene.untilDelivered();

    expect(await scene.exitOf(second, "SIGTERM"), second.log).toBe(0);
    expect(second.log).toMatch(/[1-9][\d,]* rows in/);
    await scene.produceUntil("all to come back", () => partitionsOf(first).length === 4);
    await scene.produce(100);
    await scene.finishWith(first);
  });

  test("a worker that stalls past its session and wakes does no harm", async (context) => {
    const scene = await openScene(client, context);
    const stalled = scene.worker(["--checkpoint-every", "40"]);
    await scene.produceUntil("the first worker's output", () => scene.outputs().length > 0);
    await scene.produce(200);
    stalled.child.kill("SIGSTOP");
    const second = scene.worker(OFTEN);
    await scene.produceUntil("the second worker to take over", () => partitionsOf(second)?.length === 4);
    await scene.untilCommitted();

    stalled.child.kill("SIGCONT");
    await scene.produceUntil("a share each", () => [stalled, second].every((w) => partitionsOf(w).length === 2));
    await scene.produce(100);
    await scene.untilDelivered();
    await scene.exitOf(second, "SIGKILL");
    await scene.produce(100);
    await scene.finishWith(stalled);
  });

  test("a warm-up that the clock ended ends at the same row in a replay", async (context) => {
    const scene = await openScene(client, context);
    const spec = { ...SPEC, warmup: 1000 };
    await scene.produce(20);
    const first = scene.worker([...NEVER, "--warmup-timeout", "3s"], spec);
    await scene.untilDelivered();
    await scene.exitOf(first, "SIGKILL");

    await scene.produce(100);
    const second = scene.worker(["--warmup-timeout", "3s"], spec);
    await scene.finishWith(second, () => Pipeline.fromSpec({ ...spec, warmup: 20 }));
  });

  test("no row is lost when a partition's leader moves to a broker that leads others", async (context) => {
    const scene = await openScene(client, context);
    const { admin, outTopic: topic } = scene;
    const worker = scene.worker();
    await scene.produce(100);
    await scene.untilDelivered();
    const current = async () => {
      const { topics } = await scene.eventually("metadata", () => admin.fetchTopicMetadata({ topics: [topic] }));
      return topics[0].partitions.find(({ partitionId }) => partitionId === 1);
    };
    const { leader, replicas } = await current();
    const partitionAssignment = [{ partition: 1, replicas: replicas.filter((id) => id !== leader) }];
    await scene.eventually("the move", () =>
      admin.alterPartitionReassignments({ topics: [{ topic, partitionAssignment }] }),
    );
    await scene.until("another leader", async () => (await current()).leader !== leader);
    await scene.produce(50);
    await scene.finishWith(worker);
  });

  test("a state of several MiB moves in chunks", async (context) => {
    const scene = await openScene(client, context);
    const noise = (i) => createHash("shake256", { outputLength: 750 }).update(`${i}`).digest("base64");
    const users = 3600;
    const makeRow = (_, i) => ({ user: `u${i % users}`, note: noise(i % users), x: i });
    const spec = { ...SPEC, key: ["note"] };
    while (scene.rows[0].length < users) await scene.produce(400, makeRow, [0]);
    const first = scene.worker(NEVER, spec);
    await scene.untilDelivered();
    expect(await scene.exitOf(first, "SIGTERM"), first.log).toBe(0);
    const sizes = (await scene.list(scene.stateTopic, "%S")).map(Number);
    expect(
      sizes.reduce((sum, size) => sum + size),
      "gzipped",
    ).toBeGreaterThan(2.5 * 2 ** 20);
    expect(Math.max(...sizes)).toBe(512 * 1024);

    await scene.produce(400, makeRow, [0]);
    await scene.finishWith(scene.worker(NEVER, spec), () => Pipeline.fromSpec(spec));
  });
});
