import { expect, test } from "vitest";
import { hideAborted } from "../../../src/adapters/kafka/kafkajs-fetches.js";

const MARKERS = { "!": Buffer.from([0, 0, 0, 0]), ".": Buffer.from([0, 0, 0, 1]) };

/** `a` is a message of that producer, `a!` its abort and `a.` its commit. Returns the offsets that are delivered. */
function delivered(log, aborted, from = 0) {
  const messages = log.split(" ").map(([producerId, end], i) => ({
    offset: `${from + i}`,
    // An ordinary message may have the key of a marker.
    key: MARKERS[end ?? "!"],
    isControlRecord: end !== undefined,
    batchContext: { producerId, inTransaction: true },
  }));
  const abortedTransactions = Object.entries(aborted).map(([producerId, at]) => ({ producerId, firstOffset: `${at}` }));
  hideAborted({ messages, abortedTransactions });
  return messages.flatMap(({ offset, isControlRecord }) => (isControlRecord ? [] : Number(offset)));
}

test("aborted transactions that overlap are hidden, in whatever order the broker lists them", () => {
  expect(delivered("a b c a b! a! c. a a.", { b: 1, a: 0 })).toEqual([2, 7]);
});

test("so are several that began before the fetch", () => {
  expect(delivered("b a b! b a! b.", { a: 3, b: 5 }, 10)).toEqual([13]);
});
