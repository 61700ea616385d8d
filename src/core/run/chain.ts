import { type Batch, rowOf } from "../data/batch.js";
import type { BadRow } from "../errors.js";
import type { Faults } from "../input/decoders.js";
import type { LabelQueue } from "../labels/label-queue.js";
import type { PlannedStep } from "../spec/plan.js";
import { isFitted } from "../spec/plan.js";
import { ASIDE, ONLINE, WARMUP } from "./frame.js";
import { runIsolated, stretchesToIsolate, tentatively } from "./isolation.js";
import { type Environment, inputSchema, type Schema } from "./schema.js";
import type { Stage } from "./stage.js";
import type { StepClock } from "./step-clock.js";
import { TrainingInput } from "./training-input.js";

/** Takes out of the frame the rows that `faultOf` finds fault with, and all from the first if that stops the run. */
export function sift({ frame, journal }: Environment, faultOf: (row: number) => BadRow | undefined): void {
  let kept = 0;
  for (const row of frame.rows.subarray(0, frame.count)) {
    const fault = faultOf(row);
    if (fault === undefined) frame.rows[kept++] = row;
    else if (journal.reject(rowOf(frame.batch, row), frame.numbers[row], fault)) break;
  }
  frame.count = kept;
}

/** The steps that are fitted so far, and the way of a batch through them. */
export class Chain {
  readonly stages: Stage[] = [];
  /** The columns after the last stage. */
  schema: Schema;
  /** How many rows have come in. */
  rows = 0;
  /** How many had come before its warm-up. */
  firstRow = 0;
  /** As a model, it carries its history. */
  keepsHistory = false;
  /** The tail is a step that is being fitted. */
  isFitting = false;
  /** Called with the frame as the last stage leaves it. */
  tail: () => void = () => {};
  /** Called with the frame on its way into the stage of this index, or after the last, into the tail. */
  tap: ((index: number) => void) | undefined;
  /** Nobody takes the rows, as when only a model is wanted. */
  discardsRows = false;
  /** Kept where a step encodes labels. */
  training: TrainingInput | undefined;
  /** The steps after the last stage, which wait for a warm-up of the rows that it emits. */
  pending: readonly PlannedStep[] = [];
  /** The role of rows that steps emit. */
  freshRole = ONLINE;
  /** The row in hand will be undone as a whole. */
  private isUndone = false;
  private stretches: ReadonlyMap<number, number> | undefined;
  /** The first stage that holds only rows from before the one that stopped the run. */
  private soundFrom = 0;
  private readonly faults: Faults = new Map();

  constructor(readonly environment: Environment) {
    this.schema = inputSchema(environment.intake.columns, environment.settings);
  }

  append(stage: Stage): void {
    this.schema = stage.bind();
    this.stages.push(stage);
    this.environment.labels?.follow(this);
    this.stretches = undefined;
    for (const earlier of this.stages) earlier.releaseDropped(this.schema);
  }

  /** Takes off the last so many stages. These steps then wait for a warm-up of the rows that the stage before emits. */
  postpone(stages: number, steps: readonly PlannedStep[]): void {
    const [first] = this.stages.splice(this.stages.length - stages);
    this.schema = first?.main.schema ?? this.schema;
    this.pending = steps;
    this.stretches = undefined;
  }

  /** Throws a RowError at a bad row that is not to be skipped, once the rows before it are through. */
  push(batch: Batch, role: number): void {
    if (role === WARMUP) this.seeWarmup(batch);
    else if (role === ASIDE && this.training !== undefined) this.checkIsUnseen(batch, this.training);
    if (role !== WARMUP || this.environment.wholeInput) this.freshRole = role;
    this.take(batch, role);
  }

  /** Takes one row through as `push` would in a frozen pipeline, and then puts every history back as it was. */
  peek(row: Batch): void {
    const { rows, freshRole } = this;
    this.freshRole = ASIDE;
    this.isUndone = !this.schema.delayed;
    try {
      tentatively(this.stages, this.schema.delayed, () => this.take(row, ASIDE));
    } finally {
      this.rows = rows;
      this.isUndone = false;
      this.freshRole = freshRole;
    }
  }

  /** How many rows wait for the warm-up of the pending steps. */
  get waiting(): number {
    return this.pending.length === 0 ? 0 : (this.stages.at(-1)?.main.fresh?.size ?? 0);
  }

  /** Whether rows wait for the clock, and so would come out if it moved. */
  get waitsForClock(): boolean {
    return this.stages.some(({ main }) => main.ownClock?.isAwaited);
  }

  /** The input has been quiet for so many milliseconds, by which the clock is now ahead of its latest row. */
  idle(quiet: number): void {
    this.moveClocks(0, (clock) => clock.runOn(quiet));
    this.environment.journal.settle();
  }

  private take(batch: Batch, role: number): void {
    const { environment, faults } = this;
    environment.frame.load(batch, this.rows, role);
    this.rows += batch.length;
    this.soundFrom = 0;
    environment.journal.tally.nonFinite += environment.intake.decode(batch, faults);
    if (faults.size > 0) {
      sift(environment, (row) => faults.get(row));
      faults.clear();
    }
    this.flow(0);
    environment.journal.settle();
  }

  /** The warm-up rows have all come in. Where nothing depends on it, a stage may go on holding them. */
  endWarmup(frozen: boolean, from: number = 0): void {
    const lastFitted = this.stages.findLastIndex(({ step }) => isFitted(step));
    for (const [index, stage] of this.stages.entries()) {
      if (index < from) continue;
      if (frozen || index < lastFitted) stage.ask((kernel) => kernel.endWarmup?.());
      this.drain(index);
      stage.endWarmup();
      this.environment.journal.settle();
    }
  }

  /** The stages from this one on are newly fitted: takes their warm-up through them, and then the rows that came after it. */
  releaseWarmup(from: number, frozen: boolean): void {
    const { journal } = this.environment;
    const fresh = this.stages[from - 1].main.fresh;
    while (fresh?.isInWarmup && fresh.reload(WARMUP)) {
      this.flow(from);
      journal.settle();
    }
    this.endWarmup(frozen, from);
    this.drain(from - 1);
    journal.settle();
  }

  /** Lets out every row that a stage holds. */
  flush(from: number = 0): void {
    for (let index = from; index < this.stages.length; index++) {
      this.stages[index].finish();
      this.drain(index);
      this.environment.journal.settle();
    }
    // Another input may follow, as with each call of `transform`.
    this.training?.restart();
  }

  /** After a bad row has stopped the run, lets out the held rows that came before it. */
  salvage(): void {
    this.flush(this.soundFrom);
  }

  /** Goes back to before the first row, keeping what has been learnt. */
  rewind(from: number = 0): void {
    for (const stage of this.stages.slice(from)) stage.rewind();
    if (from === 0) this.rows = this.firstRow;
  }

  private seeWarmup(batch: Batch): void {
    const { journal } = this.environment;
    if (journal.rehearsing) return;
    if (this.rows === this.firstRow) {
      if (this.stages.some(({ encodesLabels }) => encodesLabels)) this.training = new TrainingInput();
      for (const { caveat } of this.stages) if (caveat !== undefined && !this.discardsRows) journal.warn(caveat);
    }
    this.training?.record(batch);
  }

  private checkIsUnseen(batch: Batch, training: TrainingInput): void {
    if (this.rows === 0) training.restart();
    if (!training.recognises(batch)) return;
    const leaky = this.stages.find(({ encodesLabels }) => encodesLabels);
    leaky?.main.warn(
      "this is the input that it was fitted on, so each row's own label shows in its features. To train on these " +
        "rows, take their features from fit --features-out FILE, or fitTransform(rows).",
    );
  }

  /** Takes the frame through the stages from this one on. `labels` is told how far its own rows get. */
  flow(from: number, labels?: LabelQueue): void {
    const { environment, stages } = this;
    const { journal } = environment;
    this.stretches ??= stretchesToIsolate(stages);
    for (let index = from; index <= stages.length; index++) {
      const { failure } = journal;
      if (labels !== undefined) labels.notePassed(index, index === stages.length || stages[index].holder !== undefined);
      const last = !this.isUndone && this.stretches.size > 0 ? this.stretches.get(index) : undefined;
      if (last !== undefined) {
        const first = index;
        runIsolated(environment, stages.slice(first, last + 1), (isReal) => this.runStages(first, last, isReal));
        for (; index < last; index++) this.endFrame(index);
      } else if (index < stages.length) this.runStages(index, index, true);
      else {
        this.tap?.(index);
        this.tail();
      }
      if (journal.failure !== failure) this.soundFrom = index;
      if (index === stages.length) return;
      this.endFrame(index);
      if (stages[index].holder !== undefined) {
        this.drain(index);
        return;
      }
    }
  }

  /** Takes on the rows that wait in a stage's holder, and then tells the later stages how far its clock has come. */
  private drain(index: number): void {
    const { journal } = this.environment;
    const { failure } = journal;
    const stage = this.stages[index];
    const { holder } = stage;
    if (holder === undefined || (this.pending.length > 0 && index === this.stages.length - 1)) return;
    const reload = (): boolean => holder.reload(this.freshRole);
    while (journal.failure === failure && stage.ask(reload)) {
      if (stage.main.labelQueue?.isLesson) stage.main.labelQueue.giveLessons(this, index + 1);
      else this.flow(index + 1, stage.main.labelQueue);
    }
    const { floor } = holder;
    if (journal.failure === failure && floor > Number.NEGATIVE_INFINITY)
      this.moveClocks(index + 1, (clock) => clock.reach(floor));
  }

  private runStages(first: number, last: number, isReal: boolean): void {
    for (let index = first; index <= last; index++) {
      if (isReal) this.tap?.(index);
      const stage = this.stages[index];
      if (stage.isCarried && isFitted(stage.step) && stage.holder === undefined) this.runCarried(stage);
      else stage.run();
    }
  }

  /** A stage that was fitted before takes a new warm-up's rows like any others. */
  private runCarried(stage: Stage): void {
    const { frame, journal, settings } = this.environment;
    const warmup = frame.rows.slice(0, frame.count).filter((row) => frame.roles[row] === WARMUP);
    for (const row of warmup) frame.roles[row] = journal.rehearsing || settings.freeze ? ASIDE : ONLINE;
    stage.run();
    for (const row of warmup) frame.roles[row] = WARMUP;
  }

  private endFrame(index: number): void {
    if (this.environment.journal.failure === undefined) this.stages[index].main.ownClock?.endFrame();
  }

  /** Moves the clocks up to the next stage that holds rows back. That one's own rows say how far the others may go. */
  private moveClocks(from: number, move: (clock: StepClock) => void): void {
    for (let index = from; index < this.stages.length; index++) {
      const { main, holder } = this.stages[index];
      if (main.ownClock !== undefined) move(main.ownClock);
      if (holder === undefined || holder === main.labelQueue) continue;
      this.drain(index);
      return;
    }
  }
}
