import { wallTime } from "../../core/time/calendar.js";
import { parseIso } from "../../core/time/iso.js";
import { TimeZone } from "../../core/time/zone.js";
import { MINUS, PLUS, ZERO } from "../ascii.js";

export const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const MONTH_BY_BYTES = new Map(MONTHS.map((name, index) => [Buffer.from(name).readUIntBE(0, 3), index + 1]));

const UTC = new TimeZone();

export function isIsoTime(text: string): boolean {
  return text.length > "2000-01-01".length && parseIso(text, UTC) !== undefined;
}

/** `9` stands for a digit, and `?` for a byte that is checked by itself. */
const STAMP = Buffer.from("99/???/9999:99:99:99 ?9999");
/** Where each byte of the ISO form comes from; -1 for those that are not copied. */
const SOURCES = [7, 8, 9, 10, -1, -1, -1, -1, 0, 1, -1, 12, 13, 14, 15, 16, 17, 18, 19, 21, 22, 23, -1, 24, 25];
const [DIGIT, ANY] = Buffer.from("9?");
const iso = Buffer.from("0000-00-00T00:00:00+00:00");

/** Respells `10/Oct/2000:13:55:36 -0700` in ISO 8601, in bytes that the next call overwrites; undefined if it is no time. */
export function accessTime(bytes: Uint8Array, start: number, end: number): Uint8Array | undefined {
  if (end - start !== STAMP.length) return undefined;
  for (let i = 0; i < STAMP.length; i++) {
    const byte = bytes[start + i];
    if (STAMP[i] === DIGIT ? (byte - ZERO) >>> 0 > 9 : STAMP[i] !== byte && STAMP[i] !== ANY) return undefined;
  }
  const month = MONTH_BY_BYTES.get((bytes[start + 3] << 16) | (bytes[start + 4] << 8) | bytes[start + 5]) ?? 0;
  for (let i = 0; i < SOURCES.length; i++) if (SOURCES[i] >= 0) iso[i] = bytes[start + SOURCES[i]];
  iso[5] = ZERO + Math.floor(month / 10);
  iso[6] = ZERO + (month % 10);
  const hasOffset = (iso[19] === PLUS || iso[19] === MINUS) && pair(20) < 24 && pair(23) < 60;
  const wall = wallTime(100 * pair(0) + pair(2), month, pair(8), pair(11), pair(14), pair(17));
  return hasOffset && !Number.isNaN(wall) ? iso : undefined;
}

function pair(at: number): number {
  return 10 * (iso[at] - ZERO) + iso[at + 1] - ZERO;
}
