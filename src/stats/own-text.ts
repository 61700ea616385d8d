/** V8 copies a shorter piece of a string anyway. */
const SHORTEST_SLICE = 13;

/**
 * The same text, in memory of its own. A piece that was cut from a string keeps all of that string alive,
 * so what is kept for long, such as a key or a category, goes through this first.
 */
export function ownText(text: string): string {
  // To be cut, the joined string is first copied into one block.
  return text.length < SHORTEST_SLICE ? text : ` ${text}`.slice(1);
}
