import { setTimeout as sleep } from "node:timers/promises";
import { PipelineError } from "../../core/errors.js";
import { nearest } from "../../core/names.js";
import type {
  Connection,
  Driver,
  DriverSettings,
  KafkaClient,
  Member,
  Membership,
  OutMessage,
  Producer,
} from "./client.js";
import { failedTo, isOfKind } from "./client-errors.js";
import { type ConfluentKafka, confluentDriver } from "./confluent.js";
import { type KafkaJsKafka, kafkaJsDriver } from "./kafkajs.js";
import { requestsOf } from "./sizes.js";

const RETRY_MS = 250;
/** Leaving takes a request or two. Past this, the broker is left to notice by itself. */
const LEAVE_MS = 10_000;
/** A topic that has just been made takes a moment to reach every broker. */
const TOPIC_LOOKUPS = 6;

/** A partition's watermarks, as numbers. */
export interface Extent {
  readonly low: number;
  readonly high: number;
}

function driverOf(kafka: KafkaClient, settings: DriverSettings): Driver {
  if (typeof kafka?.consumer !== "function") {
    throw new PipelineError("the first argument must be a Kafka of @confluentinc/kafka-javascript or kafkajs.");
  }
  if (!("logger" in kafka)) return confluentDriver(kafka as ConfluentKafka, settings);
  if (settings.exactlyOnce) {
    throw new PipelineError(
      "kafka: exactly once needs @confluentinc/kafka-javascript. The transactions of kafkajs cannot fence a worker that has lost its partitions.",
    );
  }
  return kafkaJsDriver(kafka as KafkaJsKafka, settings);
}

/** The brokers, through either client. Every call ends within the timeout, and its error says what was being done. */
export class Cluster {
  private readonly driver: Driver;
  private readonly timeout: number;
  private readonly connections = new Set<Connection>();
  private readonly timers = new Set<NodeJS.Timeout | undefined>();
  private isClosed = false;

  constructor(kafka: KafkaClient, settings: DriverSettings) {
    this.driver = driverOf(kafka, settings);
    this.timeout = settings.brokerTimeout;
  }

  async connect(): Promise<void> {
    await Promise.all([this.open(this.driver.admin), this.open(this.driver.producer)]);
  }

  /** A connected consumer that has yet to join its group. */
  member(membership: Membership): Promise<Member> {
    return this.open(this.driver.member(membership));
  }

  async extents(topic: string, partitions?: readonly number[]): Promise<Map<number, Extent>> {
    const found = await this.ask(`read the offsets of ${topic}`, () => this.driver.watermarks(topic, partitions));
    return new Map(found.map(({ partition, low, high }) => [partition, { low: Number(low), high: Number(high) }]));
  }

  /** Goes by the list of topics, since to ask about one by name can create it. */
  async requireTopic(topic: string): Promise<void> {
    for (let lookups = 1; ; lookups++) {
      const topics = await this.topics();
      if (topics.includes(topic)) return;
      if (lookups < TOPIC_LOOKUPS) {
        await sleep(RETRY_MS);
        continue;
      }
      const match = nearest(topic, topics);
      const advice = match === undefined ? "Create it first." : `Did you mean ${match}?`;
      throw new PipelineError(`Kafka: there is no topic ${topic}, or this user may not see it. ${advice}`);
    }
  }

  /** Makes the topic unless it exists, and returns whether it did. */
  async ensureTopic(topic: string, partitions: number, config: Readonly<Record<string, string>>): Promise<boolean> {
    if ((await this.topics()).includes(topic)) return false;
    const configEntries = Object.entries(config).map(([name, value]) => ({ name, value }));
    const topics = [{ topic, numPartitions: partitions, replicationFactor: -1, configEntries }];
    return this.ask(`create ${topic}`, () => this.driver.admin.createTopics({ topics }));
  }

  /** Writes in order, and resolves once every replica in sync has it all: to the first offset, if it has one partition. */
  async send(
    topic: string,
    all: readonly OutMessage[],
    producer: Producer = this.driver.producer,
  ): Promise<number | undefined> {
    let first: number | undefined;
    for (const messages of requestsOf(all)) {
      const acks = await this.persist(
        `write to ${topic}`,
        () => producer.send({ topic, messages }),
        (error) => this.driver.mayResend(error),
      );
      first ??= Number(acks[0]?.baseOffset);
    }
    return first;
  }

  /** For a request that may be repeated while a leader or a coordinator moves. */
  ask<Answer>(what: string, request: () => Promise<Answer>): Promise<Answer> {
    return this.persist(what, request, (error) => !isOfKind(error, "denied"));
  }

  /** `lastError` is what to report if time runs out. */
  async bounded<Result>(
    what: string,
    work: Promise<Result>,
    timeout: number = this.timeout,
    lastError?: () => unknown,
  ): Promise<Result> {
    let timer: NodeJS.Timeout | undefined;
    const expiry = new Promise<never>((_, reject) => {
      const silence = `no answer in ${timeout / 1000} s. Check the client's settings, and that the brokers are up and in sync`;
      timer = setTimeout(() => reject(lastError?.() ?? new Error(silence)), timeout);
      this.timers.add(timer);
    });
    try {
      return await Promise.race([work, expiry]);
    } catch (error) {
      throw failedTo(what, error);
    } finally {
      clearTimeout(timer);
      this.timers.delete(timer);
    }
  }

  async open<Opened extends Connection>(connection: Opened, what: string = "connect"): Promise<Opened> {
    if (this.isClosed) throw failedTo(what, "the worker has stopped");
    this.connections.add(connection);
    const connecting = connection.connect().then(() => (this.isClosed ? connection.disconnect() : undefined));
    await this.bounded(what, connecting);
    return connection;
  }

  /** Never fails. */
  async leave(connection: Connection): Promise<void> {
    if (!this.connections.delete(connection)) return;
    await this.bounded("disconnect", connection.disconnect(), Math.min(this.timeout, LEAVE_MS)).catch(() => {});
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all([...this.connections].map((connection) => this.leave(connection)));
    // Nobody waits for the requests that are still open, and their deadlines must not keep the process alive.
    for (const timer of this.timers) clearTimeout(timer);
  }

  private topics(): Promise<string[]> {
    return this.ask("list the topics", () => this.driver.admin.listTopics());
  }

  /** Repeats a request that fails, for as long as the timeout allows. */
  private persist<Answer>(
    what: string,
    request: () => Promise<Answer>,
    mayRepeat: (error: unknown) => boolean,
  ): Promise<Answer> {
    const deadline = Date.now() + this.timeout;
    let lastError: unknown;
    const attempts = async (): Promise<Answer> => {
      for (;;) {
        try {
          return await request();
        } catch (error) {
          lastError = error;
          if (!mayRepeat(error)) throw error;
        }
        await sleep(RETRY_MS);
        if (this.isClosed || Date.now() >= deadline) throw lastError;
      }
    };
    return this.bounded(what, attempts(), this.timeout, () => lastError);
  }
}
