import { NOWHERE, type Sink } from "../core/data/layout.js";
import { DataError, PipelineError } from "../core/errors.js";
import { Engine, type Pass } from "../core/run/engine.js";
import type { Listener } from "../core/run/journal.js";
import type { Json } from "../core/saved/pack.js";
import { carryOver, restore, takeSnapshot } from "../core/saved/save-and-load.js";
import type { Snapshot } from "../core/saved/snapshot.js";
import type { Plan } from "../core/spec/plan.js";
import type { Registry } from "../core/spec/registry.js";
import { milliseconds } from "../core/time/duration.js";
import type { Cursor, Source } from "./source.js";
import { NEVER, within } from "./timing.js";

/** Input that has brought nothing for this long has paused. A file or a busy pipe never leaves such a hole. */
const PAUSE_MS = 50;
/** A warm-up that outlasts a pause says why after this long, so that a hiccup in a download stays quiet. */
const PATIENCE_MS = 500;

/** How often the clock of an idle stream is moved on. */
const IDLE_STEP_MS = 100;
/** Rows that wait for more to come are worth a word after this long. */
const HOLDING_MS = 5000;

/** Stops wherever the sink may have output to pass on. No more is read until it is resumed, which is the backpressure. */
export type Reading = AsyncGenerator<void, void, void>;

/**
 * The one driver of an engine. It gives it its state, its input and the wall clock, and ends it.
 * Input is either pulled from sources, with `read` and `readInPasses`, or pushed at `engine` by a caller that
 * then calls `tick`: after rows have come, and when `dueIn` says.
 */
export class Run {
  readonly engine: Engine;
  /** How long a silence makes a pause. */
  pauseMs = PAUSE_MS;
  private readonly warmupTimeout: number;
  private readonly idle: number;
  /** When the current warm-up had its first row, and how many stages were fitted before it. */
  private warmup: { readonly since: number; readonly stages: number } | undefined;
  private hasToldOfClock = false;
  private hasToldOfWarmup = false;
  /** Why the warm-up outlasts the pauses, how many rows it had at the latest, and when the first was. */
  private stall: { readonly reason: string; readonly rows: number; readonly since: number } | undefined;
  private hasExplained = false;
  private stopWaiting: (() => void) | undefined;
  /** The source whose end has not been reached. */
  private unfinished: { readonly cursor: Cursor; readonly live: boolean } | undefined;

  constructor(plan: Plan, sink: Sink = NOWHERE, listener: Listener = {}) {
    this.engine = new Engine(plan, sink, listener);
    const { warmupTimeout = NEVER, idle } = plan.settings;
    this.idle = idle === undefined ? NEVER : milliseconds(idle);
    this.warmupTimeout = typeof warmupTimeout === "string" ? milliseconds(warmupTimeout) : warmupTimeout;
  }

  /** Goes on exactly where a snapshot of the same pipeline left off. */
  resume(snapshot: Snapshot): this {
    restore(this.engine, snapshot);
    return this;
  }

  /** Starts a new stream with what a snapshot has learnt, and with its history if it was made to keep that, or is asked to. */
  apply(model: Snapshot, keepHistory?: boolean): this {
    const chain = this.resume(model).engine.fitted;
    if (chain === undefined)
      throw new DataError("this checkpoint is still in its warm-up, and has learnt nothing to apply.");
    const hasHistory = chain.rows > 0 && chain.stages.some(({ keepsHistory }) => keepsHistory);
    if (hasHistory && !chain.keepsHistory && keepHistory === undefined)
      this.engine.journal.warn(
        "the checkpoint's lags and windows start empty. To go on from them, pass --keep-history.",
      );
    this.engine.becomeModel(keepHistory ?? chain.keepsHistory);
    return this;
  }

  /** Goes on from a snapshot of another pipeline, as far as the steps are the same. `registry` has that one's operators. */
  carryOver(snapshot: Snapshot, registry: Registry): this {
    carryOver(this.engine, snapshot, registry);
    return this;
  }

  /** From now on a row gets its features and is not recorded. Nor does the clock move, or the end close anything. */
  onlyPeek(): void {
    const { engine } = this;
    if (engine.fitted?.schema.delayed)
      throw new PipelineError(
        "--peek needs steps that answer each row at once, and these hold rows back. If a lateness does so, pass --lateness 0.",
      );
    engine.peeks = true;
  }

  /** Ends the passes of a fit. With `keepHistory` the input is taken to go on, so open windows and held rows stay. */
  endFit(keepHistory: boolean): void {
    const { chain, journal } = this.engine;
    if (!keepHistory) {
      this.finish();
      return;
    }
    chain?.endWarmup(true);
    const { rowsIn, rowsOut, dropped, rejected, absorbed, added } = journal.tally;
    const isHolding = chain?.waitsForClock || rowsIn + added > rowsOut + dropped + rejected + absorbed;
    if (isHolding && !chain?.discardsRows)
      journal.warn(
        "rows that steps still hold, and open windows, stay in the model. They come out when it is applied.",
      );
  }

  /** `position` is the caller's place in its input and output. `plan` is the pipeline to record. */
  snapshot(position?: Json, plan?: Plan): Snapshot {
    return takeSnapshot(this.engine, position, plan);
  }

  /** The milliseconds until `tick` has work, if the input has been `quiet` for so long and stays so. */
  dueIn(quiet: number): number {
    const { idle } = this;
    const idleIn = quiet < idle ? idle - quiet : IDLE_STEP_MS;
    const soonest = Math.min(this.engine.chain === undefined ? NEVER : idleIn, this.holdingIn(quiet));
    if (this.engine.waiting === 0) return soonest;
    return Math.min(soonest, this.timeoutIn(), this.pauseIn(quiet), this.noticeIn(), this.laterNoticeIn());
  }

  /** Does what the wall clock asks for. */
  tick(quiet: number): void {
    const { engine } = this;
    if (quiet >= this.idle && quiet > 0 && !engine.peeks) engine.idle(quiet);
    if (this.holdingIn(quiet) <= 0) {
      this.hasToldOfClock = true;
      engine.journal.warn(
        "the input is quiet, and rows are held until a later one moves the clock. To let the wall clock do that, pass --idle 10s.",
      );
    }
    this.tickWarmup(quiet);
  }

  private tickWarmup(quiet: number): void {
    const { engine } = this;
    if (engine.waiting === 0) return;
    if (this.timeoutIn() <= 0) engine.endWarmup();
    else if (this.pauseIn(quiet) <= 0) {
      const [rows, reason] = [engine.waiting, engine.pause()];
      this.stall = reason === undefined ? undefined : { rows, reason, since: this.stall?.since ?? Date.now() };
    }
    if (engine.waiting > 0 && this.laterNoticeIn() <= 0) {
      this.hasToldOfWarmup = true;
      engine.journal.warn(
        `${engine.chain?.pending[0].label} waits for a warm-up of ${engine.plan.settings.warmup} windows. ` +
          "To see rows sooner, pass a smaller --warmup, or --warmup-timeout.",
      );
    }
    if (this.stall === undefined || engine.chain !== undefined || this.noticeIn() > 0) return;
    this.hasExplained = true;
    engine.journal.warn(this.stall.reason);
  }

  /** Reads a source to its end. While a live one is quiet, it also stops when `wakeIn` says, in milliseconds. */
  async *read(source: Source, wakeIn?: () => number, pass?: Pass): Reading {
    const { live } = source;
    const cursor = source.open(pass ?? this.engine);
    this.unfinished = { cursor, live };
    try {
      for (let more = true; more && !pass?.done; ) {
        const next = cursor.wait();
        const isTimed = live && (cursor.pause !== undefined || this.dueIn(0) < NEVER);
        more = isTimed ? yield* this.whileQuiet(next, cursor, wakeIn) : await next;
        cursor.push();
        if (live && more) this.tick(0);
        yield;
      }
      this.unfinished = undefined;
    } finally {
      cursor.close();
    }
  }

  /** Makes `read` stop now, if it is waiting for a quiet source. */
  wake(): void {
    this.stopWaiting?.();
  }

  /** Fits on the whole of some sources, and then writes them. `starting` hears of each pass. */
  async *readInPasses(sources: readonly Source[], starting?: (pass: Pass) => void): Reading {
    for (const pass of this.engine.passes()) {
      starting?.(pass);
      for (const source of sources) yield* this.read(source, undefined, pass);
    }
  }

  /** Reads a source and finishes. If that fails, it stops once more for the good rows before it throws. */
  async *complete(source: Source): Reading {
    try {
      await this.engine.prepare();
      yield* this.read(source);
      this.finish();
    } catch (error) {
      const first = this.engine.salvage(error);
      yield;
      throw first;
    }
    yield;
  }

  /** Stops for now: nothing is closed or let out, and a snapshot goes on from here. What a pipe has given is taken in. */
  suspend(): void {
    if (this.unfinished?.live) this.unfinished.cursor.pause?.();
    this.unfinished = undefined;
  }

  /** The input has ended, or no more of it is wanted: the warm-up ends, and every row that is held comes out. */
  finish(): void {
    this.unfinished?.cursor.pause?.();
    this.unfinished = undefined;
    if (!this.engine.peeks) this.engine.finish();
  }

  private get warmupSince(): number {
    const stages = this.engine.chain?.stages.length ?? -1;
    if (this.warmup?.stages !== stages) this.warmup = { since: Date.now(), stages };
    return this.warmup.since;
  }

  private timeoutIn(): number {
    return this.warmupSince + this.warmupTimeout - Date.now();
  }

  private holdingIn(quiet: number): number {
    return this.idle === NEVER && !this.hasToldOfClock && this.engine.chain?.waitsForClock ? HOLDING_MS - quiet : NEVER;
  }

  private laterNoticeIn(): number {
    if (this.engine.chain === undefined || this.hasToldOfWarmup || this.warmupTimeout < NEVER) return NEVER;
    return this.warmupSince + HOLDING_MS - Date.now();
  }

  /** A pause is worth putting to the engine only if rows have come since it last refused one. */
  private pauseIn(quiet: number): number {
    return this.engine.heedsPauses && this.stall?.rows !== this.engine.waiting ? this.pauseMs - quiet : NEVER;
  }

  /** Whoever has set a timeout knows what the run waits for. */
  private noticeIn(): number {
    if (this.stall === undefined || this.engine.chain !== undefined || this.hasExplained || this.warmupTimeout < NEVER)
      return NEVER;
    return this.stall.since + PATIENCE_MS - Date.now();
  }

  private async *whileQuiet(
    next: Promise<boolean>,
    cursor: Cursor,
    wakeIn?: () => number,
  ): AsyncGenerator<void, boolean> {
    const since = Date.now();
    let more = await within(next, cursor.pause === undefined ? this.dueIn(0) : this.pauseMs);
    while (more === undefined) {
      cursor.pause?.();
      this.tick(Date.now() - since);
      yield;
      more = await within(next, Math.min(this.dueIn(Date.now() - since), wakeIn?.() ?? NEVER), (giveUp) => {
        this.stopWaiting = giveUp;
      });
    }
    return more;
  }
}
