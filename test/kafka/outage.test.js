// What is done to the brokers here would disturb any other test, so these run one at a time.
import { expect, test } from "vitest";
import { LocalCluster } from "./broker/cluster.js";
import { CLIENTS } from "./support/clients.js";
import { openScene, partitionsOf } from "./support/scene.js";

const OFTEN = ["--checkpoint-interval", "500ms"];
/** Longer than either client's own retries last. */
const OUTAGE_MS = 15_000;

/** Rows keep coming while a worker is added, stalled, killed and removed. `outage` is when the broker is gone. */
async function upheaval(scene, outage) {
  const hasShare = (worker, count) => partitionsOf(worker)?.length === count;
  const first = scene.worker(OFTEN);
  await scene.produceUntil("the first worker's output", () => scene.outputs().length > 0);
  const second = scene.worker(OFTEN);
  await scene.produceUntil("a share each", () => hasShare(first, 2) && hasShare(second, 2));
  await outage();
  await scene.untilDelivered();

  await scene.produce(100);
  first.child.kill("SIGSTOP");
  await scene.produceUntil("the second worker to take over", () => hasShare(second, 4));
  first.child.kill("SIGCONT");
  await scene.produceUntil("a share each again", () => hasShare(first, 2) && hasShare(second, 2));
  await scene.produce(100);
  expect(await scene.exitOf(second, "SIGKILL"), second.log).toBe("SIGKILL");
  const third = scene.worker(OFTEN);
  await scene.produceUntil("the third worker's share", () => hasShare(first, 2) && hasShare(third, 2));
  expect(await scene.exitOf(first, "SIGTERM"), first.log).toBe(0);
  await scene.produce(100);
  await scene.finishWith(third);
}

test.sequential("a broker is killed, and workers come, stall, die and go", async (context) => {
  const scenes = await Promise.all([...CLIENTS, "exactly once"].map((mode) => openScene(mode, context)));
  const [{ cluster, admin }] = scenes;
  let [ready, isKilled] = [0, false];
  context.onTestFinished(() => isKilled && cluster.startBroker(3));
  const isOut = async () => {
    const found = await admin.describeCluster().catch(() => undefined);
    return isKilled && found?.brokers.every(({ nodeId }) => nodeId !== 3);
  };
  const outage = async (scene) => {
    if (++ready === scenes.length) {
      isKilled = true;
      await cluster.killBroker(3);
    }
    await scene.produceUntil("the others to lead in its place", isOut);
  };
  await Promise.all(scenes.map((scene) => upheaval(scene, () => outage(scene))));
});

test.sequential("with too few replicas in sync, a worker waits for as long as it was told to", async (context) => {
  const scenes = await Promise.all(
    CLIENTS.map((client) => openScene(client, context, { output: { "min.insync.replicas": 3 } })),
  );
  const [first] = scenes;
  const inSync = async ({ outTopic }) => {
    const { topics } = await first.eventually("metadata", () => first.admin.fetchTopicMetadata({ topics: [outTopic] }));
    return Math.max(...topics[0].partitions.map(({ isr }) => isr.length));
  };
  const workers = scenes.map((scene) => scene.worker());
  await first.until("the partitions", () => workers.every((worker) => partitionsOf(worker) !== undefined));
  await first.cluster.killBroker(2);
  try {
    for (const scene of scenes) await scene.until("a replica to drop out", async () => (await inSync(scene)) === 2);
    await Promise.all(scenes.map((scene) => scene.produce(100)));
    const since = Date.now();
    await first.until("the outage to last", () => Date.now() - since > OUTAGE_MS);
    expect(scenes.flatMap((scene) => scene.outputs())).toEqual([]);
  } finally {
    await first.cluster.startBroker(2);
  }
  await Promise.all(scenes.map((scene, i) => scene.finishWith(workers[i])));
});

test.sequential("a broker that stops answering is an error in bounded time", async (context) => {
  const cluster = await LocalCluster.start({ size: 1 });
  context.onTestFinished(() => cluster.stop());
  const scenes = await Promise.all(CLIENTS.map((client) => openScene(client, context, { cluster })));
  context.onTestFinished(() => cluster.signal(1, "SIGCONT"));
  const workers = scenes.map((scene) => scene.command(["--broker-timeout", "20s", "standard-scaler"]));
  await scenes[0].until("the partitions", () => workers.every((worker) => partitionsOf(worker) !== undefined));
  cluster.signal(1, "SIGSTOP");
  for (const [i, worker] of workers.entries()) {
    expect(await scenes[i].exitOf(worker), worker.log).toBe(1);
    expect(worker.log).toContain("Kafka: cannot ");
  }
});
