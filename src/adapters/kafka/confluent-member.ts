import { messageOf } from "../../core/errors.js";
import type { Commit, Consumer, Delivery, DriverSettings, Member, Membership, OffsetRange, Place } from "./client.js";
import { heartbeatInterval } from "./client.js";
import { isOfKind } from "./client-errors.js";

export type Callback<Answer> = (error: unknown, answer: Answer) => void;

interface Position {
  readonly partition: number;
  readonly offset: number;
}

/** The client of the callback API that lies under a consumer. */
interface CallbackConsumer {
  consume(count: number, done: Callback<Position[] | undefined>): void;
  on(event: "data" | "partition.eof", listener: (position: Position) => void): void;
  rebalanceProtocol(): string;
}

export interface ConfluentConsumer extends Consumer {
  subscribe(subscription: { topics: string[] }): Promise<void>;
  run(config: { eachBatch(delivery: Delivery): Promise<void> }): Promise<void>;
  committed(places: Place[], timeout: number): Promise<Commit[]>;
  _getInternalClient(): CallbackConsumer;
}

export const REQUEST_MS = 10_000;
/** librdkafka's ERR__ASSIGN_PARTITIONS. */
const ASSIGN = -175;

/** A member through Confluent's client, under either group protocol. */
export class ConfluentMember implements Member {
  private consumer: ConfluentConsumer;
  private readonly owned = new Set<number>();
  /** For each partition, the furthest that the consumer can have started from or has delivered to. */
  private readonly reach: number[] = [];
  /** Where it last met each partition's end. */
  private readonly ends: (number | undefined)[] = [];

  constructor(
    private readonly newConsumer: (config: object) => ConfluentConsumer,
    private readonly membership: Membership,
    private readonly settings: DriverSettings,
  ) {
    this.consumer = newConsumer(this.config(true));
  }

  get client(): CallbackConsumer {
    return this.consumer._getInternalClient();
  }

  /** A `Kafka` does not tell its group protocol, but refuses the classic one's settings before it goes to a broker. */
  async connect(): Promise<void> {
    try {
      await this.consumer.connect();
    } catch (error) {
      if (!messageOf(error).includes("group.protocol")) throw error;
      this.consumer = this.newConsumer(this.config(false));
      await this.consumer.connect();
    }
  }

  disconnect(): Promise<void> {
    return this.consumer.disconnect();
  }

  async join(): Promise<void> {
    const { consumer, membership } = this;
    this.watch(this.client);
    await consumer.subscribe({ topics: [membership.topic] });
    await consumer.run({ eachBatch: (delivery) => membership.received(delivery) });
  }

  seek(partition: number, offset: number): void {
    this.extendReach(partition, offset);
    this.consumer.seek({ topic: this.membership.topic, partition, offset: String(offset) });
  }

  pause(partition: number): void {
    this.consumer.pause([{ topic: this.membership.topic, partitions: [partition] }]);
  }

  commit(commits: Commit[]): Promise<void> {
    return this.consumer.commitOffsets(commits);
  }

  async committed(partitions: readonly number[]): Promise<Commit[]> {
    const places = partitions.map((partition) => ({ topic: this.membership.topic, partition }));
    const commits = await this.consumer.committed(places, REQUEST_MS);
    for (const { partition, offset } of commits) this.extendReach(partition, Number(offset));
    // The client reports offset 0 as null, as if there were no commit.
    return commits.map((commit) => (commit.offset === null && commit.metadata ? { ...commit, offset: "0" } : commit));
  }

  emptyRange(partition: number): OffsetRange | undefined {
    const to = this.ends[partition];
    return to === undefined ? undefined : { from: this.reach[partition] ?? 0, to };
  }

  private config(isClassic: boolean): object {
    const { group, sessionTimeout } = this.membership;
    const timing = { sessionTimeout, heartbeatInterval: heartbeatInterval(sessionTimeout) };
    return {
      kafkaJS: {
        groupId: group,
        fromBeginning: true,
        autoCommit: false,
        allowAutoTopicCreation: false,
        ...(isClassic && timing),
      },
      ...(isClassic && { "partition.assignment.strategy": "roundrobin" }),
      // It is the default. It also makes a read of the group's offsets wait for those in an open transaction.
      ...(this.settings.exactlyOnce && { "isolation.level": "read_committed" }),
      "enable.partition.eof": true,
      // The default of 32 would make a round trip to the broker for every 32 rows.
      "js.consumer.max.batch.size": 2000,
      rebalance_cb: ({ code }: { code: number }, places: Place[]) => this.rebalance(code === ASSIGN, places),
    };
  }

  /** The newer protocol moves a few partitions at a time. Each such move is told as a whole rebalance. */
  private async rebalance(isAssigning: boolean, places: readonly Place[]): Promise<void> {
    const { membership, owned } = this;
    const isIncremental = this.client.rebalanceProtocol() === "COOPERATIVE";
    if (isIncremental || !isAssigning) await membership.revoked?.();
    if (!isIncremental) owned.clear();
    for (const { partition } of places) {
      if (isAssigning) owned.add(partition);
      else owned.delete(partition);
      [this.reach[partition], this.ends[partition]] = [0, undefined];
    }
    if (isIncremental || isAssigning) membership.assigned?.([...owned]);
  }

  /** The layer above only logs what goes wrong in a fetch, and tries again for ever. */
  private watch(client: CallbackConsumer): void {
    const consume = client.consume.bind(client);
    client.consume = (count, done) =>
      consume(count, (error, messages) => {
        if (error && isOfKind(error, "denied", "undecodable", "fatal")) this.membership.crashed(error);
        done(error, messages);
      });
    client.on("data", ({ partition, offset }) => this.extendReach(partition, offset + 1));
    client.on("partition.eof", ({ partition, offset }) => {
      this.ends[partition] = offset;
    });
  }

  private extendReach(partition: number, offset: number): void {
    this.reach[partition] = Math.max(this.reach[partition] ?? 0, offset);
  }
}
