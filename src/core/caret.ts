const MOST_BEFORE = 60;
const MOST_AFTER = 30;

const UNSEEN = /[\p{Mn}\p{Me}\p{Cf}]/u;
const WIDE =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\u3000-\u303f\u30fc\uff01-\uff60]/u;

function oneLine(text: string): string[] {
  return Array.from(text.replace(/[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu, " "));
}

/** A problem, and then two lines: the text that has it, cut to fit a screen, and a caret under the place. */
export function withCaret(problem: string, text: string, at: number): string {
  const [start, rest] = [oneLine(text.slice(0, at)), oneLine(text.slice(at))];
  const before = start.length > MOST_BEFORE ? [..."...", ...start.slice(3 - MOST_BEFORE)] : start;
  const most = MOST_AFTER + MOST_BEFORE - before.length;
  const after = rest.length > most ? [...rest.slice(0, most - 3), "..."] : rest;
  const indent = before.map((character) => (UNSEEN.test(character) ? "" : WIDE.test(character) ? "  " : " "));
  return `${problem}\n  ${before.join("")}${after.join("")}\n  ${indent.join("")}^`;
}

/** A message as it is to be printed: one line, or three if it ends as `withCaret` ends it. */
export function linesOf(message: string): string[] {
  return /^(.*)\n( {2}[^\n]*)\n( {2,}\^)$/s.exec(message)?.slice(1) ?? [message];
}
