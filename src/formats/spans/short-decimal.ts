import { MINUS, ZERO, ZEROS } from "../ascii.js";
import { FIRST_BYTES, nonDigits, SECOND_BYTES, SIGNS, valueOfDigits } from "./short-integer.js";

const ONES = 0x01010101;
const HIGH_BITS = 0x80808080 | 0;

/** How many bytes from `start` on must lie within the view. */
export const SHORT_DECIMAL_REACH = 14;

/**
 * As `readShortInteger`, for up to four digits, the byte `mark`, and up to eight more. The fraction is filled up with
 * zeros, which leaves one division of two exact doubles.
 */
export function readShortDecimal(
  view: DataView,
  start: number,
  end: number,
  mark: number,
  into: Float64Array,
  row: number,
): boolean {
  const minus = +(view.getUint8(start) === MINUS);
  const first = start + minus;
  const unlike = view.getInt32(first + 1, true) ^ Math.imul(mark, ONES);
  const marks = ((unlike - ONES) | 0) & ~unlike & HIGH_BITS;
  const length = (32 - Math.clz32(marks & (-marks | 0))) >> 3;
  const places = end - first - length - 1;
  if (marks === 0 || (places - 1) >>> 0 > 7) return false;
  const text = view.getInt32(first, true);
  const whole = (text ^ ZEROS) << (32 - 8 * length);
  const upper = (view.getInt32(first + length + 1, true) ^ ZEROS) & FIRST_BYTES[places];
  const lower = (view.getInt32(first + length + 5, true) ^ ZEROS) & SECOND_BYTES[places];
  const hasLeadingZero = +((text & 0xff) === ZERO) & +(length > 1);
  if (nonDigits(whole) | nonDigits(upper) | nonDigits(lower) | hasLeadingZero) return false;
  const fraction = (Math.imul(valueOfDigits(upper), 10_000) + valueOfDigits(lower)) | 0;
  into[row] = ((valueOfDigits(whole) * 1e8 + fraction) / 1e8) * SIGNS[minus];
  return true;
}
