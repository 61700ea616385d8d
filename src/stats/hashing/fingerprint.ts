import { scramble } from "../sampling/random.js";

export const FINGERPRINT_WORDS = 3;

const GAP = -1;
const NUMBER = -2;

const double = new DataView(new ArrayBuffer(8));

/**
 * A 96-bit hash of a sequence of values, not meant to withstand an adversary. Each value goes in behind its kind or
 * its length, so no two sequences feed it the same words, and each word permutes the state, so nothing is forgotten.
 */
export class Fingerprint {
  readonly words = new Int32Array(FINGERPRINT_WORDS);

  reset(): void {
    this.words.fill(0x243f6a88);
  }

  add(value: number | string | undefined): void {
    if (value === undefined) {
      this.absorb(GAP);
    } else if (typeof value === "number") {
      // Adding 0 makes -0 the same as 0.
      double.setFloat64(0, value + 0);
      this.absorb(NUMBER);
      this.absorb(double.getInt32(0));
      this.absorb(double.getInt32(4));
    } else {
      this.absorb(value.length);
      for (let i = 1; i < value.length; i += 2) this.absorb(value.charCodeAt(i - 1) | (value.charCodeAt(i) << 16));
      if (value.length % 2 === 1) this.absorb(value.charCodeAt(value.length - 1));
    }
  }

  private absorb(word: number): void {
    const { words } = this;
    words[0] = scramble((words[0] ^ word) + words[2]);
    words[1] = scramble(words[1] ^ words[0]);
    words[2] = scramble(words[2] + words[1]);
  }
}

/**
 * A whole number below 2^53 that stands for a text, so that a window need not keep the text. Among a million different
 * texts, the chance that any two share one is about 1 in 18,000. Saved states hold these: the function must not change.
 */
export function textFingerprint(text: string): number {
  let high = 0x243f6a88;
  let low = text.length;
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    high = Math.imul(high ^ unit, 0x9e3779b1);
    high ^= high >>> 15;
    low = Math.imul(low ^ unit, 0x85ebca6b);
    low ^= low >>> 13;
  }
  return (scramble(high) >>> 11) * 2 ** 32 + (scramble(low) >>> 0);
}
