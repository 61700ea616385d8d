import type { UndoLog } from "../keyed/undo-log.js";
import { EXACT_VALUES, Quantiles, type SavedQuantiles } from "../quantiles/quantiles.js";
import type { Saveable } from "../saveable.js";
import { checkShape } from "../shape.js";
import { SortedCounts } from "./sorted-counts.js";

/** The digest is read again when the values have grown by this share, which bounds the error in rank that waiting adds. */
const STALE_SHARE = 1 / 256;

interface SavedRunningQuantiles {
  pairs: number[];
  digest?: SavedQuantiles | undefined;
  readings: number[];
  due: number;
}

/**
 * Quantiles of all values so far, to be read after every one. `Quantiles` ranks its whole table for a read, so the exact
 * stage is kept here in order, and past it the digest is read at counts that are fixed in advance.
 */
export class RunningQuantiles implements Saveable<SavedRunningQuantiles> {
  private state: SortedCounts | Quantiles;
  private readings: readonly number[];
  private due = 0;

  constructor(private readonly levels: readonly number[]) {
    this.state = new SortedCounts(levels);
    this.readings = [];
  }

  add(x: number, undo?: UndoLog): void {
    if (undo && !this.noteAdding(x, undo)) return;
    if (this.state instanceof SortedCounts) {
      this.state.add(x, 1);
      if (this.state.distinct <= EXACT_VALUES) return;
      this.state = toDigest(this.state.pairs());
    } else this.state.add(x);
    if (this.state.count >= this.due) this.catchUp();
  }

  merge({ state: theirs }: RunningQuantiles): void {
    if (this.state instanceof SortedCounts && theirs instanceof SortedCounts) {
      const pairs = theirs.pairs();
      for (let at = 0; at < pairs.length; at += 2) this.state.add(pairs[at], pairs[at + 1]);
      if (this.state.distinct > EXACT_VALUES) this.state = toDigest(this.state.pairs());
    } else {
      if (this.state instanceof SortedCounts) this.state = toDigest(this.state.pairs());
      this.state.merge(theirs instanceof SortedCounts ? toDigest(theirs.pairs()) : theirs);
    }
    this.catchUp();
  }

  /** Reads the digest now, if there is one. */
  catchUp(): void {
    if (this.state instanceof SortedCounts) return;
    this.readings = this.state.quantiles(this.levels);
    this.due = this.state.count * (1 + STALE_SHARE);
  }

  /** The quantile at `levels[index]`. There must be a value. */
  quantile(index: number): number {
    return this.state instanceof SortedCounts ? this.state.quantile(index) : this.readings[index];
  }

  save(): SavedRunningQuantiles {
    const { state, readings, due } = this;
    const kept = state instanceof SortedCounts ? { pairs: state.pairs() } : { pairs: [], digest: state.save() };
    return { ...kept, readings: [...readings], due };
  }

  load(saved: SavedRunningQuantiles): void {
    checkShape("running quantiles", saved, { pairs: "list", readings: "list", due: "number" });
    const { pairs, digest, readings, due } = saved;
    if (digest === undefined) {
      this.state = new SortedCounts(this.levels);
      for (let at = 0; at < pairs.length; at += 2) this.state.add(pairs[at], pairs[at + 1]);
    } else {
      this.state = new Quantiles();
      this.state.load(digest);
    }
    this.readings = [...readings];
    this.due = due;
  }

  /** Returns false if there is no need to add a value that will be undone, since no reading would change. */
  private noteAdding(x: number, undo: UndoLog): boolean {
    const { state } = this;
    if (state instanceof Quantiles && state.count + 1 < this.due) return false;
    if (state instanceof SortedCounts && state.distinct < EXACT_VALUES) undo.add(() => state.add(x, -1));
    else {
      const saved = this.save();
      undo.add(() => this.load(saved));
    }
    return true;
  }
}

function toDigest(pairs: readonly number[]): Quantiles {
  const digest = new Quantiles();
  for (let at = 0; at < pairs.length; at += 2) for (let left = pairs[at + 1]; left > 0; left--) digest.add(pairs[at]);
  return digest;
}
