import type { Saveable } from "../../stats/saveable.js";
import type { EventClock, TimedPerKey, TimerHandlers } from "../contract/event-time.js";
import { whereIs } from "../data/batch.js";
import { type NumberColumn, Output } from "../data/column.js";
import { TRAITS } from "../data/column-types.js";
import { Timers } from "../state/timers.js";
import { milliseconds, TIME_UNITS } from "../time/duration.js";
import { TrustedTime } from "../time/trusted-time.js";
import type { BoundStep } from "./bound-step.js";

/** Disorder in a real stream is far less than this, and the error of a device's broken clock far more. */
export const LEAST_WILD_JUMP = TIME_UNITS.days;

const showTime = TRAITS.datetime.toText;

/** A step's reading of the stream's clock. Steps that read one time column agree on it. */
export class StepClock implements EventClock {
  readonly trusted: TrustedTime;
  /** A smaller jump is not worth a warning. */
  notableJump = 0;
  /** Called when the clock has moved. */
  onMove: (() => void) | undefined;
  holdsRows: (() => boolean) | undefined;
  private readonly queues: Timers<object>[] = [];
  /** The rows of the frame with this serial number have been seen up to `nextRow`. */
  private serial = -1;
  private nextRow = 0;

  constructor(
    private readonly step: BoundStep,
    readonly column: NumberColumn,
  ) {
    const { lateness = "0" } = step.environment.settings;
    this.trusted = step.history("$clock", new TrustedTime(Math.max(LEAST_WILD_JUMP, milliseconds(lateness))));
  }

  get now(): number {
    return this.trusted.now;
  }

  get bestGuess(): number {
    const { now, unconfirmed } = this.trusted;
    return now > Number.NEGATIVE_INFINITY ? now : unconfirmed;
  }

  get keyTtl(): number {
    return this.step.keyTtl;
  }

  /** Something happens when it moves, also without a row. */
  get isActive(): boolean {
    return this.queues.length > 0 || this.onMove !== undefined;
  }

  /** Rows wait for it to move. */
  get isAwaited(): boolean {
    return this.holdsRows?.() || this.queues.some(({ size }) => size > 0);
  }

  perKey<State extends Saveable>(
    name: string,
    create: () => State,
    { onTimer, onEvict }: TimerHandlers<State>,
  ): TimedPerKey<State> {
    const states = this.step.perKey(name, create, (state) => {
      timers.clear(state);
      onEvict?.(state);
    });
    const timers = this.step.history(`$timers ${name}`, new Timers(() => states.entries(), onTimer));
    this.queues.push(timers as unknown as Timers<object>);
    return { ...states, wakeAt: (time, state) => timers.set(time, state) };
  }

  clearOrphanTimers(): void {
    for (const timers of this.queues) timers.clearOrphans();
  }

  /** Moves on to a row of the frame, before the step sees it. */
  turnTo(row: number): void {
    if (!this.isActive) {
      this.see(row);
      return;
    }
    const { frame } = this.step.environment;
    this.seeDropped(row);
    this.nextRow = row + 1;
    if (frame.hasFloors) this.trusted.reach(frame.floors[row]);
    this.see(row);
    this.moved(this.now);
  }

  /** The step has had its last row of the frame. */
  endFrame(): void {
    if (!this.isActive) return;
    this.seeDropped(this.step.environment.frame.batch.length);
    this.moved(this.now);
  }

  /** An earlier step promises that no row is to come from before this time. */
  reach(time: number): void {
    if (!this.isActive) return;
    this.trusted.reach(time);
    this.moved(this.now);
  }

  /** The input has been quiet for so many milliseconds. */
  runOn(quiet: number): void {
    if (!this.isActive) return;
    this.trusted.runOn(quiet);
    this.moved(this.now);
  }

  /** The input has ended. */
  finish(): void {
    this.moved(Number.MAX_VALUE);
  }

  private moved(until: number): void {
    const { queues } = this;
    this.onMove?.();
    for (;;) {
      let first = queues[0];
      for (let i = 1; i < queues.length; i++) if (queues[i].next < first.next) first = queues[i];
      if (first === undefined || first.next > until) return;
      first.fireNext();
    }
  }

  /** Rows that a filter has taken out still tell the time, unless a step had yet to work it out. */
  private seeDropped(before: number): void {
    const { frame } = this.step.environment;
    if (this.serial !== frame.serial) [this.serial, this.nextRow] = [frame.serial, 0];
    if (this.nextRow >= before || this.column.store instanceof Output) return;
    for (; this.nextRow < before; this.nextRow++) {
      if (frame.dropped[this.nextRow] === 0) continue;
      if (frame.hasFloors) this.trusted.reach(frame.floors[this.nextRow]);
      this.see(this.nextRow);
    }
  }

  private see(row: number): void {
    const time = this.column.values[row];
    if (Number.isNaN(time)) return;
    const before = this.now;
    const wild = this.trusted.see(time);
    if (!Number.isNaN(wild)) this.report(wild, before, row);
  }

  /** In rows that are sorted by key, time starts again with each key, and the last before that is not wild. */
  private report(wild: number, clock: number, row: number): void {
    const { frame, journal } = this.step.environment;
    const time = this.column.values[row];
    const isBack = clock > Number.NEGATIVE_INFINITY && time >= clock - this.trusted.tolerance;
    if (journal.rehearsing || !(wild - time > (isBack ? this.notableJump : 5 * 365 * TIME_UNITS.days))) return;
    const where = whereIs(frame.batch.shape.dialect, frame.batch.line(row));
    journal.warnOfColumn(
      this.column.name,
      "wild time",
      `${showTime(wild)} is far ahead of the ${showTime(time)} that follows it in ${where}, so it moves no clock and ` +
        "harms no other row. To refuse such rows, pass --max-jump 7d.",
    );
  }
}
