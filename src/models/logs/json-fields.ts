type JsonObject = Readonly<Record<string, unknown>>;

/** Bounds the depth of a walk, and the work that one long key can cause. */
const LONGEST_NAME = 256;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function quoteIfInexact(token: string): string {
  return /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${token}"` : token;
}

/** The object that a text holds, if it does. An integer that a double would round, such as an id, becomes a string. */
export function parseJsonObject(text: string): JsonObject | undefined {
  // Most other lines stop here, which costs far less than an exception.
  if (!/^\s*\{/.test(text)) return undefined;
  try {
    const object = JSON.parse(text);
    return /[:,[]\s*-?\d{16}/.test(text) ? JSON.parse(text.replace(STRING_OR_NUMBER, quoteIfInexact)) : object;
  } catch {
    return undefined;
  }
}

/** Calls `visit` for each field at every depth, parents first, with a name such as `http.status`. Arrays are not entered. */
export function forEachField(object: JsonObject, visit: (name: string, value: unknown) => void, prefix = ""): void {
  for (const key in object) {
    const [name, value] = [prefix + key, object[key]];
    if (name.length > LONGEST_NAME) continue;
    visit(name, value);
    if (isJsonObject(value)) forEachField(value, visit, `${name}.`);
  }
}

/** A string as it is, and anything else as JSON; undefined if it is nested too deep to write. */
export function jsonText(value: unknown): string | undefined {
  try {
    return typeof value === "string" ? value : JSON.stringify(value);
  } catch {
    return undefined;
  }
}
