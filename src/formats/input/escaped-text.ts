import { isUtf8 } from "node:buffer";

const CHARACTER_OR_STRAY = new RegExp(
  "([\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f])[\x80-\xbf]|" +
    "(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2})|[\x80-\xff]",
  "g",
);

/** Decodes UTF-8 without loss: a byte that is part of no character is spelt `\xff`, as web servers log it. */
export function escapedText(bytes: Buffer, start: number, end: number): string {
  const text = bytes.toString("utf8", start, end);
  if (!text.includes("\ufffd") || isUtf8(bytes.subarray(start, end))) return text;
  const mended = bytes
    .toString("latin1", start, end)
    .replace(CHARACTER_OR_STRAY, (stray, character?: string) => character ?? `\\x${stray.charCodeAt(0).toString(16)}`);
  return Buffer.from(mended, "latin1").toString();
}
