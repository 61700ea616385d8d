// The text of doubles that were written lately, direct-mapped. Scaled counts, prices and codes repeat a few values,
// and copying one costs a fraction of finding its digits. All writers share it: V8 reads an array that is a constant
// of its module in a third of the instructions.

const SLOT_BITS = 14;
/** A slot is four doubles: the number, then its text, whose last two bytes are its style and its length. */
const SLOT_SIZE = 32;
const LONGEST_TEXT = 22;

const bytes = new Uint8Array(SLOT_SIZE << SLOT_BITS);
const doubles = new Float64Array(bytes.buffer);
const words = new Int32Array(bytes.buffer);
const number = new Float64Array(1);
const halves = new Int32Array(number.buffer);

function slotOf(x: number): number {
  number[0] = x;
  return (Math.imul(halves[0] ^ Math.imul(halves[1], 0x85ebca6b), 0x9e3779b1) >>> (32 - SLOT_BITS)) << 2;
}

/** Writes the text of `x` and returns its length, or returns 0 if it is not known. `style` is a byte for how it is spelt. */
export function recall(to: DataView, at: number, x: number, style: number): number {
  const slot = slotOf(x);
  if (doubles[slot] !== x || bytes[8 * slot + 30] !== style) return 0;
  to.setFloat64(at, doubles[slot + 1], true);
  to.setFloat64(at + 8, doubles[slot + 2], true);
  to.setFloat64(at + 16, doubles[slot + 3], true);
  return bytes[8 * slot + 31];
}

/** It reads 24 bytes from `start` on, however short the text. */
export function remember(from: DataView, start: number, end: number, x: number, style: number): void {
  if (end - start > LONGEST_TEXT) return;
  const slot = slotOf(x);
  doubles[slot] = x;
  for (let i = 0; i < 6; i++) words[2 * slot + 2 + i] = from.getInt32(start + 4 * i, true);
  bytes[8 * slot + 30] = style;
  bytes[8 * slot + 31] = end - start;
}
