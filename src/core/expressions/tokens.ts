import { quote } from "../errors.js";
import { DURATION, milliseconds } from "../time/duration.js";
import { Slip } from "./syntax.js";

export interface Token {
  /** A `word` may be a keyword, a function or a column. A `name` was in backticks, and can only be a column. */
  readonly kind: "number" | "text" | "word" | "name" | "symbol" | "end";
  readonly at: number;
  /** Without quotes and escapes. Of a number or a duration, its value in digits. */
  readonly value: string;
  readonly written: string;
}

const SPACE = /\s*/y;
const NUMERAL = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?([\p{L}\p{N}_.]*)/uy;
const WORD = /[\p{L}_$@](?:\.?[\p{L}\p{M}\p{N}_$@])*/uy;
const SYMBOL = /\*\*|\?\?|\|\||&&|===|!==|<>|=~|[=!<>]=|[-+*/%<>!?:(),[\]=&|^~]/y;
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t" };

function matchAt(pattern: RegExp, source: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(source);
}

function numberOf([written, unit]: RegExpExecArray, at: number): number {
  if (unit !== "" && !DURATION.test(written)) {
    const advice = "A name that starts with a digit goes in backticks";
    throw new Slip(at, `${quote(written)} is no number, and no duration such as 90s, 5m, 1h or 7d. ${advice}.`);
  }
  const x = unit === "" ? Number(written) : milliseconds(written) / 1000;
  if (!Number.isFinite(x)) throw new Slip(at, "this number is too large.");
  // It would equal its neighbours.
  if (/^\d+$/.test(written) && BigInt(written) !== BigInt(x) && written !== String(x))
    throw new Slip(at, "a number cannot hold all these digits. To compare an id as it was written, put it in quotes.");
  return x;
}

/** Any other backslash stays, so that a regular expression is written as it is elsewhere. */
function unescaped(text: string): string {
  return text.replace(/\\(?:u([\da-fA-F]{4})|([nrt\\"'`]))/g, (_, code: string | undefined, letter: string) =>
    code === undefined ? (ESCAPES[letter] ?? letter) : String.fromCharCode(Number.parseInt(code, 16)),
  );
}

function quotedAt(source: string, at: number): Token {
  const mark = source[at];
  let end = at + 1;
  while (end < source.length && source[end] !== mark) end += source[end] === "\\" ? 2 : 1;
  if (end >= source.length) throw new Slip(at, `this ${mark} is never closed.`);
  const value = unescaped(source.slice(at + 1, end));
  return { kind: mark === "`" ? "name" : "text", at, value, written: source.slice(at, end + 1) };
}

/** The first token at or after `from`. */
export function tokenAt(source: string, from: number): Token {
  const at = from + (matchAt(SPACE, source, from)?.[0].length ?? 0);
  if (at >= source.length) return { kind: "end", at: from, value: "", written: "" };
  if ("\"'`".includes(source[at])) return quotedAt(source, at);
  const numeral = matchAt(NUMERAL, source, at);
  if (numeral !== null) return { kind: "number", at, value: String(numberOf(numeral, at)), written: numeral[0] };
  const word = matchAt(WORD, source, at)?.[0];
  const written = word ?? matchAt(SYMBOL, source, at)?.[0];
  if (written !== undefined) return { kind: word === undefined ? "symbol" : "word", at, value: written, written };
  const character = quote(String.fromCodePoint(source.codePointAt(at) ?? 0));
  throw new Slip(at, `unexpected ${character}. Text goes in straight quotes, and an unusual name in backticks.`);
}
