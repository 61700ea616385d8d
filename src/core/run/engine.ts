import { type Batch, batchesOf, type InputRow, type Receiver, RowBatch, rowOf } from "../data/batch.js";
import { NOWHERE, type Sink } from "../data/layout.js";
import { PipelineError, type Rejection, RowError } from "../errors.js";
import { labelRowTest } from "../labels/label-rows.js";
import type { InputProfile, ProfilerMaker } from "../profile/input-profile.js";
import type { Legacy } from "../saved/carry-over.js";
import { type EngineState, restoreChain, saveChain } from "../saved/engine-state.js";
import { isFitted, type Plan, prepare } from "../spec/plan.js";
import { loadTables } from "../tables/plan-tables.js";
import type { Chain } from "./chain.js";
import { writeError } from "./error-rows.js";
import { fitPending, fitSteps, inheritChain } from "./fitting.js";
import { ASIDE, ONLINE, WARMUP } from "./frame.js";
import { emptyTally, Journal, type Listener, type Summary } from "./journal.js";
import { firstSection } from "./later-warmup.js";
import { reasonToWait } from "./pause.js";
import { SinkStage } from "./sink-stage.js";
import { cutShortWarning, sizeOf, warmupCap } from "./warmup-size.js";

/** One of the passes over a whole input. Once it is `done`, the rest of the input need not be read. */
export interface Pass extends Receiver {
  readonly done: boolean;
  /** Only the last pass writes or reports anything. */
  readonly last: boolean;
}

/** The life of a pipeline: batches in, batches out, and no I/O or clock. A Run drives it. */
export class Engine implements Receiver {
  /** Undefined until the first warm-up has ended. */
  chain: Chain | undefined;
  /** Rows from now on teach nothing. */
  frozen: boolean;
  /** Rows from now on get their features, and are not recorded. */
  peeks = false;
  /** With this, fitting on a whole input also makes its profile. */
  profiler: ProfilerMaker | undefined;
  /** Of the input that the steps were fitted on. */
  profile: InputProfile | undefined;
  readonly journal: Journal;
  /** Called once the steps are fitted or loaded, before any row goes through them. */
  onFitted: ((chain: Chain) => void) | undefined;
  /** The warm-up rows. Once the steps are fitted, these are the ones that have yet to come out, last first. */
  private held: InputRow[] = [];
  private heldBytes = 0;
  /** How many of them are only labels, which the warm-up does not count. */
  private heldLabels = 0;
  private readonly isLabelRow: (row: InputRow) => boolean;
  /** Rows that could not be read during the warm-up, to be reported each after so many of its rows. */
  private errors: [number, Rejection][] = [];
  private legacy: Legacy | undefined;
  /** Evictions that belong to the fitting of a model, not to this run. */
  private evictedBefore = 0;

  constructor(
    readonly plan: Plan,
    private sink: Sink,
    listener: Listener,
  ) {
    this.frozen = plan.settings.freeze;
    this.journal = new Journal(listener, plan.settings.onError !== "fail");
    this.isLabelRow = labelRowTest(plan.settings);
    if (this.reportsErrors) this.journal.inPlace = (rejection) => this.report(rejection);
  }

  /** How many rows are waiting for the warm-up to end. */
  get waiting(): number {
    return this.chain === undefined ? this.held.length : this.chain.waiting;
  }

  /** The chain, once every step is in it. */
  get fitted(): Chain | undefined {
    return this.chain?.pending.length === 0 ? this.chain : undefined;
  }

  /** Whether a pause in the input might end the warm-up: it is only for the types, and someone waits for the rows. */
  get heedsPauses(): boolean {
    const { steps, settings } = this.plan;
    if (this.chain !== undefined || this.held.length === 0 || this.sink === NOWHERE) return false;
    return settings.warmup !== "all" && !firstSection(steps).some(isFitted);
  }

  /** If not, the warm-up serves only to find the types. */
  get hasAnythingToFit(): boolean {
    return this.plan.steps.some(isFitted);
  }

  get summary(): Summary {
    return { ...this.journal.tally, evicted: this.evicted - this.evictedBefore };
  }

  /** Loads the steps' tables, and what they need for fitting if they will ever fit again; undefined if there is nothing to wait for. */
  prepare(): Promise<unknown> | undefined {
    loadTables(this.plan);
    return this.frozen && this.fitted !== undefined ? undefined : prepare(this.plan);
  }

  push(batch: Batch): void {
    if (this.chain === undefined) {
      this.warmUp(batch);
      return;
    }
    if (this.held.length > 0) this.releaseRest();
    this.journal.tally.rowsIn += batch.length;
    const { chain, peeks } = this;
    const role = this.frozen ? ASIDE : ONLINE;
    this.inParts(batch, (part) => (peeks ? chain.peek(part) : chain.push(part, role)));
    this.fitLater();
  }

  /** The input has been quiet for so many milliseconds, by which the stream's time has moved on. */
  idle(quiet: number): void {
    this.chain?.idle(quiet);
    this.fitLater();
  }

  reject(rejection: Rejection): void {
    this.journal.tally.rowsIn++;
    this.journal.rejectUnread(rejection);
  }

  /** The input has paused: ends the warm-up, or returns why that could change the output. Ask `heedsPauses` first. */
  pause(): string | undefined {
    const reason = reasonToWait(this.plan, this.held, this.sink.form?.() ?? {});
    if (reason === undefined) this.endWarmup();
    return reason;
  }

  /** Fits the steps on the rows held so far, if there are any, and lets them out. */
  endWarmup(): void {
    if (this.chain !== undefined) {
      this.releaseRest();
      if (this.chain.waiting > 0) this.endLaterWarmup(this.chain);
      return;
    }
    const fitting = this.fit(this.plan.settings.warmup === "all");
    for (const pass of fitting) for (const batch of batchesOf(this.held)) pass(batch);
    this.held.reverse();
    this.release();
  }

  finish(): void {
    if (this.chain === undefined) this.endWarmup();
    else this.releaseRest();
    this.chain?.flush();
    this.finishLater();
  }

  /** The input has failed with `error`: writes the good rows from before that. Returns the error that came first. */
  salvage(error: unknown): unknown {
    if (error instanceof PipelineError) return error;
    let first = error;
    for (const attempt of [
      () => this.chain ?? this.endWarmup(),
      () => this.chain?.salvage(),
      () => this.finishLater(),
    ]) {
      try {
        attempt();
      } catch (earlier) {
        if (earlier instanceof RowError) first = earlier;
        else if (!(earlier instanceof PipelineError)) throw earlier;
      }
    }
    return first;
  }

  /** Fits on a whole input and writes it, in bounded memory. Feed all of the input to each pass, then call `finish`. */
  *passes(): Generator<Pass> {
    const { journal } = this;
    const stop: { at?: Rejection } = {};
    try {
      for (const consume of this.fit(true)) {
        // A row that will stop the run ends the input for the fitting too.
        const pass = {
          done: false,
          last: false,
          push: (batch: Batch): void => void (pass.done || consume(batch)),
          reject: (rejection: Rejection): void => {
            pass.done = !journal.skipping;
            if (pass.done) stop.at ??= rejection;
          },
        };
        yield pass;
      }
    } catch (error) {
      throw stop.at !== undefined && error instanceof PipelineError ? new RowError(stop.at) : error;
    }
    const { chain } = this;
    const profiler = chain && this.profiler?.(chain.environment.intake.columns, this.plan.settings);
    const push = (batch: Batch): void => {
      journal.tally.rowsIn += batch.length;
      profiler?.add(batch);
      this.inParts(batch, (part) => this.chain?.push(part, WARMUP));
    };
    yield { done: false, last: true, push, reject: (rejection) => this.reject(rejection) };
    this.profile = profiler?.profile();
    this.chain?.endWarmup(this.frozen);
  }

  /** Keeps what was learnt, and forgets the counts and, unless it is to be kept, the history: this is what a model holds. */
  becomeModel(keepHistory: boolean = false): void {
    if (this.chain === undefined) return;
    this.chain.keepsHistory = keepHistory;
    if (!keepHistory) {
      for (const stage of this.chain.stages) stage.becomeModel();
      this.chain.rows = 0;
    }
    Object.assign(this.journal.tally, emptyTally());
    this.evictedBefore = this.evicted;
  }

  /** Sends the rows from now on somewhere else. */
  redirect(sink: Sink): void {
    this.sink = sink;
    this.attach(this.chain);
  }

  save(): EngineState {
    if (this.chain !== undefined) this.releaseRest();
    const { held, journal, evictedBefore, errors, legacy, chain, profile } = this;
    return {
      held,
      tally: journal.tally,
      evictedBefore,
      errors: errors.length > 0 ? errors : undefined,
      legacy,
      chain: chain && saveChain(chain),
      profile,
    };
  }

  load({ held, tally, evictedBefore, errors = [], legacy, chain, profile }: EngineState): void {
    Object.assign(this, { held, errors, legacy, profile });
    this.heldLabels = held.filter(this.isLabelRow).length;
    this.heldBytes = held.reduce((total, row) => total + sizeOf(row), 0);
    this.evictedBefore = evictedBefore;
    Object.assign(this.journal.tally, tally);
    this.attach(chain && restoreChain(chain, this.plan, this.journal));
  }

  /** Goes on from the state of another pipeline, `plan`: with that of each step that is the same here, and reads the same. */
  inherit({ held, tally, legacy, errors, chain: saved }: EngineState, plan: Plan): void {
    const { journal, chain: model } = this;
    const { carryOverNotice, inheritHistory, legacyOf } = this.plan.extras.carrying();
    if (model !== undefined) {
      const old = saved && legacyOf(saved, plan, true);
      const chain = old ? inheritHistory(model, this.plan, old) : model;
      Object.assign(journal.tally, tally);
      this.attach(chain);
      journal.warn(carryOverNotice(chain, true, old));
    } else {
      this.load({ held, tally, errors, evictedBefore: 0, legacy: saved ? legacyOf(saved, plan, false) : legacy });
      if (this.legacy !== undefined && held.length === 0) this.adopt(inheritChain(this.plan, journal, this.legacy));
    }
  }

  private get reportsErrors(): boolean {
    return this.plan.settings.onError === "report";
  }

  /** A row at a time, where each is to be undone or a bad one keeps its place. */
  private inParts(batch: Batch, take: (part: Batch) => void): void {
    if (batch.length === 1 || !(this.peeks || this.reportsErrors)) take(batch);
    else for (let row = 0; row < batch.length; row++) take(new RowBatch([rowOf(batch, row)]));
  }

  private report(rejection: Rejection): void {
    if (this.waiting > 0 && this.chain === undefined) this.errors.push([this.held.length, rejection]);
    else writeError(this.sink, rejection);
  }

  private adopt(chain: Chain | undefined): void {
    this.attach(chain);
    if (chain === undefined || this.legacy === undefined) return;
    this.journal.warn(this.plan.extras.carrying().carryOverNotice(chain, false, this.legacy));
    this.legacy = undefined;
  }

  private get evicted(): number {
    return this.chain?.stages.reduce((total, stage) => total + stage.evicted, 0) ?? 0;
  }

  private *fit(wholeInput: boolean): Generator<(batch: Batch) => void> {
    const { plan, journal, legacy } = this;
    this.adopt(yield* fitSteps(plan, { wholeInput, journal }, legacy));
  }

  private attach(chain: Chain | undefined, isNew: boolean = chain !== this.chain): void {
    this.chain = chain;
    if (chain === undefined) return;
    if (isNew) chain.freshRole = this.frozen ? ASIDE : ONLINE;
    if (chain.pending.length > 0) return;
    const last = new SinkStage(chain.schema, chain.environment, this.sink);
    chain.discardsRows = this.sink === NOWHERE;
    chain.tail = () => last.write();
    if (isNew) this.onFitted?.(chain);
  }

  private warmUp(batch: Batch): void {
    const { warmup } = this.plan.settings;
    const rows = Array.from({ length: batch.length }, (_, row) => rowOf(batch, row));
    const isFull = (): boolean =>
      warmup !== "all" && (this.held.length - this.heldLabels >= warmup || this.heldBytes >= warmupCap(warmup));
    let taken = 0;
    for (; taken < rows.length && !isFull(); taken++) {
      this.held.push(rows[taken]);
      this.heldBytes += sizeOf(rows[taken]);
      if (this.isLabelRow(rows[taken])) this.heldLabels++;
    }
    this.journal.tally.rowsIn += taken;
    if (warmup === "all" || !isFull()) return;
    if (this.held.length - this.heldLabels < warmup && this.hasAnythingToFit)
      this.journal.warn(cutShortWarning(this.held.length, warmup));
    this.endWarmup();
    if (taken < rows.length) this.push(new RowBatch(rows.slice(taken)));
  }

  /** A row at a time, so that when one is bad, no step has seen those after it. */
  private release(): void {
    const errors = this.errors.splice(0).reverse();
    for (let done = 1, row = this.held.pop(); row !== undefined; done++, row = this.held.pop()) {
      this.chain?.push(new RowBatch([row]), WARMUP);
      for (; errors.at(-1)?.[0] === done; errors.pop()) writeError(this.sink, errors[errors.length - 1][1]);
    }
    this.chain?.endWarmup(this.frozen);
    this.fitLater();
  }

  /** Ends each later warm-up that has all its rows. */
  private fitLater(): void {
    const { chain } = this;
    const { warmup } = this.plan.settings;
    if (chain !== undefined && warmup !== "all" && chain.waiting >= warmup) this.endLaterWarmup(chain);
  }

  private endLaterWarmup(chain: Chain): void {
    const from = chain.stages.length;
    const { warmup } = this.plan.settings;
    fitPending(chain, warmup === "all" ? chain.waiting : warmup);
    this.attach(chain, true);
    chain.releaseWarmup(from, this.frozen);
    this.fitLater();
  }

  private finishLater(): void {
    for (const { chain } = this; chain !== undefined && chain.waiting > 0; ) {
      const from = chain.stages.length;
      this.endLaterWarmup(chain);
      chain.flush(from);
    }
  }

  /** The caller has caught the error of a warm-up row and goes on. Any others that are bad are reported, not thrown. */
  private releaseRest(): void {
    if (this.held.length === 0) return;
    const { skipping } = this.journal;
    this.journal.skipping = true;
    try {
      this.release();
    } finally {
      this.journal.skipping = skipping;
    }
  }
}
