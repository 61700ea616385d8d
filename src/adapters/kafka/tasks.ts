import { emptyTally } from "../../core/run/journal.js";
import type { Status } from "../../driver/meter.js";
import { within } from "../../driver/timing.js";
import type { Delivery } from "./client.js";
import type { Extent } from "./cluster.js";
import type { Bookmarks } from "./group-offsets.js";
import type { KafkaSummary } from "./partition.js";
import { checkRetention, startOf } from "./resume.js";
import type { StateTopic } from "./state-topic.js";
import { type Services, Task } from "./task.js";
import type { Transactions } from "./transactions.js";

const IDLE_CHECK_MS = 250;
/** The status is wanted most when the brokers are down, so it waits no longer than this for them. */
const STATUS_MS = 2000;

export function emptySummary(): KafkaSummary {
  return { ...emptyTally(), evicted: 0, tombstones: 0 };
}

function bookmarksOf(tasks: readonly Task[]): Bookmarks {
  return new Map(tasks.map(({ partition, bookmark }) => [partition, bookmark]));
}

/** A worker's partitions. They are loaded and saved together, so that a hundred take as few round trips as one. */
export class Tasks {
  private readonly tasks = new Map<number, Task>();
  /** Of the partitions that have gone. */
  private readonly past = emptySummary();
  private askedAt = 0;
  private askingForStatus: Promise<ReadonlyMap<number, Extent> | undefined> | undefined;

  /** `firstExtents` are where the topic's partitions began and ended when the worker started. */
  constructor(
    private readonly services: Services,
    private readonly states: StateTopic,
    private readonly transactions: Transactions | undefined,
    private readonly firstExtents: ReadonlyMap<number, Extent>,
  ) {}

  get summary(): KafkaSummary {
    const total = { ...this.past };
    for (const task of this.tasks.values()) addTo(total, task.pipeline.summary);
    return total;
  }

  /** It changes nothing, and so needs no turn. */
  async status(): Promise<Status[]> {
    const { cluster, settings } = this.services;
    this.askingForStatus ??= cluster
      .extents(settings.topic)
      .catch(() => undefined)
      .finally(() => {
        this.askingForStatus = undefined;
      });
    const extents = await within(this.askingForStatus, STATUS_MS);
    return Array.from(this.tasks.values(), (task) => task.status(extents?.get(task.partition)));
  }

  /** Those of the partitions that have no state to work with. */
  missing(partitions: readonly number[]): number[] {
    return partitions.filter((partition) => this.tasks.get(partition)?.isSpoilt !== false);
  }

  async receive(delivery: Delivery): Promise<void> {
    const task = this.tasks.get(delivery.batch.partition);
    if (task === undefined) return;
    for (let messages = await task.admit(delivery); messages.length > 0 && !task.isSpoilt; ) {
      const part = messages.slice(0, task.room);
      messages = messages.slice(part.length);
      await this.services.settings.schemas?.fetchFor(part);
      await this.advance([task], () => task.feed(part));
      if (task.isDue) await this.checkpoint();
    }
  }

  async tick(): Promise<void> {
    const tasks = [...this.tasks.values()].filter((task) => !task.isSpoilt);
    await Promise.all(tasks.map((task) => task.passEmptyOffsets()));
    const ends = await this.endsOf(tasks.filter((task) => task.pipeline.seemsIdle));
    await this.advance(tasks, ({ pipeline, partition }) =>
      pipeline.tick(ends.get(partition)?.high === pipeline.offset),
    );
    if (tasks.some((task) => task.isDue)) await this.checkpoint();
  }

  /** After a rebalance: keeps the state of the partitions that have come back, where it is still good. */
  keep(bookmarks: Bookmarks): void {
    for (const [partition, task] of this.tasks) {
      if (task.outlasts(bookmarks.get(partition))) task.seek();
      else this.drop(partition);
    }
  }

  async load(partitions: readonly number[]): Promise<void> {
    const { cluster, offsets, settings, template } = this.services;
    const { topic, fromBeginning, carryOver, warn } = settings;
    // Loading can take longer than a transaction may stay open.
    if (this.transactions !== undefined) await this.checkpoint();
    await this.transactions?.recover();
    const bookmarks = await offsets.read(partitions);
    const found = await this.states.read(partitions);
    const extents = await cluster.extents(topic, partitions);
    const loaded = Array.from(found, ([partition, records]) => {
      // A partition that has only just been added may not be in the client's metadata yet.
      const extent = extents.get(partition) ?? { low: 0, high: Number.POSITIVE_INFINITY };
      const firstOffset = fromBeginning ? 0 : (this.firstExtents.get(partition)?.high ?? 0);
      const traces = { records, bookmark: bookmarks.get(partition), extent, firstOffset, carryOver };
      const start = startOf({ topic, partition }, template, traces);
      checkRetention(start, start.offset, extent, warn);
      return new Task(this.services, { ...start, partitions: this.firstExtents.size }, [...records.keys()]);
    });
    // The start goes on record before anything is learnt, so that every owner learns from the same messages.
    const taken = await offsets.commit(bookmarksOf(loaded));
    for (const task of loaded) {
      task.isCommitted = taken.has(task.partition);
      task.isSpoilt = !task.isCommitted;
      task.seek();
      this.drop(task.partition);
      this.tasks.set(task.partition, task);
    }
    // What was carried over is saved at once, so that a replay starts from it and not from the old pipeline.
    if (loaded.some((task) => task.hasChanged)) await this.checkpoint();
  }

  /** Output, then state, then the offsets, and only then are older checkpoints deleted. A crash may fall anywhere. */
  async checkpoint(): Promise<void> {
    const { states, transactions } = this;
    const { cluster, offsets, outbox } = this.services;
    if (transactions !== undefined && !this.mayCommitAll) return this.rollBack();
    await outbox.delivered;
    const tasks = await this.putOnRecord([...this.tasks.values()].filter((task) => task.needsCheckpoint));
    if (tasks.length === 0) return;
    const records = tasks.map((task) =>
      task.hasChanged ? states.recordsOf(task.partition, task.pipeline.checkpoint()) : undefined,
    );
    await (transactions ?? cluster).send(
      states.name,
      records.flatMap((each) => each ?? []),
    );
    for (const [i, task] of tasks.entries()) task.markSaved(records[i]?.map(({ key }) => key));
    await transactions?.commit(offsets.commitsOf(bookmarksOf(tasks)));
    const taken = transactions === undefined ? await offsets.commit(bookmarksOf(tasks)) : undefined;
    const committed = tasks.filter(({ partition }) => taken?.has(partition) ?? true);
    const tombstones = committed.flatMap((task) => states.tombstonesOf(task.partition, task.supersededKeys));
    for (const task of committed) [task.isCommitted, task.supersededKeys] = [true, []];
    await cluster.send(states.name, tombstones);
  }

  /** Aborts the open transaction, if the worker uses them. The partitions that had a part in it are loaded again. */
  async rollBack(): Promise<void> {
    const { transactions } = this;
    if (transactions === undefined) return;
    for (const task of this.tasks.values()) {
      task.isSpoilt ||= task.needsCheckpoint;
      if (task.isSpoilt) this.drop(task.partition);
    }
    await this.services.outbox.clear();
    await transactions.abort();
  }

  /** Does some work on each task, and posts the results: also those from before a fault. */
  private async advance(tasks: readonly Task[], work: (task: Task) => void): Promise<void> {
    let failure: { readonly task: Task; readonly error: unknown } | undefined;
    for (const task of tasks) {
      try {
        work(task);
      } catch (error) {
        failure = { task, error };
        task.isSpoilt = true;
        break;
      }
    }
    const ready = tasks.filter(({ pipeline }) => !pipeline.sink.isEmpty);
    // Until its results are posted, a state is ahead of the output, and must not be saved.
    for (const task of ready) task.isSpoilt = true;
    const recorded = await this.putOnRecord(ready);
    await this.services.outbox.post(recorded.map((task) => task.takeResults()));
    for (const task of recorded) task.isSpoilt = task === failure?.task;
    if (failure !== undefined) throw failure.error;
  }

  /** Commits what the wall clock has decided, and returns the tasks that may go on. */
  private async putOnRecord(tasks: readonly Task[]): Promise<readonly Task[]> {
    // In a transaction nobody sees rows without the state that they came from, so there is no replay to agree with.
    const offRecord = this.transactions === undefined ? tasks.filter((task) => task.isOffRecord) : [];
    if (offRecord.length === 0) return tasks;
    for (const task of offRecord) task.extendRecord();
    // If the commit throws, none of them is known to be on record.
    let taken = new Set<number>();
    try {
      taken = await this.services.offsets.commit(bookmarksOf(offRecord));
    } finally {
      for (const task of offRecord) task.isSpoilt ||= !taken.has(task.partition);
    }
    return tasks.filter((task) => !offRecord.includes(task) || taken.has(task.partition));
  }

  /** A partition that a busy worker or a broker's outage keeps waiting is not idle, so the brokers are asked. */
  private async endsOf(tasks: readonly Task[]): Promise<ReadonlyMap<number, Extent>> {
    const { cluster, settings } = this.services;
    if (tasks.length === 0 || Date.now() - this.askedAt < IDLE_CHECK_MS) return new Map();
    const partitions = tasks.map(({ partition }) => partition);
    const ends = await cluster.extents(settings.topic, partitions);
    this.askedAt = Date.now();
    return ends;
  }

  /** A transaction takes the output of every partition, or of none. */
  private get mayCommitAll(): boolean {
    return (
      this.services.offsets.isSettled &&
      !Array.from(this.tasks.values()).some((task) => task.isSpoilt && task.hasChanged)
    );
  }

  private drop(partition: number): void {
    const task = this.tasks.get(partition);
    if (task !== undefined) addTo(this.past, task.pipeline.summary);
    this.tasks.delete(partition);
  }
}

function addTo(total: KafkaSummary, summary: KafkaSummary): void {
  for (const name of Object.keys(summary) as (keyof KafkaSummary)[]) total[name] += summary[name];
}
