import { scramble } from "../../stats/sampling/random.js";

/** A key that finds no place within this many slots goes in a Map, so that no choice of keys can make a search long. */
const MOST_PROBES = 48;
/** Up to this many keys, a Map is faster: it stays in the cache, and a string that it has met has its hash with it. */
const FEW_KEYS = 16_384;

function hashOf(key: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < key.length; i++) hash = Math.imul(hash ^ key.charCodeAt(i), 0x01000193);
  return scramble(hash);
}

/**
 * Finds a key's number, which is never 0. With a million keys, linear probing in a typed array misses the cache once
 * where a Map misses it several times, and takes half the memory.
 */
export class KeyIndex {
  /** Each slot is a hash and a number, and at most half of them are taken. There are none while the keys are few. */
  private slots = new Int32Array(0);
  private taken = 0;
  private readonly others = new Map<string, number>();

  /** `keys` has the key of each number. */
  constructor(private readonly keys: readonly string[]) {}

  get size(): number {
    return this.taken + this.others.size;
  }

  /** 0 if the key is not known. */
  get(key: string): number {
    const slot = this.slotOf(key);
    return slot >= 0 ? this.slots[slot + 1] : this.others.size > 0 ? (this.others.get(key) ?? 0) : 0;
  }

  /** The key must not be known. */
  add(id: number): void {
    if (this.size >= FEW_KEYS && 4 * this.taken >= this.slots.length) this.grow();
    if (this.slots.length === 0) this.others.set(this.keys[id], id);
    else this.insert(hashOf(this.keys[id]), id);
  }

  delete(key: string): void {
    let hole = this.slotOf(key);
    if (hole < 0) {
      this.others.delete(key);
      return;
    }
    const { slots } = this;
    const mask = slots.length - 1;
    // Each later key of the run moves back into the hole, unless that is before its own first slot.
    for (let slot = (hole + 2) & mask; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      const distance = (slot - hole) & mask;
      if (distance >= 2 * MOST_PROBES) break;
      if (((slot - (slots[slot] << 1)) & mask) < distance) continue;
      slots[hole] = slots[slot];
      slots[hole + 1] = slots[slot + 1];
      hole = slot;
    }
    slots[hole + 1] = 0;
    this.taken--;
  }

  /** -1 if the key has none. */
  private slotOf(key: string): number {
    if (this.taken === 0) return -1;
    const { slots, keys } = this;
    const hash = hashOf(key);
    for (let probe = 0; probe < MOST_PROBES; probe++) {
      const slot = ((hash + probe) << 1) & (slots.length - 1);
      if (slots[slot + 1] === 0) break;
      if (slots[slot] === hash && keys[slots[slot + 1]] === key) return slot;
    }
    return -1;
  }

  private insert(hash: number, id: number): void {
    const { slots } = this;
    for (let probe = 0; probe < MOST_PROBES; probe++) {
      const slot = ((hash + probe) << 1) & (slots.length - 1);
      if (slots[slot + 1] !== 0) continue;
      slots[slot] = hash;
      slots[slot + 1] = id;
      this.taken++;
      return;
    }
    this.others.set(this.keys[id], id);
  }

  private grow(): void {
    const { slots } = this;
    const others = [...this.others.values()];
    this.slots = new Int32Array(Math.max(8 * FEW_KEYS, 2 * slots.length));
    this.taken = 0;
    this.others.clear();
    for (let slot = 0; slot < slots.length; slot += 2)
      if (slots[slot + 1] !== 0) this.insert(slots[slot], slots[slot + 1]);
    for (const id of others) this.insert(hashOf(this.keys[id]), id);
  }
}
