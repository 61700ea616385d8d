import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { rowOf } from "../../src/core/data/batch.js";
import { readHybrid, writeHybrid } from "../../src/formats/columnar/parquet/bits.js";
import { FOOTER, PAGE_HEADER } from "../../src/formats/columnar/parquet/metadata.js";
import { ByteReader, readStruct, writeStruct } from "../../src/formats/columnar/parquet/thrift.js";
import { bytesOfText, bytesText, halfFloat, halfFloatBits } from "../../src/formats/columnar/spellings.js";
import { ByteBuffer } from "../../src/formats/write/byte-buffer.js";
import { countEncoder, DataError, datetimeFeatures, standardScaler } from "../../src/index.js";
import { drawn, listOf } from "../support/numbers.js";
import { parseLines } from "../support/run.js";
import { bytesOf, convert, fixture, ndjsonOf, objectsOf, scan } from "./support.js";

const SNAPPY = fixture("snappy.parquet");
const readAll = (bytes, options) => scan(bytes, (batch) => listOf(batch.length, (row) => rowOf(batch, row)), options);

describe("files of other writers", () => {
  test("every type keeps its digits, its unit and its nulls", async () => {
    const [first, second] = (await ndjsonOf(SNAPPY)).split("\n");
    expect(first).toBe(
      '{"row":0,"bool":true,"int8":-128,"int16":-32768,"int32":-2147483648,"int64":-9223372036854775808,"uint8":0,"uint16":0,' +
        '"uint32":0,"uint64":0,"float32":0.10000000149011612,"float64":0.1,"string":"007","bytes":"plain","decimal":-0.05,' +
        '"decimal18":999999999999999999,"decimal38":-1234567890123456789012345678.0123456789,"date":"0001-01-01",' +
        '"time":"00:00:00","ms":"1969-12-31T23:59:59.999","us":"1969-12-31T23:59:59.999999Z",' +
        '"ns":"1969-12-31T23:59:59.999999999Z","duration":-259200000,"list":[1,null,4611686018427387904],' +
        '"lists":[[1.5],[],null,[2,null]],"points":[{"x":1,"tags":["a",null]},null,{"x":null,"tags":null}],' +
        '"struct":{"id":1,"at":{"x":2.5,"tags":[]}},"map":{"9":1234567890123456789.5,"1":null}}',
    );
    expect(second).toContain('"uint32":4294967295,"uint64":18446744073709551615');
    expect(second).toContain(String.raw`"string":"","bytes":"\\x00\\xff\\xfe"`);
  });

  test("a struct that is null is not one whose fields are", async () => {
    const structs = [{ id: null, at: null }, { id: 3, at: { x: null, tags: null } }, null];
    for (const rows of [parseLines(await ndjsonOf(SNAPPY)), await objectsOf(SNAPPY)])
      expect(rows.slice(1, 4).map(({ struct }) => struct)).toEqual(structs);
  });

  test("a program gets a bigint where a number would lose digits, also in a list", async () => {
    const rows = await objectsOf(SNAPPY);
    expect(rows.slice(2, 4).map(({ int64 }) => int64)).toEqual([2n ** 53n + 1n, -5]);
    expect(rows[0].list).toEqual([1, null, 2n ** 62n]);
  });

  test.each(["brotli.parquet", "lz4.parquet", "deltas.parquet", "lz4.arrow", "polars.parquet", "polars.arrows"])(
    "%s gives the same rows, however its bytes are cut",
    async (name) => {
      const expected = await ndjsonOf(SNAPPY);
      const rows = await ndjsonOf(fixture(name), { size: 61 });
      expect(rows).toBe(name.startsWith("polars") ? expected.replace(/,"map":.*/g, "}") : expected);
    },
  );

  test("gzip around the file is taken off", async () => {
    expect(await ndjsonOf(gzipSync(SNAPPY))).toBe(await ndjsonOf(SNAPPY));
  });

  test("INT96 reaches the year 9999, which is then a bad row for nanoseconds", async () => {
    const rejected = [];
    expect(String(await convert(fixture("int96.parquet"), "csv"))).toBe(
      'at\n2009-01-01T00:01:00.000001\n9999-12-31T00:00:00\n""\n',
    );
    expect(await objectsOf(await convert(fixture("int96.parquet"), "parquet", { rejected }))).toHaveLength(2);
    expect(rejected).toMatchObject([{ line: 2, column: "at", reason: expect.stringContaining("timestamp[ns]") }]);
  });
});

describe("what the steps see", () => {
  test("strings of digits stay text", async () => {
    const rows = [
      { zip: "10", x: 1 },
      { zip: "30", x: 3 },
    ];
    expect(parseLines(await ndjsonOf(await bytesOf(rows, "parquet"), { steps: [standardScaler()] }))).toEqual([
      { zip: "10", x: -1 },
      { zip: "30", x: 1 },
    ]);
  });

  test("pitfall: ids that differ beyond a double's digits are different categories", async () => {
    const file = await bytesOf(
      [0n, 1n, 1n].map((last) => ({ id: 2n ** 60n + last })),
      "parquet",
    );
    const counts = parseLines(await ndjsonOf(file, { steps: [countEncoder({ columns: ["id"] })] }));
    expect(counts.map(({ id }) => id)).toEqual([1, 2, 2]);
  });

  test.each(["", "Z"])("times that end in %j give the features of their text, past the warm-up too", async (suffix) => {
    const times = listOf(2100, (i) =>
      new Date(Date.UTC(2024, 2, 1) + i * 1_234_567).toISOString().replace("Z", suffix),
    );
    const text = `at\n${times.join("\n")}\n`;
    const steps = [datetimeFeatures({ timezone: "America/New_York", dropOriginal: true })];
    expect(await ndjsonOf(await convert(text, "parquet"), { steps })).toBe(await ndjsonOf(text, { steps }));
  });

  test("a column that nothing asks for is not decoded", () => {
    const broken = edited(SNAPPY, ({ groups }) => Object.assign(groups[0].columns[1].chunk, { codec: 3 }));
    const values = [];
    scan(broken, (batch) => values.push(batch.cell(0, 39)));
    expect(values).toEqual([39]);
  });
});

function encoded(struct, value) {
  const out = new ByteBuffer();
  writeStruct(out, struct, value);
  return out.take();
}

/** A file with another footer. */
function edited(file, edit) {
  const start = file.length - 8 - file.readUInt32LE(file.length - 8);
  const footer = readStruct(new ByteReader(file, start), FOOTER);
  edit(footer);
  const bytes = encoded(FOOTER, footer);
  return Buffer.concat([
    file.subarray(0, start),
    bytes,
    new Uint8Array(Uint32Array.of(bytes.length).buffer),
    file.subarray(-4),
  ]);
}

function overwritten(file, at, bytes) {
  const copy = Buffer.from(file);
  copy.set(bytes, at < 0 ? file.length + at : at);
  return copy;
}

describe("bad files", () => {
  const page = (claims) =>
    overwritten(SNAPPY, 4, encoded(PAGE_HEADER, { type: 2, uncompressedSize: 9, size: 9, ...claims }));
  const [ARROW, STREAM] = [fixture("lz4.arrow"), fixture("polars.arrows")];

  test.each([
    ["is cut short", SNAPPY.subarray(0, -1)],
    ["is cut short", ARROW.subarray(0, -1)],
    ["is cut short", STREAM.subarray(0, -20)],
    ["is encrypted", overwritten(overwritten(SNAPPY, 0, Buffer.from("PARE")), -4, Buffer.from("PARE"))],
    ["is encrypted", edited(SNAPPY, (footer) => Object.assign(footer, { encryption: {} }))],
    [
      'column "row", is compressed with LZO',
      edited(SNAPPY, ({ groups }) => Object.assign(groups[0].columns[0].chunk, { codec: 3 })),
    ],
    ["the unknown codec 99", edited(SNAPPY, ({ groups }) => Object.assign(groups[0].columns[0].chunk, { codec: 99 }))],
    ["not as many values as rows", edited(SNAPPY, ({ groups }) => Object.assign(groups[0], { rows: 2 ** 50 }))],
    [
      "lies outside the file",
      edited(SNAPPY, ({ groups }) => Object.assign(groups[0].columns[0].chunk, { size: 2 ** 40 })),
    ],
    ["fails its checksum", overwritten(SNAPPY, 60, [0xaa, 0xbb])],
    ["a footer that claims 2147483647 bytes", overwritten(SNAPPY, -8, [255, 255, 255, 127])],
    ["a footer that claims 2147483647 bytes", overwritten(ARROW, -10, [255, 255, 255, 127])],
    ["a message that claims 2147483647 bytes", overwritten(STREAM, 4, [255, 255, 255, 127])],
    ["a page that claims 2000000000 bytes", page({ uncompressedSize: 2e9 })],
    ["a page that claims 2000000000 values", page({ dictionary: { values: 2e9, encoding: 0 } })],
  ])("%s", (message, bytes) => {
    expect(() => readAll(bytes)).toThrow(message);
  });

  test("the limits on columns and depth hold", () => {
    expect(() => readAll(SNAPPY, { maxColumns: 5 })).toThrow("more than 5 columns");
    for (const file of [SNAPPY, ARROW]) expect(() => readAll(file, { maxDepth: 1 })).toThrow("nested more than 1 deep");
  });

  test.each(["deltas.parquet", "lz4.parquet", "polars.parquet", "lz4.arrow", "polars.arrows"])(
    "any damage to %s gives rows or a DataError of one line",
    (name) => {
      const file = fixture(name);
      const draws = drawn(120, (random) => [
        8 + Math.floor(random.next() * (file.length - 8)),
        Math.floor(256 * random.next()),
      ]);
      const errors = draws.flatMap(([at, byte]) => {
        try {
          readAll(overwritten(file, at, [byte]));
          return [];
        } catch (error) {
          return error;
        }
      });
      expect(errors.length).toBeGreaterThan(10);
      expect(errors.filter((error) => !(error instanceof DataError) || error.message.includes("\n"))).toEqual([]);
    },
  );
});

describe("encodings that must give their values back", () => {
  test("runs and packed bits", () => {
    const runs = fc.array(fc.tuple(fc.nat(2 ** 24 - 1), fc.integer({ min: 1, max: 40 })), { maxLength: 20 });
    fc.assert(
      fc.property(runs, fc.integer({ min: 1, max: 24 }), (pairs, width) => {
        const values = Int32Array.from(pairs.flatMap(([value, length]) => listOf(length, () => value % 2 ** width)));
        const out = new ByteBuffer();
        writeHybrid(out, values, width);
        expect(readHybrid(Buffer.from(out.take()), width, values.length)).toEqual(values);
      }),
    );
  });

  test("bytes as text", () => {
    const pieces = fc.array(
      fc.oneof(fc.constantFrom("\\", "x", "41", "é", "\n").map(Buffer.from), fc.uint8Array({ maxLength: 1 })),
    );
    fc.assert(
      fc.property(
        pieces.map((parts) => Buffer.concat(parts)),
        (bytes) => bytesOfText(bytesText(bytes)).equals(bytes),
      ),
    );
  });

  test("every 16-bit float", () => {
    expect(
      listOf(2 ** 16).filter((bits) => !Number.isNaN(halfFloat(bits)) && halfFloatBits(halfFloat(bits)) !== bits),
    ).toEqual([]);
  });
});
