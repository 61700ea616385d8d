import { MINUS, SPACE } from "../ascii.js";
import { digitsEnd } from "../json/syntax.js";
import { isDash, type LogRow } from "./log-row.js";

const SLASH = 0x2f;

/** Apache escapes a quote or a backslash with a backslash, and nginx in hexadecimal. Other escapes stay as they are. */
function decode(text: string): string {
  return text.replace(
    /\\(?:(["\\])|x(22|5[cC]))/g,
    (_, plain?: string, hex?: string) => plain ?? (hex === "22" ? '"' : "\\"),
  );
}

export function addField(row: LogRow, bytes: Uint8Array, start: number, end: number): void {
  if (isDash(bytes, start, end)) row.gap();
  else row.text(start, end, decode);
}

/** Adds the method, the path and the protocol. What starts with no method, such as a stray TLS handshake, is all path. */
export function addRequest(row: LogRow, bytes: Uint8Array, start: number, end: number): void {
  const method = capitalsEnd(bytes, start);
  if (method === start || method >= end || bytes[method] !== SPACE) {
    row.gap();
    addField(row, bytes, start, end);
    row.gap();
    return;
  }
  let last = end;
  while (bytes[last - 1] !== SPACE) last--;
  const slash = capitalsEnd(bytes, last);
  const hasProtocol = last - 1 > method && slash > last && bytes[slash] === SLASH && digitsEnd(bytes, slash + 1) >= 0;
  row.text(start, method);
  addField(row, bytes, method + 1, hasProtocol ? last - 1 : end);
  if (hasProtocol) addField(row, bytes, last, end);
  else row.gap();
}

/** The end of a run of capitals, with dashes after the first: `GET`, `M-SEARCH`, `HTTP`. */
function capitalsEnd(bytes: Uint8Array, start: number): number {
  let at = start;
  while ((bytes[at] >= 0x41 && bytes[at] <= 0x5a) || (bytes[at] === MINUS && at > start)) at++;
  return at;
}
