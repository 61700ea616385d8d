import { setTimeout as sleep } from "node:timers/promises";

/**
 * Brokers in memory, behind kafkajs's API, with one partition a topic. The consumer that joined a group last is its only
 * member. An earlier one is told nothing and goes on, like a worker that has stalled, but its commits are refused.
 */
export class MemoryKafka {
  logs = new Map();
  commits = new Map();
  members = new Map();
  created = [];
  /** Any other topic is taken to be compacted. */
  uncompacted = new Set(["in", "out", "rejects"]);
  [Symbol("private:Kafka:createCluster")] = () => {};
  /** Runs before each write, and may delay or fail it. */
  beforeSend = async () => {};

  log(topic) {
    if (!this.logs.has(topic)) this.logs.set(topic, { low: 0, high: 0, messages: [] });
    return this.logs.get(topic);
  }

  append(topic, messages) {
    const log = this.log(topic);
    const bytes = (data) => (data === null ? null : Buffer.from(data));
    for (const { key = null, value, timestamp = "1", headers } of messages)
      log.messages.push({ key: bytes(key), value: bytes(value), timestamp, headers, offset: `${log.high++}` });
  }

  /** Deletes the messages before `low`, as retention does. */
  trim(topic, low) {
    const log = this.log(topic);
    Object.assign(log, { low, messages: log.messages.filter(({ offset }) => Number(offset) >= low) });
  }

  /** Keeps the last value of each key, as compaction does in the end. */
  compact(topic) {
    const log = this.log(topic);
    const last = new Map(log.messages.map((message) => [message.key.toString(), message]));
    log.messages = log.messages.filter((message) => message.value && last.get(message.key.toString()) === message);
  }

  logger() {}

  producer() {
    const send = async ({ topic, messages }) => {
      await this.beforeSend(topic, messages);
      if (!this.uncompacted.has(topic) && messages.some(({ key }) => key === null))
        throw Object.assign(new Error("Compacted topic cannot accept message without key"), { code: 87 });
      const baseOffset = `${this.log(topic).high}`;
      this.append(topic, messages);
      return [{ baseOffset }];
    };
    return { connect: async () => {}, disconnect: async () => {}, send };
  }

  admin() {
    return {
      connect: async () => {},
      disconnect: async () => {},
      listTopics: async () => [...this.logs.keys()],
      createTopics: async ({ topics }) => this.created.push(...topics),
      fetchTopicOffsets: async (topic) => [{ partition: 0, ...this.log(topic) }],
      fetchOffsets: async ({ groupId }) => [
        { partitions: [this.commits.get(groupId) ?? { partition: 0, offset: "-1" }] },
      ],
    };
  }

  consumer({ groupId }) {
    return new MemoryConsumer(this, groupId);
  }
}

class MemoryConsumer {
  listeners = new Map();
  position = 0;
  isConnected = true;
  /** Deliveries wait while this is true. */
  isHeld = false;

  constructor(kafka, group) {
    this.kafka = kafka;
    this.group = group;
  }

  async connect() {}

  async disconnect() {
    this.isConnected = false;
  }

  on(name, listener) {
    this.listeners.set(name, listener);
  }

  async subscribe({ topics: [topic] }) {
    this.topic = topic;
  }

  seek({ offset }) {
    this.position = Number(offset);
    this.hasMoved = true;
  }

  async commitOffsets([commit]) {
    if (this.kafka.members.get(this.group) !== this) throw new Error("The coordinator is not aware of this member");
    this.kafka.commits.set(this.group, commit);
  }

  join() {
    this.kafka.members.set(this.group, this);
    this.position = Number(this.kafka.commits.get(this.group)?.offset ?? 0);
    this.listeners.get("consumer.group_join")({ payload: { memberAssignment: { [this.topic]: [0] } } });
  }

  async run({ eachBatch }) {
    this.join();
    this.poll(eachBatch);
  }

  async poll(eachBatch) {
    for (; this.isConnected; await sleep(1)) {
      const unread = this.kafka.log(this.topic).messages.filter(({ offset }) => Number(offset) >= this.position);
      const messages = unread.slice(0, 7);
      if (messages.length === 0 || this.isHeld) continue;
      this.position = Number(messages.at(-1).offset) + 1;
      this.hasMoved = false;
      await eachBatch({ batch: { partition: 0, messages }, heartbeat: async () => {}, isStale: () => this.hasMoved });
    }
  }
}
