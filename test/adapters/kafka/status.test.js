import { expect, onTestFinished, test } from "vitest";
import { registry } from "../../../operators/index.js";
import { settingsOf } from "../../../src/adapters/kafka/options.js";
import { Template } from "../../../src/adapters/kafka/template.js";
import { Worker } from "../../../src/adapters/kafka/worker.js";
import { exposition } from "../../../src/cli/metrics/families.js";
import { planPipeline } from "../../../src/core/spec/plan.js";
import { Run } from "../../../src/driver/run.js";
import { until } from "../../support/command.js";
import { parseMetrics } from "../../support/metrics.js";
import { MemoryKafka } from "./memory-kafka.js";

test("a worker tells each partition's lag, and the rest of its metrics also when the brokers do not answer", async () => {
  const kafka = new MemoryKafka();
  const admin = kafka.admin();
  kafka.admin = () => admin;
  const produce = (count) =>
    kafka.append(
      "in",
      Array.from({ length: count }, (_, x) => ({ value: `{"x":${x}}` })),
    );
  produce(20);
  const controller = new AbortController();
  const options = { group: "g", topic: "in", outTopic: "out", fromBeginning: true, checkpointInterval: "1h" };
  const plan = planPipeline({ warmup: 5, steps: [{ transformer: "StandardScaler" }] }, registry);
  const worker = new Worker(
    kafka,
    new Template(new Run(plan).engine, false),
    settingsOf({ ...options, signal: controller.signal }),
  );
  const scrape = async () => parseMetrics((await exposition(await worker.status())).text);
  expect(await worker.status()).toEqual([]);
  const done = worker.run();
  onTestFinished(() => {
    controller.abort();
    return done;
  });
  await until(() => kafka.log("out").high === 20);

  kafka.members.get("g").isHeld = true;
  produce(13);
  const counts = { 'rows_in_total{partition="0"}': 20, 'checkpoint_unsaved_rows{partition="0"}': 20 };
  expect(await scrape()).toMatchObject({ ...counts, 'kafka_lag_messages{partition="0"}': 13 });

  admin.fetchTopicOffsets = () => new Promise(() => {});
  const cutOff = await scrape();
  expect(cutOff).toMatchObject(counts);
  expect(Object.keys(cutOff).filter((series) => series.startsWith("kafka_lag"))).toEqual([]);
});
