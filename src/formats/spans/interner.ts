import { viewOf } from "./byte-batch.js";
import { FIRST_BYTES, SECOND_BYTES } from "./short-integer.js";

const SLOT_BITS = 16;
const MOST_TEXTS = 2 ** (SLOT_BITS - 1);
/** Longer texts are rarely categories. */
const LONGEST = 256;
const STORE_WORDS = 2 ** 18;
/** A text that finds no place in this many slots is not kept, so that no choice of texts can make a search long. */
const MOST_PROBES = 16;

/** Texts of up to seven bytes, as most keys and categories are, are also remembered in a small direct-mapped table. */
const RECENT_BITS = 12;

/** The last four bytes; of fewer, the first, the middle and the last, which are all that there are. */
function lastWord(view: DataView, start: number, end: number): number {
  if (end - start >= 4) return view.getInt32(end - 4, true);
  return view.getUint8(start) | (view.getUint8((start + end) >> 1) << 8) | (view.getUint8(end - 1) << 16);
}

/** Decodes UTF-8 so that the same bytes give the same string, whose hash is then known. When full, it starts afresh. */
export class Interner {
  /** So far, every text has been. */
  isAscii = true;
  /** Each slot holds the place of a text in `texts`, from 1, or 0 if it is free. */
  private readonly slots = new Uint16Array(2 ** SLOT_BITS);
  /** From `bounds[n - 1]` on, `store` has the text at place `n`: its length, its last word, and the words before that. */
  private readonly bounds = new Int32Array(MOST_TEXTS + 1);
  private readonly store = new Int32Array(STORE_WORDS);
  private readonly texts: string[] = [""];
  /** Two words a text: its bytes, and last its length. */
  private readonly recentWords = new Int32Array(2 << RECENT_BITS);
  private readonly recentTexts = new Array<string>(1 << RECENT_BITS).fill("");
  private bytes: Buffer = Buffer.alloc(0);
  private view = viewOf(this.bytes);

  text(bytes: Buffer, start: number, end: number): string {
    if (bytes !== this.bytes) {
      this.bytes = bytes;
      this.view = viewOf(bytes);
    }
    const length = end - start;
    if (length > 7 || start + 8 > bytes.length) return this.find(start, end);
    const { view, recentWords, recentTexts } = this;
    const first = view.getInt32(start, true) & FIRST_BYTES[length];
    const second = (view.getInt32(start + 4, true) & SECOND_BYTES[length]) | (length << 24);
    const slot = Math.imul(first ^ Math.imul(second, 0x85ebca6b), 0x9e3779b1) >>> (32 - RECENT_BITS);
    if (recentWords[2 * slot] !== first || recentWords[2 * slot + 1] !== second) {
      recentTexts[slot] = this.find(start, end);
      recentWords[2 * slot] = first;
      recentWords[2 * slot + 1] = second;
    }
    return recentTexts[slot];
  }

  private find(start: number, end: number): string {
    const length = end - start;
    if (length === 0 || length > LONGEST) return this.decode(start, end);
    const { slots, bounds, store, view } = this;
    const last = lastWord(view, start, end);
    // Each multiplication carries upwards only, so the high bits are folded back before the next.
    let hash = Math.imul(last ^ length, 0x9e3779b1);
    for (let at = start; at < end - 4; at += 4)
      hash = Math.imul(hash ^ (hash >>> 15) ^ view.getInt32(at, true), 0x9e3779b1);
    for (let probe = 0; probe < MOST_PROBES; probe++) {
      const slot = ((hash >>> (32 - SLOT_BITS)) + probe) & (2 ** SLOT_BITS - 1);
      const place = slots[slot];
      if (place === 0) return this.add(slot, start, end);
      let stored = bounds[place - 1];
      if (store[stored++] !== length || store[stored++] !== last) continue;
      let at = start;
      while (at < end - 4 && store[stored++] === view.getInt32(at, true)) at += 4;
      if (at >= end - 4) return this.texts[place];
    }
    return this.decode(start, end);
  }

  private decode(start: number, end: number): string {
    const text = this.bytes.toString("utf8", start, end);
    if (text.length < end - start) this.isAscii = false;
    return text;
  }

  private add(slot: number, start: number, end: number): string {
    const { slots, bounds, store, texts, view } = this;
    const text = this.decode(start, end);
    const place = texts.length;
    let used = bounds[place - 1];
    if (place > MOST_TEXTS || used + 2 + LONGEST / 4 > STORE_WORDS) {
      slots.fill(0);
      texts.length = 1;
      return text;
    }
    store[used++] = end - start;
    store[used++] = lastWord(view, start, end);
    for (let at = start; at < end - 4; at += 4) store[used++] = view.getInt32(at, true);
    bounds[place] = used;
    slots[slot] = place;
    texts.push(text);
    return text;
  }
}
