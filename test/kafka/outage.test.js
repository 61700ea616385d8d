// What is done to the brokers here would disturb any other test, so these run one at a time.
import { expect, test } from "vitest";
import { LocalCluster } from "./broker/cluster.js";
import { CLIENTS } from "./support/clients.js";
import { openScene, partitionsOf } from "./support/scene.js";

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
