import type { Headers, OutMessage } from "./client.js";

/** Half of what a broker takes by default. kafkajs makes one record batch of each request, however large. */
export const REQUEST_BYTES = 512 * 1024;
/** Just under the most that librdkafka sends by default, which is a little less than a broker takes. */
export const MESSAGE_BYTES = 999_000;
const RECORD_OVERHEAD = 32;
const HEADER_OVERHEAD = 4;

function headerSize(name: string, value: Headers[string]): number {
  if (Array.isArray(value)) return value.reduce((size: number, each) => size + headerSize(name, each), 0);
  return HEADER_OVERHEAD + name.length + (value?.length ?? 0);
}

export function sizeOf({ key, value, headers }: OutMessage): number {
  let size = RECORD_OVERHEAD + (key?.length ?? 0) + (value?.length ?? 0);
  for (const name in headers) size += headerSize(name, headers[name]);
  return size;
}

/** Cuts messages into runs that each fit in a request. */
export function* requestsOf(messages: readonly OutMessage[]): Generator<OutMessage[]> {
  for (let start = 0, end = 0; start < messages.length; start = end) {
    let size = sizeOf(messages[end++]);
    for (; end < messages.length; end++) {
      size += sizeOf(messages[end]);
      if (size > REQUEST_BYTES) break;
    }
    yield messages.slice(start, end);
  }
}
