import { registry } from "../../../operators/index.js";
import type { Receiver } from "../../core/data/batch.js";
import type { Engine } from "../../core/run/engine.js";
import type { Summary } from "../../core/run/journal.js";
import { firstSection } from "../../core/run/later-warmup.js";
import type { Packer } from "../../core/saved/pack.js";
import { snapshotInPlace } from "../../core/saved/save-and-load.js";
import type { Snapshot } from "../../core/saved/snapshot.js";
import { isFitted } from "../../core/spec/plan.js";
import { milliseconds } from "../../core/time/duration.js";
import { Meter } from "../../driver/meter.js";
import { Run } from "../../driver/run.js";
import { NEVER } from "../../driver/timing.js";
import type { Checkpoint } from "./checkpoints.js";
import type { InMessage, Place } from "./client.js";
import { ClockLog, type ClockRecord, type Decision } from "./clock-log.js";
import { Deletions } from "./deletions.js";
import { KeyShare } from "./key-share.js";
import type { MessageColumns } from "./message-columns.js";
import { MessageReader } from "./messages.js";
import type { Partitioner } from "./partitioners.js";
import { ResultSink } from "./results.js";
import { FramedReader } from "./schemas/framed-reader.js";
import type { Schemas } from "./schemas/schemas.js";
import { type Note, noteOf, type Template } from "./template.js";

/** What a worker has done. */
export interface KafkaSummary extends Summary {
  /** Messages without a value. They are skipped or forwarded, and are not among `rowsIn`. */
  tombstones: number;
}

export interface Start extends Place {
  /** The first offset that is not yet part of the state. */
  readonly offset: number;
  readonly snapshot?: Snapshot | undefined;
  /** The snapshot is of another pipeline, from which state is to be carried over. */
  readonly isChanged?: boolean;
  /** How many partitions the topic has. */
  readonly partitions?: number;
  /** What the clocks of earlier owners decided from there on. */
  readonly clock?: ClockRecord | undefined;
}

export interface Surroundings {
  readonly precision?: number | undefined;
  readonly messageColumns?: MessageColumns | undefined;
  readonly forwardTombstones?: boolean;
  readonly keepHistory?: boolean | undefined;
  readonly partitioner?: Partitioner | "none";
  readonly schemas?: Schemas | undefined;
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
  readonly sink: ResultSink;
  readonly clock: ClockLog;
  readonly meter: Meter;
  private readonly run: Run;
  private readonly engine: Engine;
  private readonly reader: MessageReader | FramedReader;
  private readonly deletions: Deletions;
  private readonly idle: number;
  private lastFedAt = Date.now();

  constructor(
    private readonly template: Template,
    start: Start,
    surroundings: Surroundings,
  ) {
    const { precision, messageColumns: columns, forwardTombstones, schemas, warn } = surroundings;
    const { idle, maxColumns } = template.plan.settings;
    this.offset = start.offset;
    this.idle = idle === undefined ? NEVER : milliseconds(idle);
    this.clock = new ClockLog(start.clock);
    this.deletions = new Deletions(start.snapshot && noteOf(start.snapshot).deletions);
    this.sink = new ResultSink(
      start,
      precision,
      () => this.engine.chain?.schema,
      this.deletions,
      schemas?.encoder(precision),
    );
    this.run = new Run(template.plan, this.sink, {
      rejected: (rejection) => this.sink.reject(rejection),
      warning: (message) => warn(`${nameOf(start)}: ${message}`),
    });
    this.run.pauseMs = PAUSE_MS;
    this.engine = this.run.engine;
    const share = this.load(start, surroundings);
    const receiver: Receiver = {
      push: (batch) => {
        share?.check(batch);
        this.engine.push(batch);
      },
      reject: (rejection) => this.engine.reject(rejection),
    };
    const onTombstone = forwardTombstones ? (message: InMessage): void => this.forward(message) : undefined;
    const reading = [nameOf(start), { maxColumns, columns, onTombstone }, receiver] as const;
    this.reader = schemas?.framesInput ? new FramedReader(...reading, schemas) : new MessageReader(...reading);
    this.meter = new Meter(this.engine);
  }

  /** How many stages are fitted; -1 in the first warm-up. */
  get stages(): number {
    return this.engine.chain?.stages.length ?? -1;
  }

  /** Whether the wall clock can still change the output, so that two owners might not agree on it. */
  get heedsClock(): boolean {
    const { chain, fitted, plan } = this.engine;
    if (this.idle < NEVER || (fitted === undefined && plan.settings.warmupTimeout !== undefined)) return true;
    return chain === undefined && !firstSection(plan.steps).some(isFitted);
  }

  /** Rows wait for the clock, and none has come for long enough. It may be, though, that the worker is behind. */
  get seemsIdle(): boolean {
    return Date.now() - this.lastFedAt >= this.idle && this.engine.chain?.waitsForClock === true;
  }

  /** What has happened since this worker took the partition. */
  get summary(): KafkaSummary {
    return { ...this.meter.summary, tombstones: this.reader.tombstones };
  }

  /** Leaves out the messages that are part of the state already. */
  unseen(messages: readonly InMessage[]): readonly InMessage[] {
    const first = messages.findIndex(({ offset }) => Number(offset) >= this.offset);
    return first < 0 ? [] : messages.slice(first);
  }

  /** If this throws, the state is spoilt, but the sink has the results from before the fault. */
  feed(delivered: readonly InMessage[]): void {
    let messages = this.unseen(delivered);
    if (messages.length === 0) return;
    this.offset = Number(messages[messages.length - 1].offset) + 1;
    this.lastFedAt = Date.now();
    for (let decision = this.clock.next(this.offset); decision; decision = this.clock.next(this.offset)) {
      const [at] = decision;
      this.reader.read(messages.filter(({ offset }) => Number(offset) < at));
      messages = messages.filter(({ offset }) => Number(offset) >= at);
      this.replay(decision);
    }
    this.reader.read(messages);
  }

  /** Does what the wall clock asks for, or what it asked of an earlier owner. `isAtEnd`: no message waits to be read. */
  tick(isAtEnd: boolean): void {
    const { clock, offset, engine } = this;
    for (let decision = clock.next(offset); decision; decision = clock.next(offset)) this.replay(decision);
    if (clock.isReplaying(offset)) return;
    const quiet = Date.now() - this.lastFedAt;
    if (isAtEnd && this.seemsIdle) {
      clock.add([offset, quiet]);
      this.replay([offset, quiet]);
    }
    const { stages } = this;
    try {
      // The run is not to find the partition idle by itself.
      this.run.tick(engine.chain === undefined ? quiet : Math.min(quiet, this.idle - 1));
    } finally {
      if (this.stages > stages) clock.add([offset, 0, this.stages]);
    }
  }

  /** It is good only until the next row. */
  checkpoint(): Checkpoint<Packer> {
    if (!this.holdsRows) this.deletions.clear();
    const note: Note = { model: this.template.modelId, deletions: this.deletions.save() };
    return { offset: this.offset, fitted: this.stages >= 0, snapshot: snapshotInPlace(this.engine, note) };
  }

  /** Returns the partition's share of the keys, if the model brings their history. */
  private load(start: Start, { keepHistory, partitioner = "murmur2" }: Surroundings): KeyShare | undefined {
    const { run, template } = this;
    const { snapshot, isChanged, partition, partitions = 1 } = start;
    const hasHistory = keepHistory ?? template.keepsHistory;
    const shareOf = (): KeyShare | undefined =>
      hasHistory && run.engine.chain ? new KeyShare(run.engine.chain, partitioner, partition, partitions) : undefined;
    if (snapshot !== undefined && !isChanged) run.resume(snapshot);
    else if (template.model !== undefined) {
      run.apply(template.model, keepHistory);
      shareOf()?.keepOwn();
    }
    if (snapshot !== undefined && isChanged) run.carryOver(snapshot, registry);
    return template.model && shareOf();
  }

  private get holdsRows(): boolean {
    const { rowsIn, added, rowsOut, dropped, rejected, absorbed } = this.engine.journal.tally;
    return rowsIn + added > rowsOut + dropped + rejected + absorbed;
  }

  private forward(tombstone: InMessage): void {
    if (tombstone.key === null) return;
    this.sink.forward(tombstone);
    if (this.holdsRows) this.deletions.add(tombstone);
  }

  private replay([, quiet, stages = -1]: Decision): void {
    // A move can make the clock trust a row that it doubted. After a second, one long move is the same as many short.
    for (let moves = 0; moves < 2 && quiet > 0; moves++) this.engine.idle(quiet);
    if (this.stages < stages) this.engine.endWarmup();
  }
}
