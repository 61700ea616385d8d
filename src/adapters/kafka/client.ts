/** What a worker needs of a client. Neither client is a dependency, so their own types cannot be used. */

type HeaderValue = Buffer | string | null;

/** A name that comes more than once has a list. */
export type Headers = Record<string, HeaderValue | HeaderValue[]>;

export interface InMessage {
  readonly key: Buffer | null;
  /** Null in a tombstone. */
  readonly value: Buffer | null;
  readonly offset: string;
  readonly timestamp: string;
  readonly headers?: Headers | undefined;
}

export interface OutMessage {
  key: Buffer | string | null;
  value: Buffer | null;
  partition?: number;
  timestamp?: string;
  headers?: Headers;
}

export interface Delivery {
  readonly batch: { readonly partition: number; readonly messages: readonly InMessage[] };
  /** Whether the consumer has been moved since these messages were fetched. */
  isStale(): boolean;
}

export interface Place {
  readonly topic: string;
  readonly partition: number;
}

export interface Commit extends Place {
  readonly offset: string | null;
  readonly metadata?: string | null | undefined;
}

/** The first offset that a partition still has, and the one that its next message will get. */
export interface Watermarks {
  readonly partition: number;
  readonly low: number | string;
  readonly high: number | string;
}

/** The offsets from `from` up to but not including `to`. */
export interface OffsetRange {
  readonly from: number;
  readonly to: number;
}

export interface Connection {
  connect(): Promise<void>;
  disconnect(): Promise<void>;
}

export interface Producer extends Connection {
  send(record: { topic: string; messages: OutMessage[] }): Promise<{ readonly baseOffset?: string }[]>;
}

/** To connect one fences every earlier producer of its id, and settles that one's open transaction. */
export interface TransactionalProducer extends Producer {
  begin(): Promise<void>;
  /** The coordinator takes the offsets only from a current member of the group. */
  commit(offsets: readonly Commit[]): Promise<void>;
  abort(): Promise<void>;
}

/** The part of the KafkaJS API that both clients' consumers have. */
export interface Consumer extends Connection {
  seek(place: Place & { readonly offset: string }): void;
  pause(places: { topic: string; partitions: number[] }[]): unknown;
  commitOffsets(commits: Commit[]): Promise<void>;
}

export interface Admin extends Connection {
  listTopics(): Promise<string[]>;
  createTopics(request: { topics: object[] }): Promise<boolean>;
  fetchTopicOffsets(topic: string): Promise<Watermarks[]>;
}

/** A `Kafka` of `@confluentinc/kafka-javascript` (its `KafkaJS.Kafka`) or of `kafkajs`. */
export interface KafkaClient {
  producer(config: never): unknown;
  consumer(config: never): unknown;
  admin(): unknown;
}

export interface Membership {
  readonly group: string;
  readonly topic: string;
  readonly sessionTimeout: number;
  /** Any of the partitions may be about to go. */
  revoked?(): Promise<void>;
  /** These are all of the member's partitions from now on. */
  assigned?(partitions: number[]): void;
  /** Never called twice at once. It must not throw: Confluent's client would deliver the batch again without end. */
  received(delivery: Delivery): Promise<void>;
  /** The client has given up, or has met a fault that no retry will mend. */
  crashed(error: unknown): void;
}

/** A consumer in a group. It commits nothing by itself, and starts at the earliest offset if the group has none. */
export interface Member extends Connection {
  /** Call once it is connected. */
  join(): Promise<void>;
  seek(partition: number, offset: number): void;
  pause(partition: number): void;
  commit(commits: Commit[]): Promise<void>;
  committed(partitions: readonly number[]): Promise<Commit[]>;
  /**
   * The last offsets that the consumer has read, if they had nothing to deliver: transaction markers, aborted
   * messages, what compaction left empty, or what retention had taken.
   */
  emptyRange(partition: number): OffsetRange | undefined;
  /** A producer whose transactions commit this member's offsets, if the client has such a thing. */
  transactional?(id: string, timeout: number): TransactionalProducer;
}

export interface DriverSettings {
  readonly brokerTimeout: number;
  readonly exactlyOnce: boolean;
}

/** What differs between the clients. */
export interface Driver {
  readonly producer: Producer;
  readonly admin: Admin;
  /** Whether a write that has failed in this way is ours to repeat. */
  mayResend(error: unknown): boolean;
  /** Of at least these partitions, or else of all. */
  watermarks(topic: string, partitions?: readonly number[]): Promise<Watermarks[]>;
  member(membership: Membership): Member;
}

/** Kafka advises at most a third of the session, and a shorter one brings word of a rebalance sooner. */
export function heartbeatInterval(sessionTimeout: number): number {
  return Math.min(3000, Math.ceil(sessionTimeout / 6));
}
