import type { Headers, InMessage } from "./client.js";

/** What an output or a reject takes from the message that it came from. */
export type Source = Omit<InMessage, "offset">;

type Packed = string | null;
type Raw = [timestamp: string, key: Packed, value: Packed, headers?: [name: string, values: Packed[]][]];

/** Latin-1 carries any bytes unharmed. */
const pack = (bytes: Buffer | string | null): Packed => (bytes === null ? null : Buffer.from(bytes).toString("latin1"));
const unpack = (text: Packed): Buffer | null => (text === null ? null : Buffer.from(text, "latin1"));

/** kafkajs takes a header named `constructor` for a second of that name, after the one that every object has. */
function valuesOf(header: Headers[string]): (Buffer | string | null)[] {
  return [header].flat().filter((value) => value === null || typeof value === "string" || Buffer.isBuffer(value));
}

function headerOf<Value>(values: Value[]): Value | Value[] {
  return values.length === 1 ? values[0] : values;
}

/** A message's headers, with `source` in place of any that it came with. */
export function headersOf({ headers }: Source, source: string): Headers & { source: string } {
  // Most messages have none.
  for (const _ in headers) {
    const passed = Object.entries(headers).map(([name, header]) => [name, headerOf(valuesOf(header))]);
    return { ...Object.fromEntries(passed), source };
  }
  return { source };
}

/**
 * A row's `raw` is its whole message. The engine keeps `raw` with any row that it holds, in memory and in
 * checkpoints, so the key is still there when the row comes out.
 */
export function rawOf({ key, value, timestamp, headers = {} }: Source): string {
  const raw: Raw = [timestamp, pack(key), pack(value)];
  const named = Object.entries(headers);
  if (named.length > 0) raw[3] = named.map(([name, header]) => [name, valuesOf(header).map(pack)]);
  return JSON.stringify(raw);
}

export function sourceIn(raw: string): Source {
  const [timestamp, key, value, named = []]: Raw = JSON.parse(raw);
  const headers = Object.fromEntries(named.map(([name, values]) => [name, headerOf(values.map(unpack))]));
  return { key: unpack(key), value: unpack(value), timestamp, headers };
}
