/** V8 copies a shorter piece of a string anyway. */
const SHORTEST_SLICE = 13;

/**
 * The same text, in memory of its own. A piece that was cut from a string keeps all of that string alive,
 * so what is kept for long, such as a key or a category, goes through this first.
 */
export function ownText(text: string): string {
  // Unlike `+`, a join writes one flat string, which is also the fastest kind to compare.
  return text.length < SHORTEST_SLICE ? text : [text[0], text.slice(1)].join("");
}
