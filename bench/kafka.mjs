// A worker against a loop that only copies messages, on the same client and broker; and how long a row takes.
//   bash test/kafka/install.sh && npm run build && node bench/kafka.mjs [ROUNDS]
// It starts a broker, unless KAFKA_BROKERS names some.
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { oneHotEncoder, simpleImputer, standardScaler } from "../dist/src/index.js";
import { runWorker } from "../dist/src/kafka.js";
import { LocalCluster } from "../test/kafka/broker/cluster.js";
import { newClient } from "../test/kafka/support/clients.js";
import { hardware, measure, median, tableHead, tableRow } from "./measure.mjs";

const MESSAGES = 200_000;
/** These are left out of the time, along with joining the group and compiling. */
const RUN_UP = 20_000;
const TOPIC = `bench-${randomUUID()}`;
const exactlyOnce = (checkpointInterval) => ({ exactlyOnce: true, checkpointInterval });
/** The workers to time with each client. */
const WORKERS = { confluent: [{}, exactlyOnce("1s"), exactlyOnce("100ms")], kafkajs: [{}] };
const LATENCY_MS = 15_000;

function rowOf(n) {
  return { origin: ["ORD", "SFO", "JFK"][n % 3], delay: ((n * 7919) % 300) - 20, distance: (n * 31) % 2500 };
}

function send(producer, topic, start, length) {
  const messages = Array.from({ length }, (_, i) => start + i).map((n) => {
    return { partition: n % 4, key: `k${n % 1000}`, value: JSON.stringify(rowOf(n)) };
  });
  return producer.send({ topic, messages });
}

/** Makes an input and an output, and resolves to a producer. */
async function prepare(kafka, topic) {
  const [admin, producer] = [kafka.admin(), kafka.producer({ kafkaJS: { idempotent: true }, "linger.ms": 0 })];
  await Promise.all([admin.connect(), producer.connect()]);
  await admin.createTopics({ topics: [topic, `${topic}.out`].map((name) => ({ topic: name, numPartitions: 4 })) });
  await admin.disconnect();
  return producer;
}

/** Resolves to the rate at which the broker acknowledges the client's writes to `outTopic`. */
function timeWrites(kafka, outTopic) {
  const newProducer = kafka.producer.bind(kafka);
  let [count, start] = [0, undefined];
  return new Promise((resolve) => {
    kafka.producer = (config) => {
      const producer = newProducer(config);
      const send = producer.send.bind(producer);
      producer.send = async (record) => {
        const acks = await send(record);
        if (record.topic === outTopic) count += record.messages.length;
        if (count >= RUN_UP) start ??= { count, time: performance.now(), cpu: process.cpuUsage() };
        if (count >= MESSAGES) {
          const { user, system } = process.cpuUsage(start.cpu);
          const timed = count - start.count;
          resolve({ perSecond: (1000 * timed) / (performance.now() - start.time), cpu: (user + system) / timed });
        }
        return acks;
      };
      return producer;
    };
  });
}

/** Copies keys and values, with the client settings that a worker uses. It parses nothing and adds no headers. */
async function bare(kafka, client, { group: groupId, topic, outTopic }, copy = ({ key, value }) => ({ key, value })) {
  const isConfluent = client === "confluent";
  const producer = kafka.producer(isConfluent ? { kafkaJS: { idempotent: true, acks: -1 } } : {});
  const consumer = kafka.consumer(
    isConfluent
      ? { kafkaJS: { groupId, fromBeginning: true }, "js.consumer.max.batch.size": 2000 }
      : { groupId, maxWaitTimeInMs: 250 },
  );
  await Promise.all([producer.connect(), consumer.connect()]);
  await consumer.subscribe({ topics: [topic], ...(!isConfluent && { fromBeginning: true }) });
  await consumer.run({
    eachBatch: ({ batch }) => producer.send({ topic: outTopic, messages: batch.messages.map(copy) }),
  });
}

function worker(kafka, options) {
  const steps = [simpleImputer(), standardScaler(), oneHotEncoder()];
  return runWorker(kafka, steps, { ...options, fromBeginning: true, onWarning: () => {} });
}

function namesOf(topic) {
  return { group: `bench-${randomUUID()}`, topic, outTopic: `${topic}.out` };
}

/** Without options, it is the bare loop. */
function throughput({ client, brokers, topic, options }) {
  const kafka = newClient(client, brokers);
  const timing = timeWrites(kafka, `${topic}.out`);
  if (options === undefined) bare(kafka, client, namesOf(topic));
  else worker(kafka, { ...namesOf(topic), ...options });
  return timing;
}

/** From a message's timestamp until a consumer that reads only what is committed has its row, at 1,000 messages a second. */
async function latency({ brokers, options }) {
  const kafka = newClient("confluent", brokers);
  const names = namesOf(`bench-${randomUUID()}`);
  const producer = await prepare(kafka, names.topic);
  const consumer = kafka.consumer({ kafkaJS: { groupId: `${names.group}.reader`, fromBeginning: true } });
  await consumer.connect();
  await consumer.subscribe({ topics: [names.outTopic] });
  const waits = [];
  await consumer.run({ eachMessage: async ({ message }) => waits.push(Date.now() - Number(message.timestamp)) });
  if (options === undefined)
    bare(kafka, "confluent", names, ({ key, value, timestamp }) => ({ key, value, timestamp }));
  else worker(kafka, { ...names, ...options });
  await send(producer, names.topic, 0, RUN_UP);
  while (waits.length < RUN_UP) await sleep(50);
  let sent = RUN_UP;
  for (const start = Date.now(); Date.now() - start < LATENCY_MS; await sleep(10)) {
    const due = RUN_UP + Date.now() - start - sent;
    send(producer, names.topic, sent, due);
    sent += due;
  }
  while (waits.length < sent) await sleep(50);
  const sorted = waits.slice(RUN_UP).sort((a, b) => a - b);
  return { waits: [0.5, 0.99].map((quantile) => sorted[Math.floor(quantile * sorted.length)]) };
}

function apart(what, job) {
  return measure([process.execPath, fileURLToPath(import.meta.url), what, JSON.stringify(job)]);
}

function labelOf({ exactlyOnce, checkpointInterval }) {
  return exactlyOnce ? `exactly once, every ${checkpointInterval}` : "at least once";
}

/** The loop and the workers take turns, so that all meet the same noise, and a ratio is the median over those rounds. */
async function report(brokers, rounds) {
  const producer = await prepare(newClient("confluent", brokers), TOPIC);
  for (let start = 0; start < MESSAGES; start += 4000) await send(producer, TOPIC, start, 4000);
  await producer.disconnect();
  console.log(`${hardware}\n`);
  tableHead("client", "worker", "bare loop, messages/s", "worker", "ratio", "bare loop, CPU µs a message", "worker");
  for (const [client, workers] of Object.entries(WORKERS)) {
    const run = (options) => apart("throughput", { client, brokers, topic: TOPIC, options });
    const results = Array.from({ length: rounds }, () => [undefined, ...workers].map(run));
    for (const [i, options] of workers.entries()) {
      const both = (figure) => [0, i + 1].map((side) => median(results.map((round) => round[side][figure])));
      const ratio = median(results.map((round) => round[i + 1].perSecond / round[0].perSecond));
      const cpu = both("cpu").map((microseconds) => microseconds.toFixed(1));
      tableRow(client, labelOf(options), ...both("perSecond").map(Math.round), ratio.toFixed(2), ...cpu);
    }
  }
  console.log();
  tableHead("worker", "median latency, ms", "99th percentile");
  for (const options of [undefined, {}, ...["100ms", "1s", "5s"].map(exactlyOnce)])
    tableRow(options ? labelOf(options) : "bare loop", ...apart("latency", { brokers, options }).waits);
}

const [what, job] = process.argv.slice(2);
const measurement = { throughput, latency }[what];
if (measurement !== undefined) {
  process.stdout.write(JSON.stringify(await measurement(JSON.parse(job))), () => process.exit(0));
} else {
  const cluster = process.env.KAFKA_BROKERS ? undefined : await LocalCluster.start({ size: 1 });
  await report(process.env.KAFKA_BROKERS || cluster.brokers(), Number(what ?? 7)).finally(() => cluster?.stop());
}
