import type { Engine } from "../../core/run/engine.js";
import type { Summary } from "../../core/run/journal.js";
import type { Snapshot } from "../../core/saved/snapshot.js";
import { Run } from "../../driver/run.js";
import type { InMessage, Place } from "./client.js";
import { MessageReader } from "./messages.js";
import { ResultSink } from "./results.js";
import type { Template } from "./template.js";

/** What a worker has done. */
export interface KafkaSummary extends Summary {
  /** Messages without a value. They are skipped, and are not among `rowsIn`. */
  tombstones: number;
}

export interface Start extends Place {
  /** The first offset that is not yet part of the state. */
  readonly offset: number;
  readonly snapshot?: Snapshot | undefined;
  /** The offset before which an earlier owner ended the warm-up. */
  readonly warmupEnd?: number | undefined;
}

export interface Surroundings {
  readonly precision?: number | undefined;
  warn(message: string): void;
}

/** A consumer hands over a busy partition in fits and starts, so a pause has to be longer than in a pipe. */
const PAUSE_MS = 500;

export function nameOf({ topic, partition }: Place): string {
  return `${topic}[${partition}]`;
}

/** One partition's pipeline: messages in, messages out, and no I/O. */
export class PartitionPipeline {
  /** The first offset that is not yet part of the state. */
  offset: number;
  /** Where the warm-up ends, once that is on record. */
  warmupEnd: number | undefined;
  readonly sink: ResultSink;
  private readonly run: Run;
  private readonly engine: Engine;
  private readonly reader: MessageReader;
  private readonly inherited: Summary;
  private readonly wasFitted: boolean;
  private lastFedAt = Date.now();

  constructor(
    private readonly template: Template,
    start: Start,
    { precision, warn }: Surroundings,
  ) {
    this.offset = start.offset;
    this.warmupEnd = start.warmupEnd;
    this.sink = new ResultSink(start, precision, () => this.engine.chain?.schema);
    this.run = new Run(template.plan, this.sink, {
      rejected: (rejection) => this.sink.reject(rejection),
      warning: (message) => warn(`${nameOf(start)}: ${message}`),
    });
    this.run.pauseMs = PAUSE_MS;
    this.engine = this.run.engine;
    if (start.snapshot !== undefined) this.run.resume(start.snapshot);
    else if (template.model !== undefined) this.run.apply(template.model);
    this.reader = new MessageReader(nameOf(start), template.plan.settings.maxColumns, this.engine);
    this.inherited = this.engine.summary;
    this.wasFitted = this.isFitted;
  }

  get isFitted(): boolean {
    return this.engine.chain !== undefined;
  }

  /** The warm-up has ended where a replay might not end it, so its rows must wait until `warmupEnd` is on record. */
  get isUndecided(): boolean {
    const { plan, hasAnythingToFit } = this.engine;
    if (this.wasFitted || !this.isFitted || this.warmupEnd !== undefined) return false;
    return plan.settings.warmupTimeout !== undefined || !hasAnythingToFit;
  }

  /** What has happened since this worker took the partition. */
  get summary(): KafkaSummary {
    const summary = this.engine.summary;
    for (const name of Object.keys(summary) as (keyof Summary)[]) summary[name] -= this.inherited[name];
    return { ...summary, tombstones: this.reader.tombstones };
  }

  /** Leaves out the messages that are part of the state already. */
  unseen(messages: readonly InMessage[]): readonly InMessage[] {
    const first = messages.findIndex(({ offset }) => Number(offset) >= this.offset);
    return first < 0 ? [] : messages.slice(first);
  }

  /** If this throws, the state is spoilt, but the sink has the results from before the fault. */
  feed(delivered: readonly InMessage[]): void {
    const messages = this.unseen(delivered);
    if (messages.length === 0) return;
    const { warmupEnd, reader } = this;
    this.offset = Number(messages[messages.length - 1].offset) + 1;
    this.lastFedAt = Date.now();
    if (this.isFitted || warmupEnd === undefined || warmupEnd > this.offset) {
      reader.read(messages);
      return;
    }
    reader.read(messages.filter(({ offset }) => Number(offset) < warmupEnd));
    this.engine.endWarmup();
    reader.read(messages.filter(({ offset }) => Number(offset) >= warmupEnd));
  }

  /** Ends the warm-up if its time has come. */
  tick(): void {
    if (this.isFitted || this.warmupEnd === undefined) this.run.tick(Date.now() - this.lastFedAt);
    else if (this.offset >= this.warmupEnd) this.engine.endWarmup();
  }

  snapshot(): Snapshot {
    return this.run.snapshot(this.template.modelId);
  }
}
