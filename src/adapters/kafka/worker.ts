import { prepare } from "../../core/spec/plan.js";
import type { Status } from "../../driver/meter.js";
import type { KafkaClient } from "./client.js";
import { failedTo } from "./client-errors.js";
import { Cluster } from "./cluster.js";
import { GroupOffsets } from "./group-offsets.js";
import type { WorkerSettings } from "./options.js";
import { Outbox } from "./outbox.js";
import type { KafkaSummary } from "./partition.js";
import { StateTopic } from "./state-topic.js";
import { emptySummary, Tasks } from "./tasks.js";
import type { Template } from "./template.js";
import { TransactionFailed, Transactions } from "./transactions.js";

const TICK_MS = 100;
const RELOAD_MS = 1000;

/** What a worker has once it is connected. */
interface Parts {
  readonly tasks: Tasks;
  readonly offsets: GroupOffsets;
}

/** One member of the group. Deliveries, rebalances and the clock take turns, so no two ever touch a task at once. */
export class Worker {
  private readonly cluster: Cluster;
  private parts: Parts | undefined;
  /** The partitions of the latest assignment; undefined during a rebalance. */
  private assignment: readonly number[] | undefined;
  private announced: readonly number[] | undefined;
  private turns: Promise<void> = Promise.resolve();
  private timer: NodeJS.Timeout | undefined;
  private probedAt = Date.now();
  private loadedAt = 0;
  /** When the coordinator began to refuse a member that it had given partitions to. */
  private refusedSince: number | undefined;
  private readonly ending = new AbortController();
  private failure: { readonly error: unknown } | undefined;

  constructor(
    kafka: KafkaClient,
    private readonly template: Template,
    private readonly settings: WorkerSettings,
  ) {
    settings.schemas?.check(template.plan);
    this.cluster = new Cluster(kafka, settings);
  }

  get summary(): KafkaSummary {
    return this.parts?.tasks.summary ?? emptySummary();
  }

  /** Of each partition that it has. */
  async status(): Promise<Status[]> {
    return this.parts?.tasks.status() ?? [];
  }

  async run(): Promise<KafkaSummary> {
    const { signal } = this.settings;
    if (signal?.aborted) return this.summary;
    const ended = new Promise((resolve) => this.ending.signal.addEventListener("abort", resolve));
    signal?.addEventListener("abort", () => this.ending.abort(), { signal: this.ending.signal });
    this.scheduleTick();
    this.start().catch((error) => this.isEnding || this.fail(error));
    await ended;
    clearTimeout(this.timer);
    // It is a turn like any other, so that a rebalance waits for it.
    await this.enqueue(({ tasks }) => tasks.checkpoint());
    await this.enqueue(({ tasks }) => tasks.rollBack());
    await this.cluster.close();
    if (this.failure !== undefined) throw this.failure.error;
    return this.summary;
  }

  private get isEnding(): boolean {
    return this.ending.signal.aborted;
  }

  private readonly fail = (error: unknown): void => {
    // The outbox keeps it for the next turn that writes, which rolls back.
    if (error instanceof TransactionFailed) return;
    this.failure ??= { error };
    this.ending.abort();
  };

  private async start(): Promise<void> {
    const { cluster, settings, template } = this;
    const { group, topic, sessionTimeout } = settings;
    await Promise.all([prepare(template.plan), cluster.connect()]);
    if (settings.keepHistory ?? template.keepsHistory) template.checkHistory();
    await cluster.requireTopic(topic);
    const extents = await cluster.extents(topic);
    const states = new StateTopic(cluster, settings);
    await states.open(extents.size);
    const member = await cluster.member({
      group,
      topic,
      sessionTimeout,
      revoked: () => {
        this.assignment = undefined;
        offsets.isSettled = false;
        return this.inTurn(({ tasks }) => tasks.checkpoint());
      },
      assigned: (partitions) => {
        this.assignment = partitions;
        offsets.isSettled = false;
        this.inTurn((parts) => this.adopt(parts, partitions));
      },
      received: (delivery) => this.inTurn(({ tasks }) => tasks.receive(delivery)),
      crashed: (error) => this.isEnding || this.fail(failedTo(`consume ${topic} as ${group}`, error)),
    });
    const offsets: GroupOffsets = new GroupOffsets(cluster, member, settings);
    const transactions = settings.exactlyOnce ? new Transactions(cluster, member, settings) : undefined;
    await transactions?.connect();
    const outbox = new Outbox(transactions ?? cluster, settings, this.fail);
    const services = { settings, template, cluster, member, offsets, outbox };
    this.parts = { offsets, tasks: new Tasks(services, states, transactions, extents) };
    await member.join();
  }

  private inTurn(work: (parts: Parts) => Promise<void>): Promise<void> {
    return this.enqueue(async (parts) => (this.isEnding ? undefined : work(parts)));
  }

  private enqueue(work: (parts: Parts) => Promise<void>): Promise<void> {
    this.turns = this.turns
      .then(() => this.parts && work(this.parts))
      .catch((error) => (error instanceof TransactionFailed ? this.parts?.tasks.rollBack() : Promise.reject(error)))
      .catch(this.fail);
    return this.turns;
  }

  private scheduleTick(): void {
    this.timer = setTimeout(async () => {
      await this.inTurn((parts) => this.tick(parts));
      if (!this.isEnding) this.scheduleTick();
    }, TICK_MS);
  }

  private async tick(parts: Parts): Promise<void> {
    // Confluent's consumer waits in silence for brokers that are gone.
    if (Date.now() - this.probedAt > this.settings.brokerTimeout) {
      await this.cluster.extents(this.settings.topic, [0]);
      this.probedAt = Date.now();
    }
    if (!parts.offsets.isSettled) return;
    await parts.tasks.tick();
    if (Date.now() - this.loadedAt >= RELOAD_MS) await this.load(parts);
  }

  private async adopt(parts: Parts, partitions: readonly number[]): Promise<void> {
    if (this.assignment !== partitions) return;
    await parts.tasks.rollBack();
    const bookmarks = await parts.offsets.read(partitions);
    if (this.assignment !== partitions) return;
    parts.tasks.keep(bookmarks);
    parts.offsets.isSettled = true;
    this.refusedSince = undefined;
    await this.load(parts);
  }

  private async load({ tasks, offsets }: Parts): Promise<void> {
    const { assignment, settings } = this;
    if (assignment === undefined || !offsets.isSettled) return;
    const missing = tasks.missing(assignment);
    if (missing.length > 0) {
      await tasks.load(missing);
      this.loadedAt = Date.now();
    }
    if (tasks.missing(assignment).length > 0) {
      this.refusedSince ??= Date.now();
      if (Date.now() - this.refusedSince < settings.sessionTimeout + settings.brokerTimeout) return;
      throw failedTo(`commit for the group ${settings.group}`, "the brokers keep refusing. Check the group's ACLs");
    }
    this.refusedSince = undefined;
    if (this.announced === assignment || this.assignment !== assignment) return;
    this.announced = assignment;
    settings.onAssigned?.(assignment.toSorted((a, b) => a - b));
  }
}
