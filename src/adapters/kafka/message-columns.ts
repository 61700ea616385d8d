import { isUtf8 } from "node:buffer";
import { BadRow } from "../../core/errors.js";
import { LEFT_BRACE, RIGHT_BRACE } from "../../formats/ascii.js";
import { skipSpace } from "../../formats/json/syntax.js";
import type { InMessage } from "./client.js";

/** Column names, each with `key`, `timestamp` or `header.NAME`. */
export type MessageColumns = Readonly<Record<string, string>>;

const HEADER = "header.";

function textOf(bytes: Buffer | string | null | undefined, part: string): string | null {
  if (bytes === null || bytes === undefined || typeof bytes === "string") return bytes ?? null;
  if (!isUtf8(bytes)) throw new BadRow(`the message's ${part} is not text in UTF-8`);
  return bytes.toString();
}

export function partOf({ key, timestamp, headers = {} }: InMessage, part: string): string | Date | null {
  if (part === "key") return textOf(key, part);
  // A message without a time has -1, or in Confluent's client "".
  if (part === "timestamp") return timestamp === "" || Number(timestamp) < 0 ? null : new Date(Number(timestamp));
  const name = part.slice(HEADER.length);
  const values = Object.hasOwn(headers, name) ? headers[name] : null;
  return textOf(Array.isArray(values) ? values.at(-1) : values, part);
}

/** The message's JSON object, with these columns as its first fields. What is no object is left for the scanner to refuse. */
export function withColumns(message: InMessage, value: Buffer, columns: MessageColumns): Buffer {
  const open = skipSpace(value, 0, true);
  if (value[open] !== LEFT_BRACE) return value;
  const fields = Object.entries(columns).map(
    ([name, part]) => `${JSON.stringify(name)}:${JSON.stringify(partOf(message, part))}`,
  );
  const isEmpty = value[skipSpace(value, open + 1, true)] === RIGHT_BRACE;
  return Buffer.concat([Buffer.from(`{${fields.join(",")}${isEmpty ? "" : ","}`), value.subarray(open + 1)]);
}
