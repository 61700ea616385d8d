import type { SavedCounts } from "../../src/stats/counts/bounded-counts.js";
import { Counts } from "../../src/stats/counts/counts.js";
import { DistinctCount, type SavedDistinct } from "../../src/stats/counts/distinct-count.js";
import { Fingerprint } from "../../src/stats/hashing/fingerprint.js";
import { EXACT_VALUES, Quantiles, type SavedQuantiles } from "../../src/stats/quantiles/quantiles.js";
import type { Saveable } from "../../src/stats/saveable.js";

/** A longer text is counted by its start and its hash, so that a column of documents fits in memory. */
const LONGEST_TEXT = 200;

const fingerprint = new Fingerprint();

function hashOf(text: string): number {
  fingerprint.reset();
  fingerprint.add(text);
  return fingerprint.words[1] * 2 ** 21 + (fingerprint.words[2] >>> 11);
}

interface SavedTally<Saved> {
  table: Saved;
  overflow?: SavedDistinct | undefined;
}

/** A table of values, whose size is their distinct count until it fills. Only from then on does a sketch count them. */
abstract class Tally<Saved, Table extends Saveable<Saved>> implements Saveable<SavedTally<Saved>> {
  protected overflow: DistinctCount | undefined;

  constructor(readonly table: Table) {}

  /** Whether the table has lost no value. */
  abstract get isExact(): boolean;
  protected abstract get capacity(): number;
  /** A number for each value in the table. */
  protected abstract keys(): ArrayLike<number> & Iterable<number>;

  get distinct(): number {
    return this.isExact ? this.keys().length : Math.max(this.capacity + 1, this.overflow?.count ?? 0);
  }

  merge(other: this): void {
    const overflow = this.sketch();
    overflow.merge(other.sketch());
    this.table.merge?.(other.table);
    this.overflow = this.isExact ? undefined : overflow;
  }

  save(): SavedTally<Saved> {
    return { table: this.table.save(), overflow: this.overflow?.save() };
  }

  load({ table, overflow }: SavedTally<Saved>): void {
    this.table.load(table);
    this.overflow = overflow && new DistinctCount(0);
    if (overflow) this.overflow?.load(overflow);
  }

  protected sketch(): DistinctCount {
    if (this.overflow !== undefined) return this.overflow;
    const sketch = new DistinctCount(0);
    for (const key of this.keys()) sketch.add(key);
    return sketch;
  }
}

export class NumberTally extends Tally<SavedQuantiles, Quantiles> {
  protected readonly capacity = EXACT_VALUES;

  constructor() {
    super(new Quantiles());
  }

  get isExact(): boolean {
    return !Number.isNaN(this.table.distinct);
  }

  add(x: number): void {
    if (this.table.distinct === this.capacity) this.overflow ??= this.sketch();
    this.overflow?.add(x);
    this.table.add(x);
  }

  /** Ties go to the lower value. */
  mostFrequent(k: number): [value: number, count: number][] {
    const { values, weights } = this.table.points();
    const best: [value: number, count: number][] = [];
    for (let i = 0; i < values.length; i++) {
      let place = best.length;
      while (place > 0 && (weights[i] - best[place - 1][1] || best[place - 1][0] - values[i]) > 0) place--;
      if (place < k) best.splice(place, 0, [values[i], weights[i]]);
      if (best.length > k) best.pop();
    }
    return best;
  }

  protected keys(): Float64Array {
    return this.table.points().values;
  }
}

export class TextTally extends Tally<SavedCounts, Counts> {
  constructor(protected readonly capacity: number) {
    super(new Counts(capacity));
  }

  get isExact(): boolean {
    return this.table.evicted === 0;
  }

  add(text: string): void {
    const key = text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}${hashOf(text)}` : text;
    if (this.table.size === this.capacity) this.overflow ??= this.sketch();
    this.overflow?.add(hashOf(key));
    this.table.add(key);
  }

  mostFrequent(k: number): [text: string, count: number][] {
    const label = (key: string): string => (key.length > LONGEST_TEXT ? `${key.slice(0, LONGEST_TEXT)}…` : key);
    return this.table.mostFrequent(k).map(([key, count]) => [label(key), count]);
  }

  protected keys(): number[] {
    return this.table.entries().map(([key]) => hashOf(key));
  }
}
