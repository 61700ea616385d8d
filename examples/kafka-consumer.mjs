// Turns a topic of trips into features, and prints them. Start it twice, and the two share the partitions.
//
//   npm install kafkajs
//   echo 'ann:{"rider":"ann","km":3.2,"fare":11.50}' | kcat -P -b localhost:9092 -t trips -K :
//   KAFKA_BROKERS=localhost:9092 node examples/kafka-consumer.mjs
import { lag, Pipeline, simpleImputer, standardScaler } from "fe-stream";
import { runWorker } from "fe-stream/kafka";
import { Kafka, logLevel } from "kafkajs";

const { KAFKA_BROKERS = "localhost:9092", KAFKA_TOPIC = "trips" } = process.env;
const kafka = new Kafka({ brokers: KAFKA_BROKERS.split(","), logLevel: logLevel.NOTHING });

// Messages are keyed by rider, so all of a rider's trips reach one partition, in order.
const features = new Pipeline([lag({ columns: ["km"] }), simpleImputer(), standardScaler({ columns: ["km"] })], {
  key: ["rider"],
  warmup: 100,
  warmupTimeout: "5s",
});

const stop = new AbortController();
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => stop.abort());

const summary = await runWorker(kafka, features, {
  group: `${KAFKA_TOPIC}-features`,
  topic: KAFKA_TOPIC,
  rejectsTopic: `${KAFKA_TOPIC}.rejects`,
  fromBeginning: true,
  signal: stop.signal,
  onAssigned: (partitions) => console.error("partitions:", partitions),
  onOutput: (outputs) => {
    for (const { value } of outputs) console.log(value.toString());
  },
});
console.error(summary);
