import type { KeyStore } from "../keyed/key-store.js";
import type { Observation, WindowSummary } from "./window-summary.js";

/** What the windows of one series have in common. Lengths are in the unit of the stamps: rows, or milliseconds. */
export interface WindowShape {
  readonly lengths: readonly number[];
  /** A window holds the stamps in [now - length, now), and not those in (now - length, now]. */
  readonly isClosedLeft: boolean;
  /** The most records that a key may have. */
  readonly most: number;
}

/** The windows of one series, for every key. For each row: `advance`, then `add` and `read` in either order, then `settle`. */
export interface KeyedWindows extends KeyStore {
  /** Turns to a key, and moves its windows on. `now` never falls for a key. */
  advance(id: number, now: number): void;
  /** Returns false if something had to go early to make room. */
  add(now: number, observation: Observation): boolean;
  /** The result holds until the next call. */
  read(window: number): WindowSummary;
  settle?(): void;
  /** Whether any window of a key would still hold something at this time. */
  isLive(id: number, now: number): boolean;
}
