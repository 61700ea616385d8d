import * as z from "zod";
import type { Commit, Member } from "./client.js";
import { isOfKind } from "./client-errors.js";
import { type ClockRecord, clockRecordSchema } from "./clock-log.js";
import type { Cluster } from "./cluster.js";
import type { WorkerSettings } from "./options.js";

/** What the group has on record for a partition: the committed offset, and what its metadata adds. */
export interface Bookmark {
  readonly offset: number;
  /** The state topic has a checkpoint that reaches `offset`. Otherwise that is where a new pipeline starts. */
  readonly saved: boolean;
  readonly clock?: ClockRecord | undefined;
}

/** By partition. */
export type Bookmarks = ReadonlyMap<number, Bookmark>;

const noteSchema = z.object({
  stateTopic: z.string(),
  saved: z.boolean(),
  clock: clockRecordSchema.optional(),
  /** All that the first release recorded of the clock: the warm-up ends before this offset. */
  warmupEnd: z.int().optional(),
});

function parseNote(metadata: string | null | undefined): z.output<typeof noteSchema> | undefined {
  try {
    return noteSchema.parse(JSON.parse(metadata ?? ""));
  } catch {
    // The offset was committed by something else, such as a tool that resets offsets.
    return undefined;
  }
}

function isSame(a: Bookmark, b: Bookmark | undefined): boolean {
  return a.offset === b?.offset && a.saved === b.saved && JSON.stringify(a.clock) === JSON.stringify(b.clock);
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

  async read(partitions: readonly number[]): Promise<Bookmarks> {
    if (partitions.length === 0) return new Map();
    const what = `read the offsets of the group ${this.settings.group}`;
    const commits = await this.cluster.ask(what, () => this.member.committed(partitions));
    const made = commits.filter(({ offset }) => Number(offset ?? -1) >= 0);
    return new Map(made.map((commit) => [commit.partition, this.bookmarkOf(commit)]));
  }

  /** Returns the partitions that the coordinator took. Either client can resolve a commit that failed, so it is read back. */
  async commit(bookmarks: Bookmarks): Promise<Set<number>> {
    if (!this.isSettled || bookmarks.size === 0) return new Set();
    const committing = this.member.commit(this.commitsOf(bookmarks));
    await this.cluster.bounded(
      `commit the offsets of the group ${this.settings.group}`,
      committing.catch((error) => (isOfKind(error, "denied") ? Promise.reject(error) : undefined)),
    );
    const found = await this.read([...bookmarks.keys()]);
    const taken = [...bookmarks].filter(([partition, bookmark]) => isSame(bookmark, found.get(partition)));
    return new Set(taken.map(([partition]) => partition));
  }

  commitsOf(bookmarks: Bookmarks): Commit[] {
    const { topic, stateTopic } = this.settings;
    return Array.from(bookmarks, ([partition, { offset, ...note }]) => {
      return { topic, partition, offset: String(offset), metadata: JSON.stringify({ stateTopic, ...note }) };
    });
  }

  private bookmarkOf({ offset, metadata }: Commit): Bookmark {
    const note = parseNote(metadata);
    if (note?.stateTopic !== this.settings.stateTopic) return { offset: Number(offset), saved: false };
    const { saved, warmupEnd } = note;
    const clock: ClockRecord | undefined =
      warmupEnd === undefined ? note.clock : { reached: warmupEnd, decisions: [[warmupEnd, 0, 0]] };
    return { offset: Number(offset), saved, clock };
  }
}
