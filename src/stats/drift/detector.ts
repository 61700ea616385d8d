import type { Saveable } from "../saveable.js";

/** Watches a series for a change. What it finds does not depend on the unit or the origin of the values. */
export interface Detector<Saved = unknown> extends Saveable<Saved> {
  /** Takes in a value, which is not NaN. Returns whether there has been a change, and if so starts afresh. */
  add(x: number): boolean;
  /** For a new detector: takes these values for its reference. Without this, they are simply added. */
  startFrom?(sample: readonly number[]): void;
}
