import { type Batch, rowOf } from "../data/batch.js";
import type { BadRow } from "../errors.js";
import type { Faults } from "../input/decoders.js";
import { isFitted } from "../spec/plan.js";
import { ASIDE, WARMUP } from "./frame.js";
import { type Environment, inputSchema, type Schema } from "./schema.js";
import type { Stage } from "./stage.js";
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
  /** Called with the frame as the last stage leaves it. */
  tail: () => void = () => {};
  /** Called with the frame on its way into the stage of this index, or after the last, into the tail. */
  tap: ((index: number) => void) | undefined;
  /** Nobody takes the rows, as when only a model is wanted. */
  discardsRows = false;
  /** Kept where a step encodes labels. */
  training: TrainingInput | undefined;
  /** The first stage that holds only rows from before the one that stopped the run. */
  private soundFrom = 0;
  private readonly faults: Faults = new Map();

  constructor(readonly environment: Environment) {
    this.schema = inputSchema(environment.intake.columns, environment.settings);
  }

  append(stage: Stage): void {
    this.schema = stage.bind();
    this.stages.push(stage);
    for (const earlier of this.stages) earlier.releaseDropped(this.schema);
  }

  /** Throws a RowError at a bad row that is not to be skipped, once the rows before it are through. */
  push(batch: Batch, role: number): void {
    const { environment, faults } = this;
    if (role === WARMUP) this.seeWarmup(batch);
    else if (role === ASIDE && this.training !== undefined) this.checkIsUnseen(batch, this.training);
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
  endWarmup(frozen: boolean): void {
    const lastFitted = this.stages.findLastIndex(({ step }) => isFitted(step));
    for (const [index, stage] of this.stages.entries()) {
      if (frozen || index < lastFitted) stage.ask((kernel) => kernel.endWarmup?.());
      this.drain(index);
      stage.endWarmup();
      this.environment.journal.settle();
    }
  }

  /** Lets out every row that a stage holds. */
  flush(from: number = 0): void {
    for (let index = from; index < this.stages.length; index++) {
      this.stages[index].ask((kernel) => kernel.finish?.());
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
  rewind(): void {
    for (const stage of this.stages) stage.clearHistory();
    this.rows = 0;
  }

  private seeWarmup(batch: Batch): void {
    const { journal } = this.environment;
    if (journal.rehearsing) return;
    if (this.rows === 0) {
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

  private flow(from: number): void {
    const { journal } = this.environment;
    for (let index = from; index <= this.stages.length; index++) {
      const { failure } = journal;
      const stage: Stage | undefined = this.stages[index];
      this.tap?.(index);
      if (stage === undefined) this.tail();
      else stage.run();
      if (journal.failure !== failure) this.soundFrom = index;
      if (stage?.holder !== undefined) {
        this.drain(index);
        return;
      }
    }
  }

  private drain(index: number): void {
    const { journal } = this.environment;
    const { failure } = journal;
    const stage = this.stages[index];
    const reload = (): boolean | undefined => stage.holder?.reload();
    while (journal.failure === failure && stage.ask(reload)) this.flow(index + 1);
  }
}
