import type { Status } from "../../driver/meter.js";
import type { Delivery, InMessage, Member } from "./client.js";
import type { Cluster, Extent } from "./cluster.js";
import type { Bookmark, GroupOffsets } from "./group-offsets.js";
import type { WorkerSettings } from "./options.js";
import type { Outbox } from "./outbox.js";
import { PartitionPipeline, type Start } from "./partition.js";
import type { Results } from "./results.js";
import { checkRetention } from "./resume.js";
import type { Template } from "./template.js";

/** What a worker's partitions share. */
export interface Services {
  readonly settings: WorkerSettings;
  readonly template: Template;
  readonly cluster: Cluster;
  readonly member: Member;
  readonly offsets: GroupOffsets;
  readonly outbox: Outbox;
}

/** One partition in a worker's care: keeps its input unbroken, and knows what of its state is saved and on record. */
export class Task {
  readonly partition: number;
  readonly pipeline: PartitionPipeline;
  /** The state cannot be built on or saved, and has to be loaded again. */
  isSpoilt = false;
  /** Whether the group has the last checkpoint on record. */
  isCommitted = false;
  /** Records of the state topic that may be deleted once it has. */
  supersededKeys: readonly string[];
  /** What the last checkpoint holds, or where the pipeline started. */
  private saved: { readonly offset: number; readonly stages: number; readonly keys: readonly string[] | undefined };
  /** The state has changed, perhaps without a message: by the clock, or by a carry-over. */
  private isTouched: boolean;
  private unsavedMessages = 0;
  private savedAt = Date.now();
  private unsavedSince: number | undefined;
  /** Whether the wall clock has had a say at any time since the last record. */
  private heededClock: boolean;
  /** Defined until the consumer is known to be where the pipeline is. It holds where the last delivery began. */
  private seeking: { readonly landedAt?: number } | undefined;

  /** `oldKeys` are the partition's records in the state topic, which the next checkpoint supersedes. */
  constructor(
    private readonly services: Services,
    private readonly start: Start,
    oldKeys: readonly string[],
  ) {
    this.partition = start.partition;
    this.pipeline = new PartitionPipeline(services.template, start, services.settings);
    this.saved = { offset: start.offset, stages: this.pipeline.stages, keys: start.snapshot && oldKeys };
    this.supersededKeys = start.snapshot === undefined ? oldKeys : [];
    this.heededClock = this.pipeline.heedsClock;
    this.isTouched = start.isChanged === true;
  }

  get bookmark(): Bookmark {
    const { offset, keys } = this.saved;
    return { offset, saved: keys !== undefined, clock: this.pipeline.clock.record(offset) };
  }

  get hasChanged(): boolean {
    const { pipeline, saved } = this;
    return pipeline.offset !== saved.offset || pipeline.stages !== saved.stages || this.isTouched;
  }

  get needsCheckpoint(): boolean {
    return !this.isSpoilt && (this.hasChanged || !this.isCommitted);
  }

  get isDue(): boolean {
    if (!this.needsCheckpoint) return false;
    this.unsavedSince ??= Date.now();
    const isOld = Date.now() - this.unsavedSince >= this.services.settings.checkpointInterval;
    return isOld || this.room <= 0 || this.pipeline.clock.isFull;
  }

  /** How many messages may come before the next checkpoint. */
  get room(): number {
    return this.services.settings.checkpointEvery - this.unsavedMessages;
  }

  /** Another owner's clock could have taken it elsewhere, so neither rows nor state may leave until it is on record. */
  get isOffRecord(): boolean {
    return this.heededClock && !this.pipeline.clock.covers(this.pipeline.offset);
  }

  /** `extent` is the partition's, if the brokers have said. */
  status(extent: Extent | undefined): Status {
    const { partition, pipeline } = this;
    const checkpoint = { time: this.savedAt, unsaved: this.unsavedMessages };
    return {
      ...pipeline.meter.status,
      checkpoint,
      partition,
      lag: extent && Math.max(0, extent.high - pipeline.offset),
    };
  }

  /** Has `bookmark` say all that has happened. If the group does not take that, the task is spoilt. */
  extendRecord(): void {
    this.pipeline.clock.extendTo(this.pipeline.offset);
    this.heededClock = this.pipeline.heedsClock;
  }

  feed(messages: readonly InMessage[]): void {
    this.unsavedMessages += messages.length;
    this.pipeline.feed(messages);
  }

  takeResults(): Results {
    this.isTouched = true;
    return this.pipeline.sink.take();
  }

  /** A checkpoint has been made. `keys` are the records of the state, if it had changed. */
  markSaved(keys: readonly string[] | undefined): void {
    [this.unsavedMessages, this.unsavedSince, this.isTouched] = [0, undefined, false];
    this.savedAt = Date.now();
    if (keys === undefined) return;
    const { offset, stages, clock } = this.pipeline;
    this.supersededKeys = [...this.supersededKeys, ...(this.saved.keys ?? [])];
    this.saved = { offset, stages, keys };
    this.isCommitted = false;
    clock.forgetBefore(offset);
  }

  /** Whether the state may be kept through a rebalance, in which another worker may have had the partition. */
  outlasts(bookmark: Bookmark | undefined): boolean {
    const { stages, offset } = this.pipeline;
    return !this.isSpoilt && stages >= 0 && !this.heededClock && bookmark !== undefined && bookmark.offset <= offset;
  }

  /** Sends the consumer to where the pipeline is. After a rebalance it is at the group's offset, wherever that is. */
  seek(landedAt?: number): void {
    this.seeking = { landedAt };
    this.services.member.seek(this.partition, this.pipeline.offset);
  }

  /** The messages of a delivery that come next, if any do. */
  async admit({ batch, isStale }: Delivery): Promise<readonly InMessage[]> {
    const messages = this.pipeline.unseen(batch.messages);
    if (this.isSpoilt || isStale() || messages.length === 0 || !this.isInPlace(batch.messages[0])) return [];
    // A consumer that retention overtakes jumps ahead in silence, just as it does over compaction and transactions.
    const { offset: next } = this.pipeline;
    if (Number(messages[messages.length - 1].offset) !== next + messages.length - 1)
      await this.checkRetention(next + messages.findIndex(({ offset }, i) => Number(offset) !== next + i));
    return messages;
  }

  /** A partition may end in transaction markers. A commit that stopped before them would lag, and be lost to retention. */
  async passEmptyOffsets(): Promise<void> {
    const { offset } = this.pipeline;
    const empty = this.services.member.emptyRange(this.partition);
    if (empty === undefined || offset < empty.from || offset >= empty.to) return;
    await this.checkRetention(offset);
    this.pipeline.offset = empty.to;
  }

  /** A seek can fail without a word, and offsets can have gaps. A gap is believed when two seeks land behind it. */
  private isInPlace(first: InMessage): boolean {
    const offset = Number(first.offset);
    if (this.seeking !== undefined && offset > this.pipeline.offset && offset !== this.seeking.landedAt) {
      this.seek(offset);
      return false;
    }
    this.seeking = undefined;
    return true;
  }

  private async checkRetention(offset: number): Promise<void> {
    const { cluster, settings } = this.services;
    const extent = (await cluster.extents(settings.topic, [this.partition])).get(this.partition);
    if (extent !== undefined) checkRetention(this.start, offset, extent, settings.warn);
  }
}
