import { MINUS, ZERO, ZEROS } from "../ascii.js";

/** Added to a byte, this carries into the high bit from 10 on. */
const PAST_NINE = 0x76767676;
const HIGH_BITS = 0x80808080 | 0;
export const SIGNS = Float64Array.of(1, -1);
/** For a text of up to eight bytes, by its length: the bytes of its first word that it fills, and those of its second. */
export const FIRST_BYTES = Int32Array.of(0, 0xff, 0xffff, 0xffffff, -1, -1, -1, -1, -1);
export const SECOND_BYTES = Int32Array.of(0, 0, 0, 0, 0, 0xff, 0xffff, 0xffffff, -1);

/** Not 0 if one of the four bytes is over 9. */
export function nonDigits(digits: number): number {
  return ((digits + PAST_NINE) | digits) & HIGH_BITS;
}

/** The number that four digits make, of which the lowest byte is the first. */
export function valueOfDigits(digits: number): number {
  const pairs = (Math.imul(digits, 10) + (digits >>> 8)) & 0x00ff00ff;
  return (Math.imul(pairs, 100) + (pairs >>> 16)) & 0xffff;
}

/** How many bytes from `start` on must lie within the view. */
export const SHORT_INTEGER_REACH = 5;

/**
 * Reads a whole number of up to four digits, and maybe a minus, from `[start, end)` into `into[row]`. Returns false for
 * anything else. It works on all four at once, since a loop would be mispredicted wherever the length changes.
 */
export function readShortInteger(view: DataView, start: number, end: number, into: Float64Array, row: number): boolean {
  const minus = +(view.getUint8(start) === MINUS);
  const length = end - start - minus;
  if ((length - 1) >>> 0 > 3) return false;
  const text = view.getInt32(start + minus, true);
  const digits = (text ^ ZEROS) << (32 - 8 * length);
  const hasLeadingZero = +((text & 0xff) === ZERO) & +(length > 1);
  if (nonDigits(digits) | hasLeadingZero) return false;
  into[row] = valueOfDigits(digits) * SIGNS[minus];
  return true;
}
