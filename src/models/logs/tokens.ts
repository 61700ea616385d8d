// Cuts a log line into tokens, and masks what is plainly a value. Each character is looked at a fixed number of times.

export const WILDCARD = "<*>";

/** With these two, a template's size is bounded whatever the line's. */
const MOST_TOKENS = 256;
const LONGEST_TOKEN = 256;

const [OTHER, DIGIT, HEX_LETTER, DOT, SLASH, SPACE, SEPARATOR, BRACKET] = [1, 2, 4, 8, 16, 32, 64, 128];
const ENDS_WORD = SPACE | SEPARATOR | BRACKET;
const COLON = 0x3a;

const CLASSES = new Uint8Array(128).fill(OTHER).fill(SPACE, 0, 0x21);
for (const [characters, kind] of [
  ["0123456789", DIGIT],
  ["abcdefABCDEF", HEX_LETTER],
  [".", DOT],
  ["/\\", SLASH],
  ["=,;:|", SEPARATOR],
  ["()[]{}<>\"'", BRACKET],
] as const) {
  for (const character of characters) CLASSES[character.charCodeAt(0)] = kind;
}

/** A URL, a path with a query, or one that starts with a drive. */
const LOCATION = /(?:[a-z][a-z+]{1,15}:\/\/|[a-z]:\\|\/[^\s"'<>()[\]{}=,;:|?]*\?)[^\s"'<>()[\]{},;]*/iy;
/** A MAC or IPv6 address, some groups of which may have no digit. */
const HEX_GROUPS = /[\da-f]{1,4}(?::{1,2}[\da-f]{1,4}){2,19}(?!\w)/iy;
const DATE_WORD =
  /(?:(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun),? {1,2})?(?:(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec) {1,2})?(?=\d)/y;
const PATH = /^[~.]{0,2}[/\\].|[/\\][^/\\]*[/\\]/;
/** A host, a class or a package, unless it ends in the name of a constant. */
const DOTTED_NAME = /\w\.[\w-]+\.\w/;
const CONSTANT_AT_END = /\.[A-Z_]{2,}$/;

function classAt(line: string, at: number): number {
  if (at >= line.length) return SPACE;
  const code = line.charCodeAt(at);
  return code < 128 ? CLASSES[code] : OTHER;
}

/** Where a match that starts at `start` ends; 0 if there is none. */
function endOf(pattern: RegExp, line: string, start: number): number {
  pattern.lastIndex = start;
  return pattern.test(line) ? pattern.lastIndex : 0;
}

/** Where the value ends that starts with this word, which may be past the word; 0 if it is no value. */
function valueEnd(line: string, start: number, end: number, classes: number): number {
  const beforeColon = end < line.length && line.charCodeAt(end) === COLON;
  if (beforeColon || classes & SLASH) {
    const whole = endOf(LOCATION, line, start) || (beforeColon ? endOf(HEX_GROUPS, line, start) : 0);
    if (whole > 0) return whole;
  }
  if (classes & DIGIT || end - start > LONGEST_TOKEN || (classes === HEX_LETTER && end - start >= 8)) return end;
  if (classes & (SLASH | DOT)) {
    const word = line.slice(start, end);
    return PATH.test(word) || (DOTTED_NAME.test(word) && !CONSTANT_AT_END.test(word)) ? end : 0;
  }
  return end - start === 3 && line.charCodeAt(start) < 0x5b && endOf(DATE_WORD, line, start) > 0 ? end : 0;
}

const BARE_VALUE = /^<\*>[:,;]? ?$/;

/** A run of values, such as a date or a list, becomes one token, so that its length does not part two lines. */
function append(tokens: string[], token: string): void {
  const last = tokens.length - 1;
  if (last >= 0 && token.startsWith(WILDCARD) && BARE_VALUE.test(tokens[last])) tokens[last] = token;
  else tokens.push(token);
}

/**
 * A token ends at white space, of which it keeps one blank, or after any of `=,;:|`. Joined, the tokens are the line,
 * with `<*>` for each word that has a digit and for each address, path, long hex string, dotted name and date.
 */
export function tokenize(text: string): string[] {
  const line = text.trim();
  const tokens: string[] = [];
  for (let at = 0; at < line.length; ) {
    if (tokens.length === MOST_TOKENS) return [...tokens, WILDCARD];
    let masked = "";
    let copied = at;
    for (let kind = classAt(line, at); !(kind & (SPACE | SEPARATOR)); kind = classAt(line, at)) {
      const start = at++;
      if (kind === BRACKET) continue;
      let classes = kind;
      for (kind = classAt(line, at); !(kind & ENDS_WORD); kind = classAt(line, ++at)) classes |= kind;
      const end = valueEnd(line, start, at, classes);
      if (end === 0) continue;
      masked += line.slice(copied, start) + WILDCARD;
      copied = at = end;
    }
    while (classAt(line, at) === SEPARATOR) at++;
    const end = at;
    while (at < line.length && classAt(line, at) === SPACE) at++;
    const isOneBlank = at === end + 1 && line.charCodeAt(end) === 0x20;
    const token = masked + (isOneBlank || at === end ? line.slice(copied, at) : `${line.slice(copied, end)} `);
    append(tokens, token.length > LONGEST_TOKEN ? `${WILDCARD} ` : token);
  }
  return tokens;
}

/** Whether a token is masked values and punctuation alone. */
export function isValue(token: string): boolean {
  return token.includes(WILDCARD) && !/\p{L}/u.test(token);
}

const LABEL = /\p{L}["']?[=:]+ ?$/u;
const SIZE_UNIT = /^[KMGTP]i?B$/;
const PARTICIPLE = /^[a-z]{3,}(?:ed|ing)$/i;
const IDENTIFIER = /^[A-Z_]{2,}$|[A-Z]_[A-Z]|^[a-zA-Z]*[a-z][A-Z][a-zA-Z]*$/;
const STATES = "on off up down start stop begin end open close ok error success failure true false";
const PARTICLES = "not no in out to from for is of by with at";
const SMALL_WORDS = new Set(`${STATES} ${PARTICLES}`.split(" "));

/**
 * Whether a token looks like the program's own wording, and not like data: a label, a verb, a state, or a name from
 * the code. `job started` and `job stopped` differ as little as `user ann` and `user bob`, and only this tells them apart.
 */
export function isKeyword(token: string): boolean {
  if (LABEL.test(token)) return true;
  const word = /\w(?:.*\w)?/.exec(token)?.[0] ?? "";
  return (
    SMALL_WORDS.has(word.toLowerCase()) || PARTICIPLE.test(word) || (IDENTIFIER.test(word) && !SIZE_UNIT.test(word))
  );
}

/** A wildcard for two tokens, within the punctuation that they share. */
export function wildcardFor(a: string, b: string): string {
  const [openA, openB] = [a, b].map((token) => /^["'([{]*/.exec(token)?.[0]);
  const [closeA, closeB] = [a, b].map((token) => /["')\]}.=,;:|]* ?$/.exec(token)?.[0]);
  return `${openA === openB ? openA : ""}${WILDCARD}${closeA === closeB ? closeA : a.endsWith(" ") ? " " : ""}`;
}
