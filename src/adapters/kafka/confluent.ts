import { promisify } from "node:util";
import type { Admin, Driver, DriverSettings, Producer, TransactionalProducer, Watermarks } from "./client.js";
import { type Callback, type ConfluentConsumer, ConfluentMember, REQUEST_MS } from "./confluent-member.js";

/** The client of the callback API that lies under a producer. */
interface CallbackProducer {
  getMetadata(request: object, done: Callback<unknown>): void;
  queryWatermarkOffsets(
    topic: string,
    partition: number,
    timeout: number,
    done: Callback<{ lowOffset: number; highOffset: number }>,
  ): void;
  beginTransaction(done: Callback<void>): void;
  sendOffsetsToTransaction(offsets: object[], consumer: unknown, timeout: number, done: Callback<void>): void;
  commitTransaction(timeout: number, done: Callback<void>): void;
  abortTransaction(timeout: number, done: Callback<void>): void;
}

interface ConfluentProducer extends Producer {
  _getInternalClient(): CallbackProducer;
}

export interface ConfluentKafka {
  producer(config: object): ConfluentProducer;
  consumer(config: object): ConfluentConsumer;
  admin(): Admin;
}

const MOST = 2 ** 31 - 1;
/** librdkafka's default. */
const SOCKET_MS = 60_000;

/** Only time ends its retries. Left to itself, this API would stop after five. */
function newProducer(kafka: ConfluentKafka, config: object): ConfluentProducer {
  return kafka.producer({ kafkaJS: { idempotent: true, acks: -1 }, retries: MOST, ...config });
}

export function confluentDriver(kafka: ConfluentKafka, settings: DriverSettings): Driver {
  const producer = newProducer(kafka, { "message.timeout.ms": Math.min(settings.brokerTimeout + REQUEST_MS, MOST) });
  const admin = kafka.admin();
  return {
    producer,
    admin,
    mayResend: () => false,
    async watermarks(topic, partitions): Promise<Watermarks[]> {
      try {
        // The admin's call takes three round trips, and each batch of transactional input asks about its partition.
        return await (partitions?.length === 1
          ? watermarks(producer, topic, partitions[0])
          : admin.fetchTopicOffsets(topic));
      } catch (error) {
        // Neither keeps track of this topic's leaders, and would go on asking a broker that has died.
        const client = producer._getInternalClient();
        await Promise.all([
          admin.listTopics(),
          promisify(client.getMetadata.bind(client))({ allTopics: true, timeout: REQUEST_MS }),
        ]);
        throw error;
      }
    },
    member(membership) {
      const member = new ConfluentMember((config) => kafka.consumer(config), membership, settings);
      return Object.assign(member, {
        transactional: (id: string, timeout: number) => transactional(kafka, member, id, timeout),
      });
    },
  };
}

async function watermarks(producer: ConfluentProducer, topic: string, partition: number): Promise<Watermarks[]> {
  const client = producer._getInternalClient();
  const found = await promisify(client.queryWatermarkOffsets.bind(client))(topic, partition, REQUEST_MS);
  return [{ partition, low: found.lowOffset, high: found.highOffset }];
}

/** Through the callback API, since the other drops an offset's metadata, and gives every call 5 s. */
function transactional(
  kafka: ConfluentKafka,
  member: ConfluentMember,
  id: string,
  timeout: number,
): TransactionalProducer {
  const producer = newProducer(kafka, {
    "transactional.id": id,
    "transaction.timeout.ms": timeout,
    // It refuses to wait longer for an answer than a transaction lasts.
    "socket.timeout.ms": Math.min(timeout, SOCKET_MS),
  });
  const call = (request: (client: CallbackProducer, done: Callback<void>) => void): Promise<void> =>
    promisify(request)(producer._getInternalClient());
  return {
    connect: () => producer.connect(),
    disconnect: () => producer.disconnect(),
    send: (record) => producer.send(record),
    begin: () => call((client, done) => client.beginTransaction(done)),
    async commit(commits): Promise<void> {
      const offsets = commits.map((commit) => ({ ...commit, offset: Number(commit.offset) }));
      await call((client, done) => client.sendOffsetsToTransaction(offsets, member.client, timeout, done));
      await call((client, done) => client.commitTransaction(timeout, done));
    },
    abort: () => call((client, done) => client.abortTransaction(REQUEST_MS, done)),
  };
}
