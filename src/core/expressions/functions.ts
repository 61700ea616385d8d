import { codePoints, gestaltSimilarity } from "../../stats/text-similarity.js";
import type { StepContext } from "../contract/context.js";
import type { ColumnType } from "../data/column.js";
import type { Pattern } from "../patterns/pattern.js";
import { CalendarTime, DAY } from "../time/calendar.js";
import type { TimeZone } from "../time/zone.js";
import { asNumbers, asTexts, gapTest } from "./conversions.js";
import { isWithin, type Network, parseAddress } from "./networks.js";
import type { Term, ValueReader } from "./term.js";

/**
 * What a function takes.
 * - `text` is in NFC, and `verbatim` text is as it stands. `anything` is turned into the latter.
 * - `quantity` is numbers, or else times, alike for all such arguments.
 * - `pattern`, `zone` and `network` are quoted text, which is compiled once.
 */
export type Parameter =
  "number" | "quantity" | "time" | "text" | "verbatim" | "anything" | "pattern" | "zone" | "network";

export interface LanguageFunction {
  /** By the names that help shows. One that ends in `?` may be left out, and one in `...` given any number of times. */
  readonly takes: Readonly<Record<string, Parameter>>;
  readonly gives: ColumnType | "quantity";
  readonly about: string;
  /** Never called with a gap. Undefined is a gap, and a number that is not finite is a gap that is counted. */
  readonly compute?: (...operands: never[]) => number | string | boolean | undefined;
  /** In place of `compute`, for a function of one argument that looks at its type or its gaps. */
  readonly compile?: (step: StepContext, operand: Term) => ValueReader;
  /** It is worth remembering the result for each text. */
  readonly isCostly?: boolean;
}

/** Halves go away from zero. The point is moved in the digits, since 1.005 × 100 is below 100.5. */
function round(x: number, digits: number = 0): number {
  const size = Math.abs(x);
  if (digits === 0) return Math.sign(x) * Math.round(size) + 0;
  const places = Math.max(-400, Math.min(400, Math.trunc(digits)));
  const moved = (y: number, by: number): number => {
    const [mantissa, exponent] = y.toExponential().split("e");
    return Number(`${mantissa}e${Number(exponent) + by}`);
  };
  const scale = 10 ** places;
  const scaled = size * scale;
  const isClear = places > 0 && places < 16 && scaled < 1e9 && Math.abs((scaled % 1) - 0.5) > 1e-6;
  if (isClear) return (Math.sign(x) * Math.round(scaled)) / scale + 0;
  const exact = moved(size, places);
  return exact >= 2 ** 53 ? x : Math.sign(x) * moved(Math.round(exact), -places) + 0;
}

const SURROGATE = /[\ud800-\udfff]/;

function substring(text: string, start: number, end?: number): string {
  return SURROGATE.test(text) ? Array.from(text).slice(start, end).join("") : text.slice(start, end);
}

const calendar = /* @__PURE__ */ new CalendarTime();

function on(time: number, zone?: TimeZone): CalendarTime {
  calendar.set(zone === undefined ? time : zone.toWall(time));
  return calendar;
}

function truncate(time: number, seconds: number, zone?: TimeZone): number {
  const length = Math.round(seconds * 1e6) / 1000;
  if (!(length > 0)) return Number.NaN;
  // The epoch was a Thursday.
  const origin = length % (7 * DAY) === 0 ? 4 * DAY : 0;
  const wall = zone === undefined ? time : zone.toWall(time);
  const start = Math.floor((wall - origin) / length) * length + origin;
  if (zone === undefined) return start;
  // In the hour that a clock shows twice, stay with the offset that the time has.
  const near = time - (wall - start);
  return zone.toWall(near) === start ? near : zone.toInstant(start);
}

function inCidr(text: string, ...networks: Network[]): boolean | undefined {
  const address = parseAddress(text);
  return address && networks.some((network) => isWithin(address, network));
}

const X = { x: "number" } as const;
const S = { s: "text" } as const;
const PART = { s: "text", part: "text" } as const;
const T = { t: "time", "zone?": "zone" } as const;
const SEVERAL = { a: "quantity", "b...": "quantity" } as const;

/** The functions of the language, under their headings. The checker, the help and the manual are all made from this. */
export const FUNCTIONS: Readonly<Record<string, Readonly<Record<string, LanguageFunction>>>> = {
  Numbers: {
    abs: { takes: X, gives: "number", about: "The absolute value.", compute: Math.abs },
    sign: { takes: X, gives: "number", about: "-1, 0 or 1.", compute: Math.sign },
    round: {
      takes: { x: "number", "digits?": "number" },
      gives: "number",
      about: "To a whole number, or to so many decimals. Halves go away from zero.",
      compute: round,
    },
    floor: { takes: X, gives: "number", about: "Rounds down.", compute: Math.floor },
    ceil: { takes: X, gives: "number", about: "Rounds up.", compute: Math.ceil },
    sqrt: { takes: X, gives: "number", about: "The square root.", compute: Math.sqrt },
    exp: { takes: X, gives: "number", about: "e to the power of x.", compute: Math.exp },
    log: { takes: X, gives: "number", about: "The natural logarithm.", compute: Math.log },
    log2: { takes: X, gives: "number", about: "The logarithm to base 2.", compute: Math.log2 },
    log10: { takes: X, gives: "number", about: "The logarithm to base 10.", compute: Math.log10 },
    log1p: { takes: X, gives: "number", about: "log(1 + x), also precise near 0.", compute: Math.log1p },
    min: { takes: SEVERAL, gives: "quantity", about: "The least of some numbers or times.", compute: Math.min },
    max: { takes: SEVERAL, gives: "quantity", about: "The greatest of some numbers or times.", compute: Math.max },
    clamp: {
      takes: { x: "quantity", low: "quantity", high: "quantity" },
      gives: "quantity",
      about: "x, or the bound that it is beyond. A gap if low is above high.",
      compute: (x: number, low: number, high: number) => (low > high ? Number.NaN : Math.min(Math.max(x, low), high)),
    },
    sin: { takes: X, gives: "number", about: "The sine of x radians.", compute: Math.sin },
    cos: { takes: X, gives: "number", about: "The cosine of x radians.", compute: Math.cos },
  },
  Text: {
    lower: { takes: S, gives: "text", about: "In lower case.", compute: (s: string) => s.toLowerCase() },
    upper: { takes: S, gives: "text", about: "In upper case.", compute: (s: string) => s.toUpperCase() },
    trim: {
      takes: { s: "verbatim" },
      gives: "text",
      about: "Without white space at either end.",
      compute: (s: string) => s.trim(),
    },
    length: {
      takes: S,
      gives: "number",
      about: "The number of code points.",
      compute: (s: string) => (SURROGATE.test(s) ? Array.from(s).length : s.length),
    },
    contains: {
      takes: PART,
      gives: "boolean",
      about: "Whether part is anywhere in s.",
      compute: (s: string, part: string) => s.includes(part),
    },
    startsWith: {
      takes: PART,
      gives: "boolean",
      about: "Whether s starts with part.",
      compute: (s: string, part: string) => s.startsWith(part),
    },
    endsWith: {
      takes: PART,
      gives: "boolean",
      about: "Whether s ends with part.",
      compute: (s: string, part: string) => s.endsWith(part),
    },
    similarity: {
      takes: { a: "text", b: "text" },
      gives: "number",
      about: "From 0 to 1: the share of both texts that lies in matching blocks (Ratcliff-Obershelp).",
      compute: (a: string, b: string) => gestaltSimilarity(codePoints(a), codePoints(b)),
    },
    matches: {
      takes: { s: "verbatim", pattern: "pattern" },
      gives: "boolean",
      about: "Whether a regular expression is found anywhere in s.",
      compute: (s: string, pattern: Pattern) => pattern.test(s),
      isCostly: true,
    },
    replace: {
      takes: { s: "verbatim", pattern: "pattern", by: "verbatim" },
      gives: "text",
      about: "Replaces every match of a regular expression. In by, $1 is its first group.",
      compute: (s: string, pattern: Pattern, by: string) => pattern.replaceAll(s, by),
      isCostly: true,
    },
    substring: {
      takes: { s: "text", start: "number", "end?": "number" },
      gives: "text",
      about: "The code points from start up to end. The first is 0, and the last is -1.",
      compute: substring,
    },
    concat: {
      takes: { a: "anything", "b...": "anything" },
      gives: "text",
      about: "Joins values of any type.",
      compute: (...parts: string[]) => parts.join(""),
    },
  },
  Time: {
    year: { takes: T, gives: "number", about: "The year.", compute: (t: number, zone?: TimeZone) => on(t, zone).year },
    month: { takes: T, gives: "number", about: "1 to 12.", compute: (t: number, zone?: TimeZone) => on(t, zone).month },
    day: { takes: T, gives: "number", about: "1 to 31.", compute: (t: number, zone?: TimeZone) => on(t, zone).day },
    hour: {
      takes: T,
      gives: "number",
      about: "0 to 23.",
      compute: (t: number, zone?: TimeZone) => Math.floor(on(t, zone).secondOfDay / 3600),
    },
    minute: {
      takes: T,
      gives: "number",
      about: "0 to 59.",
      compute: (t: number, zone?: TimeZone) => Math.floor(on(t, zone).secondOfDay / 60) % 60,
    },
    weekday: {
      takes: T,
      gives: "number",
      about: "Monday is 0, and Sunday 6.",
      compute: (t: number, zone?: TimeZone) => on(t, zone).weekday,
    },
    truncate: {
      takes: { t: "time", length: "number", "zone?": "zone" },
      gives: "datetime",
      about: "The start of the period that t is in, as in truncate(t, 5m). Weeks start on Monday.",
      compute: truncate,
    },
  },
  Others: {
    isMissing: { takes: { x: "anything" }, gives: "boolean", about: "Whether x is a gap.", compile: gapTest },
    number: {
      takes: { x: "anything" },
      gives: "number",
      about: "The number that text spells, or else a gap. Of a time, its epoch seconds.",
      compile: asNumbers,
    },
    text: {
      takes: { x: "anything" },
      gives: "text",
      about: "Any value as text. A column is as it was written.",
      compile: asTexts,
    },
    inCidr: {
      takes: { address: "verbatim", "network...": "network" },
      gives: "boolean",
      about: 'Whether an IPv4 or IPv6 address is in a network such as "10.0.0.0/8". A gap if it is no address.',
      compute: inCidr,
      isCostly: true,
    },
  },
};
