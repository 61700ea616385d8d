import { PipelineError } from "../../core/errors.js";
import type { Packed, Packer } from "../../core/saved/pack.js";
import { nodeCrypto } from "../../lazy-imports/packages.js";
import { type Checkpoint, recordsOf, type StateRecord } from "./checkpoints.js";
import type { Delivery, Member } from "./client.js";
import { isOfKind } from "./client-errors.js";
import type { Cluster } from "./cluster.js";
import type { WorkerSettings } from "./options.js";

/** The newest value under each key that has one. */
export type Records = Map<string, Buffer>;

/** Compaction leaves the open segment alone, and a restore reads all of it, so segments are kept short. */
const CONFIG = { "cleanup.policy": "compact", "segment.bytes": `${64 * 2 ** 20}`, "segment.ms": "3600000" };

/** The compacted topic that holds the checkpoints. All of a partition's records are in one of its partitions. */
export class StateTopic {
  private partitionCount = 0;

  constructor(
    private readonly cluster: Cluster,
    private readonly settings: WorkerSettings,
  ) {}

  get name(): string {
    return this.settings.stateTopic;
  }

  async open(partitions: number): Promise<void> {
    const { cluster, name } = this;
    const isNew = await cluster.ensureTopic(name, partitions, CONFIG);
    this.partitionCount = (await cluster.extents(name)).size;
    if (isNew || (await this.isCompacted())) return;
    throw new PipelineError(
      `the state topic ${name} is not compacted, so retention would delete its checkpoints. Set cleanup.policy=compact on it.`,
    );
  }

  recordsOf(partition: number, checkpoint: Checkpoint<Packed | Packer>): StateRecord[] {
    const home = this.homeOf(partition);
    return recordsOf(this.prefixOf(partition), checkpoint).map((record) => ({ ...record, partition: home }));
  }

  tombstonesOf(partition: number, keys: readonly string[]): StateRecord[] {
    return keys.map((key) => ({ key, value: null, partition: this.homeOf(partition) }));
  }

  /** Everything that was written for these partitions before the call. */
  async read(partitions: readonly number[]): Promise<Map<number, Records>> {
    const found = new Map(partitions.map((partition): [number, Records] => [partition, new Map()]));
    // Compaction may have removed a log's last message, so the reader looks for an end mark of its own.
    const mark = `end/${nodeCrypto().randomUUID()}`;
    const unread = new Set<number>();
    await Promise.all(
      Array.from(new Set(partitions.map((partition) => this.homeOf(partition))), async (home) => {
        if ((await this.cluster.send(this.name, this.tombstonesOf(home, [mark]))) !== 0) unread.add(home);
      }),
    );
    if (unread.size === 0) return found;
    const byPrefix = new Map(Array.from(found, ([partition, records]) => [this.prefixOf(partition), records]));
    await this.scan(unread, (home, key, value) => {
      if (key === mark) unread.delete(home);
      const records = byPrefix.get(`${key.split("/", 3).join("/")}/`);
      if (value === null) records?.delete(key);
      else records?.set(key, value);
    });
    return found;
  }

  /** Reads until `unread` is empty. kafkajs cannot consume outside a group, so the reader has one to itself. */
  private async scan(
    unread: ReadonlySet<number>,
    visit: (home: number, key: string, value: Buffer | null) => void,
  ): Promise<void> {
    const { cluster } = this;
    const { group, stateTopic: topic, sessionTimeout } = this.settings;
    let [advance, crashed] = [(): void => {}, (_: unknown): void => {}];
    const received = async ({ batch: { partition, messages } }: Delivery): Promise<void> => {
      if (!unread.has(partition)) return reader.pause(partition);
      for (const { key, value } of messages) visit(partition, key?.toString() ?? "", value);
      advance();
    };
    const reader: Member = await cluster.member({
      group: `${group}.restore.${nodeCrypto().randomUUID()}`,
      topic,
      sessionTimeout,
      received,
      crashed: (error) => crashed(error),
    });
    try {
      reader.join().catch((error) => crashed(error));
      while (unread.size > 0) {
        const progress = new Promise<void>((resolve, reject) => {
          [advance, crashed] = [resolve, reject];
        });
        await cluster.bounded(`read the checkpoints in ${topic}`, progress);
      }
    } finally {
      await cluster.leave(reader);
    }
  }

  /** Only a compacted topic refuses a message with no key. To ask for its settings takes an ACL, and Confluent's client cannot. */
  private isCompacted(): Promise<boolean> {
    return this.cluster.send(this.name, [{ key: null, value: null, partition: 0 }]).then(
      () => false,
      (error) => isOfKind(error, "invalidRecord") || Promise.reject(error),
    );
  }

  private homeOf(partition: number): number {
    return partition % this.partitionCount;
  }

  private prefixOf(partition: number): string {
    return `${encodeURIComponent(this.settings.group)}/${this.settings.topic}/${partition}/`;
  }
}
