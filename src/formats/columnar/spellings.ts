// The cells of the types that JavaScript has no exact value for. Each is text that gives the same value back.
import { isUtf8 } from "node:buffer";
import { Verbatim } from "../../core/data/cell.js";
import { DAY } from "../../core/time/calendar.js";
import type { Digits } from "./types.js";

/** An integer: a number while that is exact. */
export type Whole = number | bigint;

const SECONDS_A_DAY = 86_400;
/** As far as a Date reaches. */
const LAST_DAY = 100_000_000;
const PAIRS = /* @__PURE__ */ Array.from({ length: 60 }, (_, n) => String(n).padStart(2, "0"));

export function narrowed(n: bigint): Whole {
  return Number.isSafeInteger(Number(n)) ? Number(n) : n;
}

/** The whole seconds of a count of units, rounded down, and the units that are left. */
export function splitSeconds(count: Whole, digits: Digits): [number, number] {
  const unit = 10 ** digits;
  if (typeof count === "number") {
    const rest = count % unit;
    return rest < 0 ? [(count - rest) / unit - 1, rest + unit] : [(count - rest) / unit, rest];
  }
  const [seconds, rest] = [Number(count / BigInt(unit)), Number(count % BigInt(unit))];
  return rest < 0 ? [seconds - 1, rest + unit] : [seconds, rest];
}

let latestDay = { day: Number.NaN, text: "" };

/** A day beyond the calendar is spelt as its number. */
export function dateText(day: number): string {
  if (day !== latestDay.day)
    latestDay = { day, text: Math.abs(day) < LAST_DAY ? new Date(day * DAY).toISOString().split("T")[0] : String(day) };
  return latestDay.text;
}

/** It has no decimals, or three, six or nine. */
function clockText(seconds: number, units: number, digits: Digits): string {
  const hours = Math.floor(seconds / 3600);
  const clock = `${PAIRS[hours]}:${PAIRS[Math.floor(seconds / 60) % 60]}:${PAIRS[seconds % 60]}`;
  return units === 0
    ? clock
    : `${clock}.${String(units)
        .padStart(digits, "0")
        .replace(/(?:000)+$/, "")}`;
}

export function timeText(count: Whole, digits: Digits): string {
  const [seconds, units] = splitSeconds(count, digits);
  return seconds >= 0 && seconds <= SECONDS_A_DAY ? clockText(seconds, units, digits) : String(count);
}

export function timestampText(count: Whole, digits: Digits, isInstant: boolean): string {
  const [seconds, units] = splitSeconds(count, digits);
  const day = Math.floor(seconds / SECONDS_A_DAY);
  if (Math.abs(day) >= LAST_DAY) return String(count);
  return `${dateText(day)}T${clockText(seconds - day * SECONDS_A_DAY, units, digits)}${isInstant ? "Z" : ""}`;
}

export function decimalCell(unscaled: Whole, scale: number): Verbatim {
  if (scale <= 0) return new Verbatim(String(BigInt(unscaled) * 10n ** BigInt(-scale)));
  const digits = String(unscaled < 0 ? -unscaled : unscaled).padStart(scale + 1, "0");
  return new Verbatim(`${unscaled < 0 ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`);
}

/** Two's complement, with the highest byte first. */
export function integerOf(bytes: Buffer): bigint {
  return bytes.length === 0 ? 0n : BigInt.asIntN(8 * bytes.length, BigInt(`0x${bytes.toString("hex")}`));
}

export function bytesOfInteger(n: bigint, width: number): Buffer {
  return Buffer.from(
    BigInt.asUintN(8 * width, n)
      .toString(16)
      .padStart(2 * width, "0"),
    "hex",
  );
}

const escaped = (mark: string): string => `\\x${mark.charCodeAt(0).toString(16).padStart(2, "0")}`;

/** Older writers keep their strings as bytes, so UTF-8 reads as itself. Any other byte is spelt `\xff`. */
export function bytesText(bytes: Buffer): string {
  return isUtf8(bytes)
    ? bytes.toString().replace(/\\(?=x)|[^ -~\t\n\r\x80-\uffff]/g, escaped)
    : bytes.toString("latin1").replace(/\\(?=x)|[^ -~]/g, escaped);
}

export function bytesOfText(text: string): Buffer {
  const parts = text.split(/\\x([\da-f]{2})/);
  return parts.length === 1
    ? Buffer.from(text)
    : Buffer.concat(parts.map((part, i) => Buffer.from(part, i % 2 ? "hex" : "utf8")));
}

export function uuidText(bytes: Buffer): string {
  return bytes.toString("hex").replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

/** IEEE 754's 16-bit float. */
export function halfFloat(bits: number): number {
  const [sign, exponent, fraction] = [bits & 0x8000 ? -1 : 1, (bits >> 10) & 0x1f, bits & 0x3ff];
  if (exponent === 0x1f) return fraction === 0 ? sign * Number.POSITIVE_INFINITY : Number.NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25));
}

/** The bits of the nearest such float. */
export function halfFloatBits(x: number): number {
  if (Number.isNaN(x)) return 0x7e00;
  const [sign, size] = [x < 0 || Object.is(x, -0) ? 0x8000 : 0, Math.abs(x)];
  if (size >= 65_520) return sign | 0x7c00;
  const exponent = Math.max(-14, Math.floor(Math.log2(size)));
  return sign | (((exponent + 14) << 10) + Math.round(size * 2 ** (10 - exponent)));
}
