import { LOWER_E, MINUS, PLUS, ZERO } from "../ascii.js";
import { POWERS_OF_TEN, productError } from "../exact-arithmetic.js";

/** Digits are gathered in a double while it is below this, and so stays exact. */
const ROOM = 1e14;
const MOST_TAIL_DIGITS = 6;
/** Far more than the relative error of a correction, and far less than would often change the result. */
const DOUBT = 2 ** -24;

/**
 * The double nearest to the decimal in `bytes[start, end)`, whose decimal mark is the byte `mark`.
 * NaN for all else, and for what `parseNumber` may take as an identifier: a leading zero, or an integer past 2^53.
 */
export function decimalAt(bytes: Buffer, start: number, end: number, mark: number): number {
  if (start === end) return Number.NaN;
  const sign = bytes[start];
  const first = sign === MINUS || sign === PLUS ? start + 1 : start;
  let head = 0;
  let at = first;
  for (; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 > 9) break;
    head = head * 10 + digit;
  }
  if (head > Number.MAX_SAFE_INTEGER || (at - first > 1 && bytes[first] === ZERO)) return Number.NaN;
  if (at === end && at === first) return Number.NaN;
  const size = at === end ? head : withFraction(bytes, first, at, end, mark, head);
  return sign === MINUS ? -size : size;
}

/** Goes on from the end of the whole part, which is `bytes[first, from)` and has the value `whole`. */
function withFraction(bytes: Buffer, first: number, from: number, end: number, mark: number, whole: number): number {
  let head = whole;
  let tail = 0;
  let tailDigits = 0;
  let at = from;
  let scale = 0;
  if (bytes[at] === mark) {
    for (at++; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >>> 0 > 9) break;
      if (head < ROOM) {
        head = head * 10 + digit;
      } else {
        tail = tail * 10 + digit;
        tailDigits++;
      }
    }
    scale = at - from - 1;
  }
  if (scale === 0 && from === first) return Number.NaN;
  if (at < end) scale -= exponentAt(bytes, at, end);
  if (Number.isNaN(scale)) return Number.NaN;

  if (scale >= 0 && scale < POWERS_OF_TEN.length) {
    // Clinger (1990): one division of two exact doubles is rounded once, and so rounded rightly.
    if (tailDigits === 0) return head / POWERS_OF_TEN[scale];
    const x =
      tailDigits > MOST_TAIL_DIGITS
        ? Number.NaN
        : longQuotient(head, POWERS_OF_TEN[tailDigits], tail, POWERS_OF_TEN[scale]);
    if (!Number.isNaN(x)) return x;
  }
  const x = Number(bytes.toString("latin1", first, end).replace(",", "."));
  return Number.isFinite(x) ? x : Number.NaN;
}

function exponentAt(bytes: Buffer, start: number, end: number): number {
  if ((bytes[start] | 0x20) !== LOWER_E) return Number.NaN;
  const sign = bytes[start + 1];
  let at = sign === MINUS || sign === PLUS ? start + 2 : start + 1;
  if (at >= end) return Number.NaN;
  let exponent = 0;
  for (; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 > 9) return Number.NaN;
    exponent = exponent * 10 + digit;
  }
  return sign === MINUS ? -exponent : exponent;
}

/**
 * `(head * shift + tail) / divisor`, rounded once. The quotient is corrected by its exact remainder.
 * NaN where the result lies so near the middle of two doubles that the correction's own error could decide.
 */
function longQuotient(head: number, shift: number, tail: number, divisor: number): number {
  const high = head * shift;
  const low = productError(head, shift, high) + tail;
  const quotient = high / divisor;
  const back = quotient * divisor;
  const correction = (high - back - productError(quotient, divisor, back) + low) / divisor;
  const x = quotient + correction * (1 + DOUBT);
  return x === quotient + correction * (1 - DOUBT) ? x : Number.NaN;
}
