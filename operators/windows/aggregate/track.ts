import { is, type Value } from "../../../src/core/contract/index.js";
import { compareText } from "../../../src/stats/order.js";
import type { Saveable } from "../../../src/stats/saveable.js";
import { checkShape } from "../../../src/stats/shape.js";
import type { Accumulator, Accumulators, SavedAccumulator } from "../accumulators.js";

/** In milliseconds or in the key's rows. A session's are the times of its first and last rows. */
export interface Window {
  start: number;
  end: number;
  readonly measures: Accumulator;
}

interface SavedTrack {
  key: Value[] | undefined;
  windows: [start: number, end: number, measures: SavedAccumulator][];
  reached: number;
  closed: number;
}

/** One key's open windows, in order of their starts. */
export class Track implements Saveable<SavedTrack> {
  /** The values of the key's columns; undefined until it has had a row. */
  key: Value[] | undefined;
  windows: Window[] = [];
  /** How far its rows have got: their latest time or, for windows of rows, their number. */
  reached = Number.NEGATIVE_INFINITY;
  /** The end of the last window that closed. */
  closed = Number.NEGATIVE_INFINITY;

  constructor(private readonly accumulators: Accumulators) {}

  /** Opens a window, in its place among the others. */
  open(start: number, end: number): Window {
    const { windows } = this;
    const window = { start, end, measures: this.accumulators.create() };
    let at = windows.length;
    while (at > 0 && windows[at - 1].start > start) at--;
    if (at === windows.length) windows.push(window);
    else windows.splice(at, 0, window);
    return window;
  }

  save(): SavedTrack {
    const { key, reached, closed } = this;
    return {
      key,
      reached,
      closed,
      windows: this.windows.map(({ start, end, measures }) => [start, end, measures.save()]),
    };
  }

  load(saved: SavedTrack): void {
    checkShape("a key's windows", saved, {
      key: is.optional(is.list(is.optional(is.present))),
      windows: is.list(is.tuple(is.finite, is.finite, is.anything)),
      reached: is.limit,
      closed: is.limit,
    });
    [this.key, this.reached, this.closed, this.windows] = [saved.key, saved.reached, saved.closed, []];
    for (const [start, end, measures] of saved.windows) this.open(start, end).measures.load(measures);
  }
}

/** Numbers by value, then text by code point, then a gap. */
function compareValues(a: Value, b: Value): number {
  if (typeof a === "string" && typeof b === "string") return compareText(a, b);
  if (typeof a === "number" && typeof b === "number") return a - b;
  const rank = (value: Value): number => ["number", "string", "undefined"].indexOf(typeof value);
  return rank(a) - rank(b);
}

export function compareKeys({ key: a = [] }: Track, { key: b = [] }: Track): number {
  for (let i = 0; i < a.length; i++) {
    const order = compareValues(a[i], b[i]);
    if (order !== 0) return order;
  }
  return 0;
}

/** Lets a key's window out as a row. */
export type Close = (track: Track, window: Window) => void;

/** How rows fall into windows, and when those close. */
export interface Windowing {
  /** The track of the row in hand. */
  current(): Track;
  /** Adds the row that the measures last read. Returns false if every window that it belongs to has closed. */
  add(row: number): boolean;
  /** The earliest start that a window still to close can have, where that is known. */
  earliest?(): number;
  finish?(): void;
}
