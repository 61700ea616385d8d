import { messageOf } from "../../core/errors.js";
import { nodeCrypto } from "../../lazy-imports/packages.js";
import { type Checkpoint, recordsOf } from "./checkpoints.js";
import type { Delivery, Member } from "./client.js";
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

  async open(partitions: number): Promise<void> {
    const { stateTopic, warn } = this.settings;
    await this.cluster.ensureTopic(stateTopic, partitions, CONFIG).catch((error) => {
      warn(`${messageOf(error)} Create it with cleanup.policy=compact, or retention will delete the checkpoints.`);
    });
    this.partitionCount = (await this.cluster.extents(stateTopic)).size;
  }

  /** Returns the keys that it has written. */
  async write(partition: number, checkpoint: Checkpoint): Promise<string[]> {
    const records = await recordsOf(this.prefixOf(partition), checkpoint);
    await this.send(partition, records);
    return records.map(({ key }) => key);
  }

  async delete(partition: number, keys: readonly string[]): Promise<void> {
    await this.send(
      partition,
      keys.map((key) => ({ key, value: null })),
    );
  }

  /** Everything that was written for these partitions before the call. */
  async read(partitions: readonly number[]): Promise<Map<number, Records>> {
    const found = new Map(partitions.map((partition): [number, Records] => [partition, new Map()]));
    // Compaction may have removed a log's last message, so the reader looks for an end mark of its own.
    const mark = `end/${nodeCrypto().randomUUID()}`;
    const unread = new Set<number>();
    await Promise.all(
      Array.from(new Set(partitions.map((partition) => this.homeOf(partition))), async (home) => {
        if ((await this.send(home, [{ key: mark, value: null }])) !== 0) unread.add(home);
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
      if (!unread.has(partition)) return void reader.consumer.pause([{ topic, partitions: [partition] }]);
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
      await cluster.leave(reader.consumer);
    }
  }

  private send(
    partition: number,
    records: readonly { key: string; value: Buffer | null }[],
  ): Promise<number | undefined> {
    const messages = records.map((record) => ({ ...record, partition: this.homeOf(partition) }));
    return this.cluster.send(this.settings.stateTopic, messages);
  }

  private homeOf(partition: number): number {
    return partition % this.partitionCount;
  }

  private prefixOf(partition: number): string {
    return `${encodeURIComponent(this.settings.group)}/${this.settings.topic}/${partition}/`;
  }
}
