import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { scrapeUntil } from "../support/metrics.js";
import { CLIENTS } from "./support/clients.js";
import { openScene, PARTITIONS } from "./support/scene.js";

test.for(CLIENTS)("%s: the metrics have each partition's counts and lag", async (client, context) => {
  const scene = await openScene(client, context);
  await scene.produce(60);
  const worker = scene.worker(["--metrics", "0", "--checkpoint-interval", "1h"]);
  await scene.untilDelivered();
  const [url] = /http:\S+/.exec(worker.log);
  const metrics = await scrapeUntil(url, (now) => 'kafka_lag_messages{partition="0"}' in now);
  for (const partition of PARTITIONS) {
    expect(metrics).toMatchObject({
      [`rows_out_total{partition="${partition}"}`]: 60,
      [`checkpoint_unsaved_rows{partition="${partition}"}`]: 60,
      [`step_keys{partition="${partition}",step="1",operator="Lag"}`]: 7,
      [`kafka_lag_messages{partition="${partition}"}`]: 0,
    });
  }
  const { PROMTOOL } = process.env;
  if (PROMTOOL) execFileSync(PROMTOOL, ["check", "metrics"], { input: await (await fetch(url)).text() });
  await scene.finishWith(worker);
});
