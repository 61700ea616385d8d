// What an operator needs to act on the passing of event time, and to make rows of its own.
import type { Saveable } from "../../stats/saveable.js";
import type { PerKey, RowFunction } from "./context.js";

export interface TimerHandlers<State> {
  /** The clock has reached `time`, for which these keys' timers were set. At the end of the input, all timers fire. */
  onTimer(time: number, due: State[]): void;
  /** The key is being forgotten, and its timer with it. */
  onEvict?(state: State): void;
}

/** State for each key, with one timer each. Timers are saved, and fire between rows, in order of time. */
export interface TimedPerKey<State> extends PerKey<State> {
  /** Sets the timer of a state's key, in place of the one that it had. */
  wakeAt(time: number, state: State): void;
}

/**
 * The stream's time, in epoch milliseconds: the latest that it trusts, less the pipeline's lateness. Rows of any key
 * move it, also those that an earlier step drops, and with `idle` so does a quiet input. A row that is far ahead moves
 * it only once the next row has confirmed the jump.
 */
export interface EventClock {
  /** Minus infinity until a time is trusted. */
  readonly now: number;
  /** Where to put a row that has no time: `now`, or before that is known the first row's time, or else NaN. */
  readonly bestGuess: number;
  /** How long the step keeps an idle key; infinite if for ever. */
  readonly keyTtl: number;
  perKey<State extends Saveable>(name: string, create: () => State, handlers: TimerHandlers<State>): TimedPerKey<State>;
}

/** What the fresh rows of a step are to the steps after it. */
export interface FreshRoles {
  /** The names of the columns that are their key, and their time. */
  readonly key?: readonly string[];
  readonly time?: string | undefined;
  /** The earliest time that a row still to come can have. It moves the clock of the later steps. */
  earliest?(): number;
}

/** For a step that takes rows in, and lets only rows of its own go on. Those have just the columns that it appends. */
export interface Emitter {
  /** Adds a fresh row. `fill` sets each of the step's columns; it is called later, so what it reads must not change. */
  emit(fill: RowFunction): void;
}
