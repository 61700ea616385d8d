import type { Kernel, RowFunction, Sweep } from "../contract/context.js";
import { warnOfSampling } from "../contract/partial-fit.js";
import { rowOf } from "../data/batch.js";
import { Output } from "../data/column.js";
import { BadRow, DataError } from "../errors.js";
import type { LabelQueue } from "../labels/label-queue.js";
import type { LateLearning } from "../labels/late-learning.js";
import { type Packed, pack, unpack } from "../saved/pack.js";
import type { PlannedStep } from "../spec/plan.js";
import { isFitted } from "../spec/plan.js";
import type { SavedGroup } from "../state/state-group.js";
import { BoundStep, type SavedLearning } from "./bound-step.js";
import { Family } from "./family.js";
import { Folds, type SavedFolds } from "./folds.js";
import { ONLINE, WARMUP } from "./frame.js";
import type { FreshRows } from "./fresh-rows.js";
import type { RowHolder } from "./holder.js";
import { inSampleWarning, warnOfTargetWindow } from "./own-labels.js";
import type { Environment, Schema } from "./schema.js";
import type { StepColumns } from "./step-columns.js";
import { StepOutputs } from "./step-outputs.js";
import type { Classes } from "./target.js";

export interface SavedStage extends SavedLearning, SavedFolds {
  classes?: Classes;
  history?: SavedGroup | undefined;
}

/** Calls `visit` for each warm-up row in the frame that the step would not turn away. */
export function forWarmupRows(step: StepColumns, visit: RowFunction): void {
  const { rows, count, roles } = step.environment.frame;
  for (const row of rows.subarray(0, count)) {
    if (roles[row] !== WARMUP) continue;
    try {
      step.views.refuseText(row);
      for (const guard of step.guards) guard(row);
      visit(row);
    } catch (error) {
      if (!(error instanceof BadRow)) throw error;
    }
  }
}

/** One step of a running pipeline: fits its kernel, then takes each batch through it. */
export class Stage {
  readonly main: BoundStep;
  /** What whoever takes the warm-up rows from this step must be told. */
  caveat: string | undefined;
  /** Its state is that of a step of an earlier pipeline. */
  isCarried = false;
  /** For a step that remembers labels, where those come late. */
  readonly late: LateLearning | undefined;
  /** For the warm-up rows of a step that holds labels out. */
  private folds: Folds | undefined;
  /** For a supervised step behind one that may add rows. */
  private readonly family: Family | undefined;
  private readonly outputs: StepOutputs;
  private transform: RowFunction | undefined;
  private sweep: Sweep | undefined;
  private readonly emptyHistory: Packed;
  /** As it was before the first row. */
  private firstHistory: Packed;
  private readonly learnsOnline: boolean;
  private isLoaded = false;
  private readonly learn: RowFunction = (row) => this.main.learn(row);

  constructor(
    readonly step: PlannedStep,
    schema: Schema,
    private readonly environment: Environment,
    readonly classes: Classes,
  ) {
    this.main = new BoundStep(step, schema, environment, classes);
    this.outputs = new StepOutputs(this.main);
    if (this.main.isSupervised && schema.delayed) this.family = new Family(environment.frame);
    this.late = environment.labels?.learningOf(this.main, this.outputs);
    this.emptyHistory = pack(this.main.state.history.save());
    this.firstHistory = this.emptyHistory;
    this.learnsOnline = step.learns === "sketch" || step.learns === "sample";
  }

  /** Where the rows that go on wait, if they are not simply those of the frame. */
  get holder(): RowHolder | FreshRows | LabelQueue | undefined {
    return this.main.fresh ?? this.main.labelQueue ?? this.outputs.rowHolder;
  }

  get holdsInputRows(): boolean {
    return this.outputs.rowHolder !== undefined;
  }

  /** Whether, once frozen, what it makes of a row still depends on the rows before. */
  get needsOrder(): boolean {
    return this.keepsHistory || this.holder !== undefined || this.main.countsRows;
  }

  /** The clock by which a fitted step forgets keys does not count. */
  get keepsHistory(): boolean {
    return this.main.state.history.members.size > (isFitted(this.step) && this.main.ownClock ? 1 : 0);
  }

  /** Its rows cannot be tried, or run, one by one. */
  get needsWholeBatches(): boolean {
    return this.holder !== undefined || this.family !== undefined;
  }

  get choosesRows(): boolean {
    return this.outputs.choosesRows || this.main.labelQueue !== undefined;
  }

  /** Whether it writes columns whose values were fitted to labels. */
  get encodesLabels(): boolean {
    const { definition, options } = this.step;
    return definition.supervision?.(options)?.heldOut === true || this.main.kernel.labelParameters !== undefined;
  }

  get evicted(): number {
    return this.main.state.learnt.evicted + this.main.state.history.evicted;
  }

  /** Gets ready for `fit`. */
  startFitting(): void {
    const { definition, options } = this.step;
    if (definition.supervision?.(options)?.heldOut && this.late === undefined)
      this.folds = new Folds(this.main, this.main.seed);
  }

  /** Learns from the warm-up rows in the frame. */
  fit(): void {
    const { main, folds, family } = this;
    if ((this.environment.labels?.isLesson ?? false) !== (this.late?.isSupervised ?? false)) return;
    const teach = this.screened(this.learn);
    const teachFolds = folds && this.screened((row) => folds.learn(row));
    family?.clear();
    forWarmupRows(main, (row) => {
      teach(row);
      family?.add(row);
      teachFolds?.(family?.head ?? row);
    });
  }

  /** Ends the fitting, or the loading. Returns the schema after the step. */
  bind(): Schema {
    this.main.settle();
    const transform = this.main.kernel.bind(this.outputs);
    this.transform = transform;
    if (this.main.isPlain && !this.choosesRows) this.sweep = transform?.sweep;
    this.folds?.bind(this.outputs);
    const schema = this.outputs.finish();
    this.late?.bind(schema, transform !== undefined && !this.isLoaded);
    if (this.late === undefined) this.environment.labels?.columns.follow(schema.columns, this.step);
    if (!this.isLoaded && this.late === undefined) {
      this.caveat = inSampleWarning(this.main);
      warnOfTargetWindow(this.main, schema);
      warnOfSampling(
        this.main,
        Array.from(this.main.state.learnt.members.values(), ({ sampling }) => sampling),
      );
    }
    return schema;
  }

  /** Transforms the frame's rows, learning from each in turn, and leaves in it those that go on. */
  run(): void {
    const { main, outputs, folds, family, late } = this;
    const { frame, journal } = this.environment;
    const learnsOnline = this.learnsOnline && !journal.isTrial && late === undefined;
    const { rows, roles, count } = frame;
    const mayHoldText = main.views.mayHoldText;
    if (this.transform === undefined && main.guards.length === 0 && !learnsOnline) return;
    const learn = learnsOnline && frame.hasRole(ONLINE) ? this.screened(this.learn) : this.learn;
    const transform = this.step.definition.accumulates
      ? this.transform && this.screened(this.transform)
      : this.transform;
    if (this.sweep !== undefined && count > 1 && !mayHoldText && learn === this.learn && transform === this.transform) {
      this.sweepRuns(this.sweep);
      return;
    }
    family?.clear();
    let kept = 0;
    for (let i = 0; i < count; i++) {
      const row = rows[i];
      try {
        if (mayHoldText) main.views.refuseText(row);
        main.guard(row);
        if (folds !== undefined && roles[row] === WARMUP) folds.transform(row);
        else if (late !== undefined) late.transform(row, transform);
        else transform?.(row);
        if (learnsOnline && roles[row] === ONLINE) {
          if (family === undefined) learn(row);
          else this.learnAsFamily(family, i, learn);
        }
        if (outputs.dropping) this.drop(row);
        else rows[kept++] = row;
      } catch (error) {
        if (!(error instanceof BadRow)) throw this.explained(error);
        outputs.dropping = false;
        if (journal.reject(rowOf(frame.batch, row), frame.numbers[row], error, this.step.label)) break;
      }
    }
    frame.count = kept;
    if (main.fresh !== undefined) journal.tally.absorbed += kept;
  }

  /** Takes in the frame's lessons. A step that remembers no label only works out again what it makes of one. */
  takeLessons(): void {
    const { late } = this;
    if (late === undefined) {
      this.run();
      return;
    }
    const { rows, count } = this.environment.frame;
    const learn = this.screened((row) => late.learn(row, this.learnsOnline));
    for (const row of rows.subarray(0, count)) {
      try {
        learn(row);
      } catch (error) {
        if (!(error instanceof BadRow)) throw this.explained(error);
      }
    }
  }

  /** The input has ended. */
  finish(): void {
    this.ask((kernel) => {
      this.main.ownClock?.finish();
      kernel.finish?.();
    });
  }

  /** A step that has only chosen among columns never reads them again, so later input may lack those that are gone. */
  releaseDropped({ columns }: Schema): void {
    const { learns, options, label } = this.step;
    if (learns !== "once" || this.transform !== undefined || options.missing === "error") return;
    const kept = new Set(columns.map(({ store }) => store));
    for (const { store } of this.main.read.values())
      if (!kept.has(store) && !(store instanceof Output)) this.environment.intake.release(store, label);
  }

  /** Calls on the kernel for something other than a row. */
  ask<Result>(work: (kernel: Kernel) => Result): Result {
    try {
      return work(this.main.kernel);
    } catch (error) {
      throw this.explained(error);
    }
  }

  /** The warm-up rows have been through, unless an earlier step still holds some. */
  endWarmup(): void {
    if (!this.main.schema.delayed) this.folds = undefined;
  }

  /** Goes back to before the first row, keeping what has been learnt. */
  rewind(): void {
    this.main.state.history.load(unpack(this.firstHistory));
    this.outputs.rowHolder?.forget();
    this.late?.rewind();
  }

  /** Leaves only what a model holds. */
  becomeModel(): void {
    this.firstHistory = this.emptyHistory;
    this.rewind();
    this.folds = undefined;
  }

  /** Starts from the state of a step that was the same in an earlier pipeline. */
  inherit(saved: SavedStage): void {
    this.load({ ...saved, folds: undefined });
    this.firstHistory = pack(this.main.state.history.save());
    this.isCarried = true;
  }

  save(): SavedStage {
    const { classes, main, folds } = this;
    return { classes, ...main.saveLearning(), history: main.state.history.save(), ...folds?.save() };
  }

  /** Without `history`, the step starts with none. */
  load(saved: SavedStage): void {
    this.isLoaded = true;
    this.main.loadLearning(saved);
    if (saved.history !== undefined) this.main.state.history.load(saved.history);
    this.folds = Folds.load(this.main, saved);
  }

  /** Not all of a step's state can be checked as it loads, so a part that is ill formed may show only in use. */
  private explained(error: unknown): unknown {
    if (!this.isLoaded || !(error instanceof TypeError || error instanceof RangeError)) return error;
    return new DataError(
      `${this.step.label} failed on its saved state: ${error.message}. ` +
        "If that is damaged, restore it from a copy, or fit it again.",
      { cause: error },
    );
  }

  /** Sweeps each run of neighbouring rows that have one role. */
  private sweepRuns(sweep: Sweep): void {
    const { rows, roles, count } = this.environment.frame;
    try {
      for (let i = 0; i < count; ) {
        const from = rows[i];
        const role = roles[from];
        let to = from + 1;
        for (i++; i < count && rows[i] === to && roles[to] === role; i++) to++;
        sweep(from, to, this.learnsOnline && !this.environment.journal.isTrial && role === ONLINE);
      }
    } catch (error) {
      throw this.explained(error);
    }
  }

  /** The same work, kept from the frame's wild values if it has any. */
  private screened(work: RowFunction): RowFunction {
    const { wild, kernel } = this.main;
    return !kernel.learnsAnyNumber && wild.inFrame ? (row) => wild.hiddenFrom(work, row) : work;
  }

  private learnAsFamily(family: Family, place: number, learn: RowFunction): void {
    family.add(this.environment.frame.rows[place]);
    if (!family.endsAt(place)) return;
    if (family.size > 1) this.main.guard(family.head);
    for (let member = 0; member < family.size; member++) learn(family.head);
    family.clear();
  }

  private drop(row: number): void {
    const { frame, journal } = this.environment;
    this.outputs.dropping = false;
    frame.dropped[row] = 1;
    journal.drop(() => rowOf(frame.batch, row), frame.numbers[row], this.step.label);
  }
}
