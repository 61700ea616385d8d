import * as is from "../forms.js";
import type { Saveable } from "../saveable.js";
import { checkShape } from "../shape.js";

const WORD = 2 ** 32;

/** MurmurHash3's finaliser: a bijection of 32-bit words in which every input bit moves every output bit. */
export function scramble(word: number): number {
  const first = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}

function absorb(state: number, integer: number): number {
  return scramble(scramble(state ^ integer) + Math.floor(integer / WORD) + 0x9e3779b9);
}

function toFraction(high: number, low: number): number {
  return ((high >>> 5) * 2 ** 26 + (low >>> 6)) / 2 ** 53;
}

/** The `n`th uniform number in [0, 1) for a seed, with no state to keep. Both are integers up to 2^53. */
export function uniformAt(seed: number, n: number): number {
  return toFraction(absorb(absorb(0x243f6a88, seed), n), absorb(absorb(0x13198a2e, n), seed));
}

interface SavedRandom {
  a: number;
  b: number;
  c: number;
  counter: number;
}

/** A seeded generator: Chris Doty-Humphrey's sfc32. */
export class Random implements Saveable<SavedRandom> {
  private a = 0;
  private b = 0;
  private c = 0;
  private counter = 1;

  constructor(seed: number) {
    this.b = seed | 0;
    this.c = Math.floor(seed / WORD) | 0;
    // Neighbouring seeds start out alike.
    for (let i = 0; i < 15; i++) this.word();
  }

  /** Uniform in [0, 1). */
  next(): number {
    return toFraction(this.word(), this.word());
  }

  /** A uniform integer from 0 to `n` - 1. */
  int(n: number): number {
    return Math.floor(this.next() * n);
  }

  /** Standard normal, by the Box-Muller transform. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.next())) * Math.cos(2 * Math.PI * this.next());
  }

  /** Fisher-Yates, in place. Returns its argument. */
  shuffle<Items extends { length: number; [index: number]: unknown }>(items: Items): Items {
    for (let last = items.length - 1; last > 0; last--) {
      const chosen = this.int(last + 1);
      const item = items[chosen];
      items[chosen] = items[last];
      items[last] = item;
    }
    return items;
  }

  save(): SavedRandom {
    return { a: this.a, b: this.b, c: this.c, counter: this.counter };
  }

  load(saved: SavedRandom): void {
    checkShape("a random generator", saved, { a: is.integer, b: is.integer, c: is.integer, counter: is.integer });
    this.a = saved.a;
    this.b = saved.b;
    this.c = saved.c;
    this.counter = saved.counter;
  }

  private word(): number {
    const result = (this.a + this.b + this.counter) | 0;
    this.counter = (this.counter + 1) | 0;
    this.a = this.b ^ (this.b >>> 9);
    this.b = (this.c + (this.c << 3)) | 0;
    this.c = (((this.c << 21) | (this.c >>> 11)) + result) | 0;
    return result;
  }
}
