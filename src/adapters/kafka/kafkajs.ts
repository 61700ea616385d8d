import { setTimeout as sleep } from "node:timers/promises";
import type { Admin, Commit, Consumer, Delivery, Driver, DriverSettings, Member, Membership } from "./client.js";
import { heartbeatInterval, type Producer } from "./client.js";
import { isOfKind, rootOf } from "./client-errors.js";
import { Fetches } from "./kafkajs-fetches.js";

interface Events {
  "consumer.rebalancing": unknown;
  "consumer.fetch": unknown;
  "consumer.group_join": { readonly memberAssignment: Readonly<Record<string, number[]>> };
  "consumer.crash": { readonly error: unknown };
}

interface KafkaJsDelivery extends Delivery {
  heartbeat(): Promise<void>;
}

interface KafkaJsConsumer extends Consumer {
  subscribe(subscription: { topics: string[]; fromBeginning: boolean }): Promise<void>;
  run(config: { autoCommit: boolean; eachBatch(delivery: KafkaJsDelivery): Promise<void> }): Promise<void>;
  on<Name extends keyof Events>(name: Name, listener: (event: { readonly payload: Events[Name] }) => void): void;
}

interface KafkaJsAdmin extends Admin {
  fetchOffsets(request: { groupId: string; topics: string[] }): Promise<{ partitions: Omit<Commit, "topic">[] }[]>;
}

export interface KafkaJsKafka {
  producer(config: object): Producer;
  consumer(config: object): KafkaJsConsumer;
  admin(): KafkaJsAdmin;
}

/** An idle consumer sends heartbeats, and takes up a seek, only between fetches. */
const FETCH_WAIT_MS = 250;

/** Whether time may mend it. kafkajs calls some faults of a connection final that a broker's restart brings about. */
function isPassing(error: unknown): boolean {
  const { retriable, name = "" } = (rootOf(error) ?? {}) as { retriable?: boolean; name?: string };
  if (isOfKind(error, "denied", "invalidRecord")) return false;
  return retriable === true || /Connection|Timeout|Broker|Coordinator/.test(name);
}

export function kafkaJsDriver(kafka: KafkaJsKafka, settings: DriverSettings): Driver {
  const admin = kafka.admin();
  return {
    // Its own retry leaves out every broker that has answered, and so drops the messages of a partition whose leader
    // has moved to one of those. A whole request is sent again instead.
    producer: kafka.producer({ retry: { retries: 0 } }),
    admin,
    mayResend: isPassing,
    watermarks: (topic) => admin.fetchTopicOffsets(topic),
    member: (membership) => member(kafka, admin, membership, settings),
  };
}

function member(kafka: KafkaJsKafka, admin: KafkaJsAdmin, membership: Membership, settings: DriverSettings): Member {
  const { group, topic, sessionTimeout } = membership;
  const interval = heartbeatInterval(sessionTimeout);
  const fetches = new Fetches();
  let failingSince: number | undefined;
  let [hasJoined, hasLeft] = [false, false];
  const consumer = fetches.mend(kafka).consumer({
    groupId: group,
    sessionTimeout,
    heartbeatInterval: interval,
    maxWaitTimeInMs: FETCH_WAIT_MS,
    allowAutoTopicCreation: false,
    // By default a consumer that has used up its retries starts again, without end.
    retry: { maxRetryTime: interval, restartOnFailure: async (): Promise<boolean> => false },
  });
  consumer.on("consumer.fetch", () => {
    failingSince = undefined;
  });
  consumer.on("consumer.rebalancing", () => membership.revoked?.());
  consumer.on("consumer.group_join", ({ payload: { memberAssignment } }) => {
    hasJoined = true;
    membership.assigned?.(Object.hasOwn(memberAssignment, topic) ? memberAssignment[topic] : []);
  });
  consumer.on("consumer.crash", ({ payload: { error } }) => restart(error).catch(membership.crashed));

  async function restart(error: unknown): Promise<void> {
    failingSince ??= Date.now();
    const mayBeDenied = !hasJoined && (error as Error).name === "KafkaJSGroupCoordinatorNotFound";
    if (mayBeDenied || !isPassing(error) || Date.now() - failingSince >= settings.brokerTimeout) throw error;
    await Promise.all([membership.revoked?.(), sleep(FETCH_WAIT_MS)]);
    if (!hasLeft) await consumer.run({ autoCommit: false, eachBatch });
  }

  /** This client sends no heartbeats while a batch is in hand. If one of ours fails, so will its own next one. */
  async function eachBatch(delivery: KafkaJsDelivery): Promise<void> {
    const timer = setInterval(() => delivery.heartbeat().catch(() => {}), interval / 2);
    await membership.received(delivery);
    clearInterval(timer);
  }

  return {
    connect: () => consumer.connect(),
    disconnect(): Promise<void> {
      hasLeft = true;
      return consumer.disconnect();
    },
    async join(): Promise<void> {
      await consumer.subscribe({ topics: [topic], fromBeginning: true });
      await consumer.run({ autoCommit: false, eachBatch });
    },
    seek: (partition, offset) => consumer.seek({ topic, partition, offset: String(offset) }),
    pause: (partition) => void consumer.pause([{ topic, partitions: [partition] }]),
    commit: (commits) => consumer.commitOffsets(commits),
    async committed(partitions: readonly number[]): Promise<Commit[]> {
      const [found] = await admin.fetchOffsets({ groupId: group, topics: [topic] });
      return found.partitions.flatMap((commit) => (partitions.includes(commit.partition) ? { ...commit, topic } : []));
    },
    emptyRange: (partition) => fetches.emptyRanges.get(partition),
  };
}
