const LEFT_BRACKET = 0x5b;

/** The items of a JSON array, as text and without its nulls; undefined for any other text. */
export function itemsOf(text: string): string[] | undefined {
  if (text.charCodeAt(0) !== LEFT_BRACKET || !text.endsWith("]")) return undefined;
  let items: unknown[];
  try {
    // Ids may have more digits than a double holds, so those are read as they are written.
    items = JSON.parse(
      /^[^"[{]*\d{16}/.test(text.slice(1)) ? text.replace(/(?<=[[,]\s*)-?\d{16,}(?=\s*[,\]])/g, '"$&"') : text,
    );
  } catch {
    return undefined;
  }
  return items.flatMap((item) => (item === null ? [] : typeof item === "string" ? item : JSON.stringify(item)));
}
