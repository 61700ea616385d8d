import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { DataError } from "../../src/core/errors.js";
import { gunzipIfNeeded } from "../../src/formats/input/gunzip.js";

const TEXT = Array.from({ length: 30_000 }, (_, row) => `${row},${(row * row) % 9973}\n`).join("");

async function* reusingOneBuffer(bytes, size) {
  const buffer = Buffer.alloc(size);
  for (let at = 0; at < bytes.length; at += size) {
    yield buffer.subarray(0, bytes.copy(buffer, 0, at, at + size));
    buffer.fill(0);
  }
}

async function unpack(bytes, size) {
  let text = "";
  try {
    for await (const chunk of gunzipIfNeeded(reusingOneBuffer(bytes, size))) text += Buffer.from(chunk).toString();
  } catch (error) {
    return { text, error };
  }
  return { text };
}

test.each(["", "\x1f", "\x1fa", "a,b\n"])("%j passes as it is", async (text) => {
  expect(await unpack(Buffer.from(text), 1)).toEqual({ text });
});

test("an archive is unpacked, however it is cut", async () => {
  expect(await unpack(gzipSync("a,b\n"), 1)).toEqual({ text: "a,b\n" });
  for (const size of [1000, 2 ** 20]) expect(await unpack(gzipSync(TEXT), size)).toEqual({ text: TEXT });
});

test("archives that were joined or padded with zeros are read to the end", async () => {
  const joined = Buffer.concat([gzipSync("a\n"), gzipSync("b\n"), Buffer.alloc(20)]);
  for (const size of [1, 7, 100]) expect(await unpack(joined, size)).toEqual({ text: "a\nb\n" });
});

test("pitfall: members with zeros between them are all read", async () => {
  const padded = Buffer.concat([gzipSync(TEXT), Buffer.alloc(512), gzipSync("b\n"), Buffer.alloc(1), gzipSync("c\n")]);
  for (const size of [997, gzipSync(TEXT).length, 2 ** 20])
    expect(await unpack(padded, size)).toEqual({ text: `${TEXT}b\nc\n` });
});

test.each(["1,2\n", "\0\0\0 1,2\n", "\0x"])("%j after an archive is an error", async (rest) => {
  for (const size of [1, 100]) {
    const { error } = await unpack(Buffer.concat([gzipSync("a\n"), Buffer.from(rest)]), size);
    expect(error.message).toMatch(rest.length > 2 ? /followed by bytes that are not gzip/ : /cut short/);
  }
});

test("an archive that is cut short gives what it holds, then an error", async () => {
  const { text, error } = await unpack(gzipSync(TEXT).subarray(0, -4), 5000);
  expect(text).toBe(TEXT);
  expect(error).toBeInstanceOf(DataError);
  expect(error.message).toMatch(/cut short/);
});

test("a wrong checksum is an error after the bytes before it", async () => {
  const bytes = gzipSync(TEXT);
  bytes[bytes.length - 6] ^= 1;
  const { text, error } = await unpack(bytes, 5000);
  expect(text.length > TEXT.length / 2 && TEXT.startsWith(text)).toBe(true);
  expect(error.message).toMatch(/damaged/);
});

test("what has arrived is unpacked without waiting for more, and stopping closes the source", async () => {
  let isClosed = false;
  async function* source() {
    try {
      yield gzipSync(TEXT.slice(0, 100)).subarray(0, -8);
      throw new Error("asked for more");
    } finally {
      isClosed = true;
    }
  }
  const chunks = gunzipIfNeeded(source());
  expect(String((await chunks.next()).value)).toBe(TEXT.slice(0, 100));
  await chunks.return();
  expect(isClosed).toBe(true);
});
