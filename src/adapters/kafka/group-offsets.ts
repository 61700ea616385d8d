import * as z from "zod";
import type { Commit, Member } from "./client.js";
import type { Cluster } from "./cluster.js";
import type { WorkerSettings } from "./options.js";

/** What the group has on record for a partition: the committed offset, and what its metadata adds. */
export interface Bookmark {
  readonly offset: number;
  /** The state topic has a checkpoint that reaches `offset`. Otherwise that is where a new pipeline starts. */
  readonly saved: boolean;
  /** The warm-up ends before this offset. */
  readonly warmupEnd?: number | undefined;
}

const noteSchema = z.object({ stateTopic: z.string(), saved: z.boolean(), warmupEnd: z.int().optional() });

function parseNote(metadata: string | null | undefined): z.output<typeof noteSchema> | undefined {
  try {
    return noteSchema.parse(JSON.parse(metadata ?? ""));
  } catch {
    // The offset was committed by something else, such as a tool that resets offsets.
    return undefined;
  }
}

/**
 * The group's committed offsets. The coordinator takes a commit only from a current member, which makes it the one
 * write that a stalled worker cannot make. Whatever two workers could decide differently is therefore settled here.
 */
export class GroupOffsets {
  /** False from the start of a rebalance until its outcome is known: a commit then might be for another's partition. */
  isSettled = false;

  constructor(
    private readonly cluster: Cluster,
    private readonly member: Member,
    private readonly settings: WorkerSettings,
  ) {}

  async read(partitions: readonly number[]): Promise<Map<number, Bookmark>> {
    if (partitions.length === 0) return new Map();
    const what = `read the offsets of the group ${this.settings.group}`;
    const commits = await this.cluster.ask(what, () => this.member.committed(partitions));
    const made = commits.filter(({ offset }) => Number(offset ?? -1) >= 0);
    return new Map(made.map((commit) => [commit.partition, this.bookmarkOf(commit)]));
  }

  /** Returns whether the coordinator took it. Either client can resolve a commit that failed, so it is read back. */
  async commit(partition: number, { offset, saved, warmupEnd }: Bookmark): Promise<boolean> {
    if (!this.isSettled) return false;
    const { topic, stateTopic } = this.settings;
    const metadata = JSON.stringify({ stateTopic, saved, warmupEnd });
    const committing = this.member.consumer.commitOffsets([{ topic, partition, offset: String(offset), metadata }]);
    await this.cluster.bounded(
      `commit the offsets of ${topic}`,
      committing.catch(() => {}),
    );
    const found = (await this.read([partition])).get(partition);
    return found?.offset === offset && found.saved === saved && found.warmupEnd === warmupEnd;
  }

  private bookmarkOf({ offset, metadata }: Commit): Bookmark {
    const note = parseNote(metadata);
    if (note?.stateTopic !== this.settings.stateTopic) return { offset: Number(offset), saved: false };
    return { offset: Number(offset), saved: note.saved, warmupEnd: note.warmupEnd };
  }
}
