import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { lag, minMaxScaler, oneHotEncoder, Pipeline } from "../../../src/index.js";
import { runWorker } from "../../../src/kafka.js";
import { MemoryKafka } from "./memory-kafka.js";

/** What a worker of format version 1 left on the brokers. Running groups hold the like, so it is never written anew. */
const SAVED = JSON.parse(readFileSync(new URL("../../fixtures/kafka-state-v1.json", import.meta.url)));
const WITH_MODEL = JSON.parse(readFileSync(new URL("../../fixtures/kafka-state-v1-model.json", import.meta.url)));
const INPUT = [10, 30, 20, 50, 40];

/** The messages that the checkpoint covers are gone, so all that is known of them comes from the state topic. */
function brokersWith({ commit, records }) {
  const kafka = new MemoryKafka();
  kafka.append(
    "in",
    INPUT.map((x, i) => ({ key: `k${i}`, value: `{"x":${x}}`, timestamp: `${1000 + i}` })),
  );
  kafka.trim("in", Number(commit.offset));
  kafka.append(
    "g.in.state",
    records.map(({ key, text, base64 }) => ({ key, value: text ?? Buffer.from(base64, "base64") })),
  );
  kafka.commits.set("g", commit);
  return kafka;
}

async function outputsOf(kafka, pipeline = new Pipeline(minMaxScaler(), { warmup: 3 })) {
  const stop = new AbortController();
  const seen = [];
  const onOutput = (outputs) => {
    seen.push(...outputs.map(({ key, timestamp, headers, value }) => `${key} ${timestamp} ${headers.source} ${value}`));
    if (seen.at(-1).startsWith("k4")) stop.abort();
  };
  const options = { group: "g", topic: "in", signal: stop.signal, onOutput };
  await runWorker(kafka, pipeline, options);
  return seen;
}

test("a checkpoint of version 1 gives up the rows that its warm-up held", async () => {
  expect(await outputsOf(brokersWith(SAVED.inWarmup))).toEqual([
    'k0 1000 in/0/0 {"x":0}',
    'k1 1001 in/0/1 {"x":1}',
    'k2 1002 in/0/2 {"x":0.5}',
    'k3 1003 in/0/3 {"x":2}',
    'k4 1004 in/0/4 {"x":0.75}',
  ]);
});

test("a checkpoint of version 1 goes on with what it had learnt", async () => {
  expect(await outputsOf(brokersWith(SAVED.fitted))).toEqual(['k4 1004 in/0/4 {"x":0.75}']);
});

test("a checkpoint of version 1 knows its model, and no other", async () => {
  const steps = [lag({ columns: ["x"] }), minMaxScaler({ columns: ["x"] }), oneHotEncoder({ columns: ["c"] })];
  const other = new Pipeline(steps, { freeze: true, key: ["u"] }).fit([0, 99].map((x) => ({ x, u: "a", c: "p" })));
  await expect(outputsOf(brokersWith(WITH_MODEL), other)).rejects.toThrow("the pipeline has changed");
  const [first] = await outputsOf(brokersWith(WITH_MODEL), Pipeline.fromJSON(WITH_MODEL.model));
  expect(first).toMatch(/^k1 1001 in\/0\/1 \{"x":3,/);
});

test("a commit of version 1 says where a timeout ended the warm-up", async () => {
  const metadata = JSON.stringify({ stateTopic: "g.in.state", saved: false, warmupEnd: 3 });
  const kafka = brokersWith({ records: [], commit: { partition: 0, offset: "0", metadata } });
  const outputs = await outputsOf(kafka, new Pipeline(minMaxScaler(), { warmup: 5 }));
  expect(outputs.map((output) => JSON.parse(output.split(" ")[3]).x)).toEqual([0, 1, 0.5, 2, 0.75]);
});

test("a commit of version 1 tells that a checkpoint is missing", async () => {
  await expect(outputsOf(brokersWith({ ...SAVED.fitted, records: [] }))).rejects.toThrow("at offset 4 is gone");
});

test.for([
  ['{"version":2}', "has format version 2, and this release reads up to 1. Upgrade fe-stream."],
  ['{"version":1}', "is no manifest"],
  ["<html>", "is no manifest"],
])("a manifest that reads %s is refused, and no checkpoint is deleted", async ([text, message]) => {
  const records = [...SAVED.fitted.records, { key: "g/in/0/5-other/manifest", text }];
  const kafka = brokersWith({ ...SAVED.fitted, records });
  await expect(outputsOf(kafka)).rejects.toThrow(message);
  kafka.compact("g.in.state");
  expect(kafka.log("g.in.state").messages).toHaveLength(records.length);
});
