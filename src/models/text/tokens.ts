// Text cut into tokens as scikit-learn's vectorizers do it, and so by Python's idea of a letter and of a space.
import { murmurOfBytes } from "../../stats/hashing/murmur-bytes.js";

const SPACE = 0x20;
const WORD_CHARACTER = /^[\p{L}\p{N}_]/u;
// biome-ignore lint/suspicious/noControlCharactersInRegex: Python counts the four ASCII separators as spaces
const SPACES = /[\t-\r\x1c- \x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]{2,}/g;

const NO_LETTER = -1;
/** A capital whose small letter depends on its neighbours, or is two: Σ and İ. */
const IRREGULAR = -2;

/** What a code point is written as in a word. */
function letterFor(code: number, lowers: boolean): number {
  const character = String.fromCodePoint(code);
  const letter = lowers ? character.toLowerCase() : character;
  if (lowers && (character === "Σ" || letter.length !== character.length)) return IRREGULAR;
  return WORD_CHARACTER.test(letter) ? (letter.codePointAt(0) as number) : NO_LETTER;
}

/** The answers so far, with case kept and lowered; 0 where there is none yet. Pages that are never read take no memory. */
const letterTables: Int32Array[] = [];

/** Writes a code point as UTF-8, and returns where it ends. */
function put(bytes: Uint8Array, at: number, code: number): number {
  if (code < 0x80) {
    bytes[at] = code;
    return at + 1;
  }
  const more = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  bytes[at] = (0xff80 >> more) | (code >> (6 * more));
  for (let i = 1; i <= more; i++) bytes[at + i] = 0x80 | ((code >> (6 * (more - i))) & 0x3f);
  return at + more + 1;
}

/** The tokens of one text, in UTF-8 and end to end, so that each n-gram is one stretch of bytes. It is reused. */
export class Tokens {
  count = 0;
  private bytes = new Uint8Array(0);
  private view = new DataView(this.bytes.buffer);
  /** Where each token starts, and where a next one would. */
  private starts = new Int32Array(1);
  /** How many bytes stand between two tokens. */
  private gap = 0;

  /** The hash of `n` tokens from the `first`. */
  hash(first: number, n: number): number {
    return murmurOfBytes(this.view, this.starts[first], this.starts[first + n] - this.gap);
  }

  /** Runs of two or more letters, digits and `_`. */
  readWords(text: string, lowers: boolean): void {
    this.start(text.length, 1);
    letterTables[+lowers] ??= new Int32Array(0x110000);
    const known = letterTables[+lowers];
    const { bytes, starts } = this;
    let count = 0;
    let at = 0;
    let letters = 0;
    for (let i = 0; i < text.length; i++) {
      let code = text.charCodeAt(i);
      if (code >= 0xd800) {
        code = text.codePointAt(i) as number;
        if (code > 0xffff) i++;
      }
      let letter = known[code];
      if (letter === 0) letter = known[code] = letterFor(code, lowers);
      if (letter > 0) {
        if (letter < 0x80) bytes[at++] = letter;
        else at = put(bytes, at, letter);
        letters++;
      } else if (letter === IRREGULAR) {
        this.readWords(text.toLowerCase(), false);
        return;
      } else {
        if (letters > 1) {
          bytes[at++] = SPACE;
          starts[++count] = at;
        } else at = starts[count];
        letters = 0;
      }
    }
    if (letters > 1) starts[++count] = at + 1;
    this.count = count;
  }

  /** Each code point, with a run of spaces as one. */
  readCharacters(given: string): void {
    const text = given.replace(SPACES, " ");
    this.start(text.length, 0);
    const { bytes, starts } = this;
    let count = 0;
    for (let i = 0; i < text.length; i++, count++) {
      const code = text.codePointAt(i) as number;
      if (code > 0xffff) i++;
      starts[count + 1] = put(bytes, starts[count], code);
    }
    this.count = count;
  }

  /** Tokens that are given whole. */
  readItems(items: readonly string[]): void {
    this.start(
      items.reduce((length, item) => length + item.length + 1, 0),
      1,
    );
    const { bytes, starts } = this;
    let at = 0;
    for (const item of items) {
      for (let i = 0; i < item.length; i++) {
        const code = item.codePointAt(i) as number;
        if (code > 0xffff) i++;
        at = put(bytes, at, code);
      }
      bytes[at++] = SPACE;
      starts[++this.count] = at;
    }
  }

  private start(length: number, gap: number): void {
    this.count = 0;
    this.gap = gap;
    if (length + 2 <= this.starts.length) return;
    this.starts = new Int32Array(2 * length + 2);
    this.bytes = new Uint8Array(3 * this.starts.length + 4);
    this.view = new DataView(this.bytes.buffer);
  }
}
