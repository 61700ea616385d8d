// A worker against a loop that only copies messages, on the same client and broker.
//   bash test/kafka/install.sh && npm run build && node bench/kafka.mjs [ROUNDS]
import { randomUUID } from "node:crypto";
import { fileURLToPath } from "node:url";
import { oneHotEncoder, simpleImputer, standardScaler } from "../dist/src/index.js";
import { runWorker } from "../dist/src/kafka.js";
import { LocalCluster } from "../test/kafka/broker/cluster.js";
import { CLIENTS, newClient } from "../test/kafka/support/clients.js";
import { hardware, measure, median, tableHead, tableRow } from "./measure.mjs";

const MESSAGES = 200_000;
/** These are left out of the time, along with joining the group and compiling. */
const RUN_UP = 20_000;
const TARGET = 0.7;
const TOPIC = `bench-${randomUUID()}`;

async function fill(brokers) {
  const kafka = newClient("confluent", brokers);
  const [admin, producer] = [kafka.admin(), kafka.producer()];
  await Promise.all([admin.connect(), producer.connect()]);
  await admin.createTopics({ topics: [TOPIC, `${TOPIC}.out`].map((topic) => ({ topic, numPartitions: 4 })) });
  for (let start = 0; start < MESSAGES; start += 4000) {
    const messages = Array.from({ length: 4000 }, (_, i) => {
      const n = start + i;
      const row = { origin: ["ORD", "SFO", "JFK"][n % 3], delay: ((n * 7919) % 300) - 20, distance: (n * 31) % 2500 };
      return { partition: n % 4, key: `k${n % 1000}`, value: JSON.stringify(row) };
    });
    await producer.send({ topic: TOPIC, messages });
  }
  await Promise.all([admin.disconnect(), producer.disconnect()]);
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
async function bare(kafka, client, { group: groupId, topic, outTopic }) {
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
    eachBatch: ({ batch }) =>
      producer.send({ topic: outTopic, messages: batch.messages.map(({ key, value }) => ({ key, value })) }),
  });
}

function worker(kafka, _, names) {
  const steps = [simpleImputer(), standardScaler(), oneHotEncoder()];
  return runWorker(kafka, steps, { ...names, fromBeginning: true, onWarning: () => {} });
}

async function runOne(kind, client, brokers, topic) {
  const kafka = newClient(client, brokers);
  const group = `bench-${randomUUID()}`;
  const timing = timeWrites(kafka, `${topic}.out`);
  ({ bare, worker })[kind](kafka, client, { group, topic, outTopic: `${topic}.out` });
  process.stdout.write(JSON.stringify(await timing), () => process.exit(0));
}

/** The two take turns, so that both meet the same noise, and the ratio is the median over those pairs. */
async function report(brokers, rounds) {
  await fill(brokers);
  console.log(`${hardware}\n`);
  tableHead("client", "bare loop, messages/s", "worker", "ratio", "target", "bare loop, CPU µs a message", "worker");
  for (const client of CLIENTS) {
    const run = (kind) =>
      measure([process.execPath, fileURLToPath(import.meta.url), "--one", kind, client, brokers, TOPIC]);
    const pairs = Array.from({ length: rounds }, () => [run("bare"), run("worker")]);
    const both = (figure) => [0, 1].map((side) => median(pairs.map((pair) => pair[side][figure])));
    const ratio = median(pairs.map(([theirs, ours]) => ours.perSecond / theirs.perSecond));
    const verdict = `${TARGET}: ${ratio >= TARGET ? "met" : "missed"}`;
    const cpu = both("cpu").map((microseconds) => microseconds.toFixed(1));
    tableRow(client, ...both("perSecond").map(Math.round), ratio.toFixed(2), verdict, ...cpu);
  }
}

if (process.argv[2] === "--one") {
  await runOne(...process.argv.slice(3));
} else {
  const broker = process.env.KAFKA_BROKERS ? undefined : await LocalCluster.start({ size: 1, jvm: ["-Xmx1g"] });
  await report(process.env.KAFKA_BROKERS || broker.brokers(), Number(process.argv[2] ?? 15)).finally(() =>
    broker?.stop(),
  );
}
