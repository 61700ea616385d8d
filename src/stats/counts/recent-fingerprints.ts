import * as is from "../forms.js";
import { FINGERPRINT_WORDS as WORDS } from "../hashing/fingerprint.js";
import type { Saveable } from "../saveable.js";
import { checkShape, damaged } from "../shape.js";

const BYTES = 4 * WORDS;
/** A multiple of 3, so that the pieces' base64 can be joined. */
const PIECE = 3 * 4096;

interface SavedFingerprints {
  seen: number;
  /** The ring's words, little-endian, in base64. */
  ring: string;
}

function toBase64(words: Int32Array): string {
  const view = new DataView(new ArrayBuffer(words.byteLength));
  for (let i = 0; i < words.length; i++) view.setInt32(4 * i, words[i], true);
  const bytes = new Uint8Array(view.buffer);
  const pieces: string[] = [];
  for (let at = 0; at < bytes.length; at += PIECE)
    pieces.push(btoa(Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + PIECE))));
  return pieces.join("");
}

function fromBase64(text: string): Int32Array {
  const bytes = atob(text);
  const words = new Int32Array(bytes.length >> 2);
  for (let i = 0; i < bytes.length; i++) words[i >> 2] |= bytes.charCodeAt(i) << (8 * (i & 3));
  return words;
}

/** The last `capacity` fingerprints in a ring, with a linear-probing index to the latest of each. */
export class RecentFingerprints implements Saveable<SavedFingerprints> {
  /** How many were added. */
  seen = 0;
  private ring: Int32Array = new Int32Array(0);
  /** Each bucket is a slot of the ring plus 1, or 0 if it is free. At most half are in use. */
  private buckets = new Int32Array(1);

  /** The next fingerprint is only looked up. */
  private isTrying = false;

  constructor(private readonly capacity: number) {}

  /** Adds a fingerprint. Returns how far back its last equal was, from 1 to `capacity`, or else 0. */
  add(words: Int32Array): number {
    const { capacity, seen } = this;
    const slot = seen % capacity;
    if (slot * WORDS === this.ring.length) this.grow();
    const equal = this.buckets[this.find(words, 0)] - 1;
    if (!this.isTrying) {
      if (seen >= capacity) this.forget(slot);
      for (let i = 0; i < WORDS; i++) this.ring[slot * WORDS + i] = words[i];
      this.index(slot);
      this.seen++;
    }
    if (equal < 0) return 0;
    return equal < slot ? slot - equal : slot - equal + capacity;
  }

  prepareUndo(): () => void {
    this.isTrying = true;
    return () => {
      this.isTrying = false;
    };
  }

  save(): SavedFingerprints {
    return { seen: this.seen, ring: toBase64(this.ring.subarray(0, this.size * WORDS)) };
  }

  load(saved: SavedFingerprints): void {
    checkShape("a window of rows", saved, { seen: is.count, ring: is.text });
    if (saved.ring?.length !== (Math.min(saved.seen, this.capacity) * BYTES * 4) / 3)
      throw damaged("a window of rows", "ring");
    this.seen = saved.seen;
    this.adopt(fromBase64(saved.ring));
  }

  private get size(): number {
    return Math.min(this.seen, this.capacity);
  }

  /** The bucket that has the fingerprint at `words[start]`, or the free one where it belongs. */
  private find(words: Int32Array, start: number): number {
    const { ring, buckets } = this;
    const mask = buckets.length - 1;
    for (let bucket = words[start] & mask; ; bucket = (bucket + 1) & mask) {
      const at = (buckets[bucket] - 1) * WORDS;
      if (at < 0) return bucket;
      if (ring[at] === words[start] && ring[at + 1] === words[start + 1] && ring[at + 2] === words[start + 2])
        return bucket;
    }
  }

  private index(slot: number): void {
    this.buckets[this.find(this.ring, slot * WORDS)] = slot + 1;
  }

  /** Frees the slot's bucket, unless a later equal has taken it, and closes the hole (Knuth's Algorithm R). */
  private forget(slot: number): void {
    const { ring, buckets } = this;
    const mask = buckets.length - 1;
    let hole = this.find(ring, slot * WORDS);
    if (buckets[hole] !== slot + 1) return;
    for (let next = (hole + 1) & mask; buckets[next] !== 0; next = (next + 1) & mask) {
      const home = ring[(buckets[next] - 1) * WORDS] & mask;
      if (((next - home) & mask) < ((next - hole) & mask)) continue;
      buckets[hole] = buckets[next];
      hole = next;
    }
    buckets[hole] = 0;
  }

  private grow(): void {
    const ring = new Int32Array(Math.min(Math.max(16, 4 * this.seen), this.capacity) * WORDS);
    ring.set(this.ring);
    this.adopt(ring);
  }

  private adopt(ring: Int32Array): void {
    this.ring = ring;
    this.buckets = new Int32Array(2 ** Math.ceil(Math.log2(Math.max(1, (2 * ring.length) / WORDS))));
    for (let position = this.seen - this.size; position < this.seen; position++) this.index(position % this.capacity);
  }
}
