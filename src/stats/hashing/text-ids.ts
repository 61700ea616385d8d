import { scramble } from "../sampling/random.js";

function hashOf(text: string): number {
  let hash = text.length;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ (hash >>> 15) ^ text.charCodeAt(i), 0x9e3779b1);
  return scramble(hash) | 0;
}

/**
 * Numbers distinct texts from 0, by open addressing. With millions of texts it fills several times faster than a Map,
 * which reads each text again whenever it grows or probes.
 */
export class TextIds {
  private readonly texts: string[] = [];
  /** For each slot, a text's hash and its number from 1; 0 if the slot is free. */
  private slots = new Int32Array(2 * 16);

  get size(): number {
    return this.texts.length;
  }

  /** -1 if the text has not been added. */
  find(text: string): number {
    return this.slots[this.placeOf(hashOf(text), text) + 1] - 1;
  }

  /** The text's number, which is the next one if the text is new. */
  add(text: string): number {
    if (4 * this.size >= this.slots.length) this.grow();
    const hash = hashOf(text);
    const at = this.placeOf(hash, text);
    if (this.slots[at + 1] === 0) {
      this.slots[at] = hash;
      this.slots[at + 1] = this.texts.push(text);
    }
    return this.slots[at + 1] - 1;
  }

  private placeOf(hash: number, text: string | undefined): number {
    const { slots, texts } = this;
    const mask = slots.length - 2;
    let at = hash & mask;
    while (slots[at + 1] !== 0 && (slots[at] !== hash || texts[slots[at + 1] - 1] !== text)) at = (at + 2) & mask;
    return at;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      const at = this.placeOf(old[from], undefined);
      this.slots[at] = old[from];
      this.slots[at + 1] = old[from + 1];
    }
  }
}
