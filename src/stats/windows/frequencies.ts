import * as is from "../forms.js";
import { compareText } from "../order.js";
import { ownText } from "../own-text.js";
import type { Saveable } from "../saveable.js";
import { checkShape } from "../shape.js";
import type { Item } from "./window-summary.js";

interface Entry {
  readonly item: Item;
  count: number;
  /** In the heap. */
  place: number;
}

export interface SavedFrequencies {
  items: Item[];
  counts: number[];
  forgotten: [count: number, weight: number];
}

/** The more frequent comes first, and then the one that sorts first: numbers before texts. */
function compare({ item: a, count }: Entry, { item: b, count: other }: Entry): number {
  if (count !== other) return other - count;
  if (typeof a === "number") return typeof b === "number" ? a - b : -1;
  return typeof b === "number" ? 1 : compareText(a, b);
}

export const isItem: is.Form = (item) => is.text(item) || is.limit(item);

export function weightOf(count: number): number {
  return count > 1 ? count * Math.log(count) : 0;
}

/** How often each value occurs, with the mode and the entropy ready after every change. */
export class Frequencies implements Saveable<SavedFrequencies> {
  private readonly entries = new Map<Item, Entry>();
  /** The mode is at the top. */
  private heap: Entry[] = [];
  private total = 0;
  /** The sum of c ln c over the counts, in two fixed-point parts. Both are exact, so a value that has left leaves no residue. */
  private coarse = 0;
  private fine = 0;
  /** How many occurrences are of values that were let go, and their part of that sum. */
  private forgotten: [count: number, weight: number] = [0, 0];

  get distinct(): number {
    return this.heap.length;
  }

  get isExact(): boolean {
    return this.forgotten[0] === 0;
  }

  get mode(): Item {
    return this.heap[0].item;
  }

  /** In nats. */
  get entropy(): number {
    if (this.heap.length === 1 && this.isExact) return 0;
    const n = this.total + this.forgotten[0];
    return Math.max(0, Math.log(n) - (this.coarse + this.fine + this.forgotten[1]) / n);
  }

  /** Adds `item` so many times. A negative number takes out copies, which must be there. */
  add(item: Item, times: number): void {
    const entry = this.entries.get(item) ?? this.admit(item);
    this.weigh(entry.count, -1);
    entry.count += times;
    this.weigh(entry.count, 1);
    this.total += times;
    if (entry.count > 0) this.settle(entry, entry.place);
    else this.remove(entry);
  }

  /** Adds occurrences of values that are not known, with their sum of c ln c. One that comes again counts as new. */
  addUnknown(count: number, weight: number): void {
    this.forgotten[0] += count;
    this.forgotten[1] += weight;
  }

  /** Lets all but the most frequent go. */
  keep(most: number): void {
    for (const { item, count } of this.ranked().slice(most)) {
      this.add(item, -count);
      this.addUnknown(count, weightOf(count));
    }
  }

  merge(other: Frequencies): void {
    for (const { item, count } of other.heap) this.add(item, count);
    this.addUnknown(...other.forgotten);
  }

  save(): SavedFrequencies {
    const ranked = this.ranked();
    return {
      items: ranked.map(({ item }) => item),
      counts: ranked.map(({ count }) => count),
      forgotten: [...this.forgotten],
    };
  }

  load(saved: SavedFrequencies): void {
    checkShape("frequencies", saved, {
      items: is.set(isItem),
      counts: is.list(is.count, saved?.items?.length),
      forgotten: is.tuple(is.count, is.amount),
    });
    this.entries.clear();
    this.heap = [];
    this.total = this.coarse = this.fine = 0;
    for (const [i, item] of saved.items.entries()) this.add(item, saved.counts[i]);
    this.forgotten = [...saved.forgotten];
  }

  private ranked(): Entry[] {
    return [...this.heap].sort(compare);
  }

  private weigh(count: number, sign: number): void {
    const weight = weightOf(count);
    const coarse = Math.round(weight * 2 ** 16) / 2 ** 16;
    this.coarse += sign * coarse;
    this.fine += (sign * Math.round((weight - coarse) * 2 ** 50)) / 2 ** 50;
  }

  private admit(item: Item): Entry {
    // Adding 0 turns -0 into 0, so that it does not matter which came first.
    const entry = { item: typeof item === "number" ? item + 0 : ownText(item), count: 0, place: this.heap.length };
    this.entries.set(entry.item, entry);
    this.heap.push(entry);
    return entry;
  }

  private remove(entry: Entry): void {
    this.entries.delete(entry.item);
    const last = this.heap.pop() as Entry;
    if (last !== entry) this.settle(last, entry.place);
  }

  /** Puts an entry in the heap at `start`, or as far up or down from there as it belongs. */
  private settle(entry: Entry, start: number): void {
    const { heap } = this;
    let place = start;
    for (;;) {
      let next = (place - 1) >> 1;
      if (place === 0 || compare(entry, heap[next]) > 0) {
        next = 2 * place + 1;
        if (next + 1 < heap.length && compare(heap[next + 1], heap[next]) < 0) next++;
        if (next >= heap.length || compare(entry, heap[next]) < 0) break;
      }
      heap[place] = heap[next];
      heap[place].place = place;
      heap[next] = entry;
      place = next;
    }
    heap[place] = entry;
    entry.place = place;
  }
}
