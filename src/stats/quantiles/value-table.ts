import { scramble } from "../sampling/random.js";
import { type Distribution, emptyDistribution } from "./distribution.js";
import { risingOrder } from "./radix-sort.js";

/** A table this small is searched from end to end, and saves the memory of an index. */
const UNINDEXED = 8;
const NONE = new Int32Array(0);

const double = new Float64Array(1);
const words = new Int32Array(double.buffer);

/** Its high bits choose the slot. Fibonacci hashing spreads a run of whole numbers so evenly that hardly any collide. */
function hash(value: number): number {
  if ((value | 0) === value) return Math.imul(value | 0, 0x9e3779b1);
  double[0] = value;
  return scramble(words[0] ^ Math.imul(words[1], 0x9e3779b1));
}

/** The weight of each distinct number: a hash table on typed arrays, with linear probing. */
export class ValueTable {
  size = 0;
  /** Value and weight of each entry, in order of arrival. */
  private pairs = new Float64Array(8);
  /** Entry numbers plus one, by hash; 0 is a free slot. */
  private index = NONE;
  /** The entries that `sorted` has met, by rising value, so that each is sorted only once. */
  private order = NONE;

  add(value: number, weight: number): void {
    const entry = this.find(value);
    if (entry >= 0) this.pairs[2 * entry + 1] += weight;
    else this.append(value, weight, ~entry);
  }

  /** Adds values from `from` on while the table has them already, and returns where it stopped. */
  addKnown(values: Readonly<Float64Array>, from: number, to: number, weight: number): number {
    const { pairs } = this;
    for (let i = from; i < to; i++) {
      const entry = this.find(values[i]);
      if (entry < 0) return i;
      pairs[2 * entry + 1] += weight;
    }
    return to;
  }

  /** Gives each entry a new weight, in order of arrival, and removes those that get 0. */
  reweigh(weigh: (value: number, weight: number, entry: number) => number): void {
    const { pairs, size } = this;
    this.size = 0;
    this.index.fill(0);
    this.order = NONE;
    for (let entry = 0; entry < size; entry++) {
      const weight = weigh(pairs[2 * entry], pairs[2 * entry + 1], entry);
      if (weight > 0) this.add(pairs[2 * entry], weight);
    }
  }

  /** A copy, in order of arrival. */
  entries(): Distribution {
    return this.gather(new Int32Array(this.size).map((_, entry) => entry));
  }

  /** A copy, by rising value. */
  sorted(): Distribution {
    if (this.order.length < this.size) this.extendOrder();
    return this.gather(this.order);
  }

  /** The entry that holds `value`, or the complement (~) of the free slot where it belongs. */
  private find(value: number): number {
    const { pairs, index } = this;
    if (index.length === 0) {
      for (let entry = 0; entry < this.size; entry++) if (pairs[2 * entry] === value) return entry;
      return ~0;
    }
    const mask = index.length - 1;
    for (let slot = hash(value) >>> Math.clz32(mask); ; slot = (slot + 1) & mask) {
      const entry = index[slot] - 1;
      if (entry < 0) return ~slot;
      if (pairs[2 * entry] === value) return entry;
    }
  }

  private append(value: number, weight: number, slot: number): void {
    if (2 * this.size === this.pairs.length) {
      this.grow();
      this.add(value, weight);
      return;
    }
    this.pairs[2 * this.size] = value;
    this.pairs[2 * this.size + 1] = weight;
    this.size++;
    if (this.index.length > 0) this.index[slot] = this.size;
  }

  private grow(): void {
    const capacity = 2 * this.size;
    const pairs = new Float64Array(2 * capacity);
    pairs.set(this.pairs);
    this.pairs = pairs;
    if (capacity <= UNINDEXED) return;
    this.index = new Int32Array(2 * capacity);
    for (let entry = 0; entry < this.size; entry++) this.index[~this.find(pairs[2 * entry])] = entry + 1;
  }

  private extendOrder(): void {
    const { pairs, order: known } = this;
    const fresh = new Float64Array(this.size - known.length);
    for (let i = 0; i < fresh.length; i++) fresh[i] = pairs[2 * (known.length + i)];
    const rising = risingOrder(fresh);
    const order = new Int32Array(this.size);
    let taken = 0;
    for (let i = 0; i < fresh.length; i++) {
      const value = fresh[rising[i]];
      for (; taken < known.length && pairs[2 * known[taken]] < value; taken++) order[taken + i] = known[taken];
      order[taken + i] = known.length + rising[i];
    }
    for (; taken < known.length; taken++) order[taken + fresh.length] = known[taken];
    this.order = order;
  }

  private gather(entries: Int32Array): Distribution {
    const { values, weights } = emptyDistribution(entries.length);
    for (let i = 0; i < entries.length; i++) {
      values[i] = this.pairs[2 * entries[i]];
      weights[i] = this.pairs[2 * entries[i] + 1];
    }
    return { values, weights };
  }
}
