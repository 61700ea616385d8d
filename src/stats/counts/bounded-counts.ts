import * as is from "../forms.js";
import { compareText } from "../order.js";
import { ownText } from "../own-text.js";
import { checkShape, damaged } from "../shape.js";

export interface SavedCounts {
  categories: string[];
  counts: Float64Array;
  priorities: Float64Array;
  total: number;
  evicted: number;
}

interface Cell<Entry> {
  readonly category: string;
  /** Occurrences since the category last came in. */
  count: number;
  /** `count`, plus the priority of the category that it displaced. */
  priority: number;
  readonly entry: Entry;
}

/**
 * What `Counts` and `CategoryTable` share: counts of at most `capacity` categories, exact until one more arrives.
 *
 * Eviction is Space-Saving (Metwally, Agrawal and El Abbadi, 2005). A newcomer displaces the category of lowest
 * priority, the oldest among equals, and inherits that priority, so it is not itself the next to go. Any category with
 * more than 1 / capacity of the stream is therefore held. The inherited part is never reported as a count.
 */
export abstract class BoundedCounts<Entry> {
  /** In order of arrival. */
  protected readonly cells = new Map<string, Cell<Entry>>();
  private added = 0;
  private evictions = 0;
  /** The cells that had the lowest priority, `floor`, at the last scan; the oldest is last. */
  private candidates: Cell<Entry>[] = [];
  private floor = 0;
  /** What `get` last found. An encoder reads a row's category and then counts it, and need search only once. */
  private found: Cell<Entry> | undefined;

  constructor(
    private readonly capacity: number,
    protected readonly createEntry: () => Entry,
  ) {
    if (!(capacity >= 1)) throw new RangeError(`capacity must be at least 1, not ${capacity}`);
  }

  /** How many values were added, those of evicted categories included. */
  get total(): number {
    return this.added;
  }

  get size(): number {
    return this.cells.size;
  }

  get evicted(): number {
    return this.evictions;
  }

  /** Counts one occurrence. Returns the category's entry, where the table keeps them. */
  add(category: string): Entry {
    const cell = this.found?.category === category ? this.found : (this.cells.get(category) ?? this.admit(category));
    cell.count++;
    cell.priority++;
    this.added++;
    return cell.entry;
  }

  /** The count of a category, never too high; 0 if it is not held. */
  get(category: string): number {
    this.found = this.cells.get(category);
    return this.found?.count ?? 0;
  }

  categories(): Iterable<string> {
    return this.cells.keys();
  }

  /** The categories and their counts, in order of arrival. */
  entries(): [category: string, count: number][] {
    return Array.from(this.cells.values(), (cell) => [cell.category, cell.count]);
  }

  /** The `k` highest counts, falling. Ties go to the category that sorts first. */
  mostFrequent(
    k: number,
    compare: (a: string, b: string) => number = compareText,
  ): [category: string, count: number][] {
    const byFrequency = (a: [string, number], b: [string, number]): number => b[1] - a[1] || compare(a[0], b[0]);
    const entries = this.entries();
    if (k === 1 && entries.length > 0) return [entries.reduce((a, b) => (byFrequency(b, a) < 0 ? b : a))];
    return entries.sort(byFrequency).slice(0, k);
  }

  protected mergeCounts(other: BoundedCounts<Entry>, mergeEntry?: (into: Entry, from: Entry) => void): void {
    for (const theirs of other.cells.values()) {
      const cell = this.cells.get(theirs.category) ?? this.insert(theirs.category, 0, 0);
      cell.count += theirs.count;
      cell.priority += theirs.priority;
      mergeEntry?.(cell.entry, theirs.entry);
    }
    this.added += other.added;
    this.evictions += other.evictions;
    this.candidates = [];
    const excess = this.cells.size - this.capacity;
    if (excess <= 0) return;
    const rarestFirst = [...this.cells.values()].sort((a, b) => a.priority - b.priority);
    for (const cell of rarestFirst.slice(0, excess)) this.evict(cell);
  }

  protected saveCounts(): SavedCounts {
    const cells = [...this.cells.values()];
    return {
      categories: cells.map((cell) => cell.category),
      counts: new Float64Array(cells.map((cell) => cell.count)),
      priorities: new Float64Array(cells.map((cell) => cell.priority)),
      total: this.added,
      evicted: this.evictions,
    };
  }

  protected loadCounts(saved: SavedCounts): void {
    checkShape("category counts", saved, {
      categories: is.set(is.text),
      counts: is.vector(is.amount, saved?.categories?.length),
      priorities: is.vector(is.finite, saved?.categories?.length),
      total: is.amount,
      evicted: is.count,
    });
    const { categories, counts, priorities } = saved;
    if (categories.length > this.capacity) throw damaged("category counts", "categories");
    this.cells.clear();
    this.found = undefined;
    for (const [i, category] of categories.entries()) this.insert(category, counts[i], priorities[i]);
    this.added = saved.total;
    this.evictions = saved.evicted;
    this.candidates = [];
  }

  private admit(category: string): Cell<Entry> {
    if (this.cells.size < this.capacity) return this.insert(category, 0, 0);
    const rarest = this.rarest();
    this.evict(rarest);
    return this.insert(category, 0, rarest.priority);
  }

  private insert(category: string, count: number, priority: number): Cell<Entry> {
    const cell = { category: ownText(category), count, priority, entry: this.createEntry() };
    this.cells.set(cell.category, cell);
    return cell;
  }

  private evict(cell: Cell<Entry>): void {
    this.cells.delete(cell.category);
    this.found = undefined;
    this.evictions++;
  }

  /** Each scan finds a higher floor, and the floor is at most total / capacity: scans cost O(1) for each value added. */
  private rarest(): Cell<Entry> {
    for (;;) {
      const candidate = this.candidates.pop();
      if (candidate === undefined) this.scan();
      else if (candidate.priority === this.floor) return candidate;
    }
  }

  private scan(): void {
    this.floor = Number.POSITIVE_INFINITY;
    for (const cell of this.cells.values()) {
      if (cell.priority > this.floor) continue;
      if (cell.priority < this.floor) this.candidates.length = 0;
      this.floor = cell.priority;
      this.candidates.push(cell);
    }
    this.candidates.reverse();
  }
}
