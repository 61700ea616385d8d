import { wallTime, withSeconds } from "../../core/time/calendar.js";
import type { TimeZone } from "../../core/time/zone.js";
import { COLON, COMMA, DOT, MINUS, PLUS, SPACE, ZERO } from "../ascii.js";
import { POWERS_OF_TEN } from "../exact-arithmetic.js";

const UPPER_T = 0x54;
const UPPER_Z = 0x5a;
/** Out of range for every part of a time, and an integer, which keeps the arithmetic fast. */
const NO_DIGITS = 10_000;

function pairAt(bytes: Uint8Array, at: number): number {
  const tens = bytes[at] - ZERO;
  const ones = bytes[at + 1] - ZERO;
  return tens >>> 0 > 9 || ones >>> 0 > 9 ? NO_DIGITS : 10 * tens + ones;
}

/** The length of a time up to its minute. */
export const MINUTE_BYTES = 16;
const DATE_BYTES = 10;

/** What `parseIso` gives for `bytes[start, end)`, if that is a date, perhaps with a time to the minute or finer. Else NaN. */
export function isoTimeAt(bytes: Uint8Array, start: number, end: number, zone: TimeZone): number {
  const minuteEnd = Math.min(end, start + MINUTE_BYTES);
  return timeInMinute(minuteAt(bytes, start, minuteEnd), bytes, minuteEnd, end, zone);
}

/** The wall time of a date, or of a date with its hour and minute. Else NaN. */
export function minuteAt(bytes: Uint8Array, start: number, end: number): number {
  const at = start + DATE_BYTES;
  if (at > end || bytes[start + 4] !== MINUS || bytes[start + 7] !== MINUS) return Number.NaN;
  let hour = 0;
  let minute = 0;
  if (at < end) {
    if (at + 6 > end || (bytes[at] !== UPPER_T && bytes[at] !== SPACE) || bytes[at + 3] !== COLON) return Number.NaN;
    hour = pairAt(bytes, at + 1);
    minute = pairAt(bytes, at + 4);
  }
  const year = 100 * pairAt(bytes, start) + pairAt(bytes, start + 2);
  if (year >= NO_DIGITS) return Number.NaN;
  return wallTime(year, pairAt(bytes, start + 5), pairAt(bytes, start + 8), hour, minute, 0);
}

/** Goes on from a `minuteAt` with the seconds and the offset, either of which may be left out. */
export function timeInMinute(minute: number, bytes: Uint8Array, from: number, end: number, zone: TimeZone): number {
  let at = from;
  let wall = minute;
  if (at + 3 <= end && bytes[at] === COLON) {
    const second = pairAt(bytes, at + 1);
    at += 3;
    if (at < end && (bytes[at] === DOT || bytes[at] === COMMA)) {
      const first = ++at;
      let fraction = 0;
      for (; at < end && (bytes[at] - ZERO) >>> 0 <= 9; at++) fraction = 10 * fraction + bytes[at] - ZERO;
      if (at === first || at - first > 9) return Number.NaN;
      wall = withSeconds(minute, second + fraction / POWERS_OF_TEN[at - first]);
    } else wall = second > 60 ? Number.NaN : minute + 1000 * second;
  }
  if (Number.isNaN(wall)) return Number.NaN;
  return at === end ? zone.toInstant(wall) : wall - offsetAt(bytes, at, end);
}

/** `Z`, `+02`, `-0700` or `+05:30`, in milliseconds. Else NaN. */
function offsetAt(bytes: Uint8Array, at: number, end: number): number {
  const length = end - at;
  const sign = bytes[at];
  if (length === 1 && sign === UPPER_Z) return 0;
  const fits = length === 3 || length === 5 || (length === 6 && bytes[at + 3] === COLON);
  if (!fits || (sign !== PLUS && sign !== MINUS)) return Number.NaN;
  const hours = pairAt(bytes, at + 1);
  const minutes = length === 3 ? 0 : pairAt(bytes, end - 2);
  return hours < 24 && minutes < 60 ? (sign === PLUS ? 60_000 : -60_000) * (60 * hours + minutes) : Number.NaN;
}
