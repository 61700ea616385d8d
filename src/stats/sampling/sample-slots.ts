import * as is from "../forms.js";
import { checkShape } from "../shape.js";
import { Random, uniformAt } from "./random.js";

export interface SavedSlots {
  seen: number;
  arrivals: Float64Array;
}

/** Decides which items of a stream a uniform sample holds, and in which slot: Algorithm R (Vitter, 1985). */
export class SampleSlots {
  seen = 0;
  /** For each slot in use, its item's position in the stream. */
  private arrivals: number[] = [];

  constructor(
    readonly capacity: number,
    private readonly seed: number,
  ) {}

  get size(): number {
    return this.arrivals.length;
  }

  /** The slot for the next item, or -1 if it is not sampled. */
  next(): number {
    const arrival = this.seen++;
    const slot = arrival < this.capacity ? arrival : Math.floor(uniformAt(this.seed, arrival) * this.seen);
    if (slot >= this.capacity) return -1;
    this.arrivals[slot] = arrival;
    return slot;
  }

  inArrivalOrder(): number[] {
    return [...this.arrivals.keys()].sort((a, b) => this.arrivals[a] - this.arrivals[b]);
  }

  /** Becomes a sample of both streams. Returns the slots that survive on each side; ours then theirs are the new slots. */
  merge(other: SampleSlots): { ours: number[]; theirs: number[] } {
    const seen = this.seen + other.seen;
    const size = Math.min(this.capacity, seen);
    const random = new Random(uniformAt(this.seed, seen) * 2 ** 53);
    // Each side's share is hypergeometric: as if drawn without replacement from all that both have seen.
    let fromOurs = 0;
    for (let drawn = 0; drawn < size; drawn++) {
      if (random.int(seen - drawn) < this.seen - fromOurs) fromOurs++;
    }
    const ours = random.shuffle([...this.arrivals.keys()]).slice(0, fromOurs);
    const theirs = random.shuffle([...other.arrivals.keys()]).slice(0, size - fromOurs);
    this.arrivals = [
      ...ours.map((slot) => this.arrivals[slot]),
      ...theirs.map((slot) => this.seen + other.arrivals[slot]),
    ];
    this.seen = seen;
    return { ours, theirs };
  }

  save(): SavedSlots {
    return { seen: this.seen, arrivals: new Float64Array(this.arrivals) };
  }

  load(saved: SavedSlots): void {
    const arrivals = is.vector(is.count, Math.min(saved?.seen, this.capacity));
    checkShape("a sample", saved, { seen: is.count, arrivals });
    this.seen = saved.seen;
    this.arrivals = Array.from(saved.arrivals);
  }
}
