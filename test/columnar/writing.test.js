import { once } from "node:events";
import { describe, expect, test } from "vitest";
import { parquetFiles } from "../../src/formats/columnar/parquet/file.js";
import { derive, equalFrequencyBinning, filter, oneHotEncoder, standardScaler } from "../../src/index.js";
import { transformBytes } from "../../src/streams.js";
import { csv, lines } from "../support/command.js";
import { listOf } from "../support/numbers.js";
import { bytesOf, convert, fixture, ndjsonOf, objectsOf, scan, typesOf } from "./support.js";

describe.each(["parquet", "arrow", "feather"])("%s", (format) => {
  test("every type passes through unchanged", async () => {
    const input = fixture("snappy.parquet");
    const output = await convert(input, format);
    expect(typesOf(output)).toEqual(typesOf(input));
    expect(typesOf(output)).toMatchObject({ us: "timestamp[us, Europe/Paris]", decimal38: "decimal(38, 10)" });
    expect(await objectsOf(output)).toEqual(await objectsOf(input));
  });

  test("objects come back as they went, over several batches", async () => {
    const rows = listOf(2100, (i) => ({
      id: 2n ** 60n + BigInt(i),
      x: i % 7 === 0 ? null : i / 3,
      name: `é${i % 5}`,
      user: i % 3 === 0 ? null : { tags: listOf(i % 4, String), isNew: i % 2 === 0 },
    }));
    expect(await objectsOf(await bytesOf(rows, format))).toEqual(rows);
  });

  test("no rows make a file that reads as none", async () => {
    expect(await objectsOf(await bytesOf([], format))).toEqual([]);
  });
});

describe("types from text", () => {
  test("are the warm-up's or the declared, and an undeclared number is a double", async () => {
    const text = lines(
      "n,count,zip,ok,day,at,zoned,exact,spelt,epoch,none",
      "1,9007199254740993,007,true,2024-01-05,2024-01-05,2024-01-05T10:00+01:00,2024-01-05T00:00:00.000000001,31/01/2024,1.5,",
      "2,2,008,false,,2024-01-05 10:00,2024-01-05T10:00Z,,01/02/2024,2,",
    );
    const output = await convert(text, "parquet", { types: { count: "integer", epoch: "epoch_s" } });
    expect(typesOf(output)).toEqual({
      n: "double",
      count: "int64",
      zip: "string",
      ok: "boolean",
      day: "date",
      at: "timestamp[us]",
      zoned: "timestamp[us, UTC]",
      exact: "timestamp[ns]",
      spelt: "date",
      epoch: "timestamp[us, UTC]",
      none: "string",
    });
    expect((await objectsOf(output))[0]).toMatchObject({
      count: 9007199254740993n,
      zoned: "2024-01-05T09:00:00Z",
      spelt: "2024-01-31",
      epoch: "1970-01-01T00:00:01.500Z",
    });
  });

  test("flags and bin numbers are integers, and precision rounds what steps compute", async () => {
    const steps = [
      oneHotEncoder(),
      equalFrequencyBinning({ columns: ["a"], nBins: 2 }),
      standardScaler({ columns: ["b"] }),
    ];
    const output = await convert(lines("a,b,c", "1,1,x", "2,2,x", "3,4,y"), "parquet", { steps, precision: 2 });
    expect(typesOf(output)).toEqual({ a: "int32", b: "double", c_x: "int32", c_y: "int32" });
    expect((await objectsOf(output)).map(({ b }) => b)).toEqual([-1.07, -0.27, 1.34]);
  });

  test.each([
    ["1", "12kg", "double"],
    ["1", "9007199254740993", "double"],
    ["1", "1.5", "int64", { types: { v: "integer" } }],
    ["1", "9223372036854775808", "int64", { types: { v: "integer" } }],
    ["true", "maybe", "boolean"],
    ["2024-01-05", "2024-01-05T10:00", "date"],
    ["2024-01-05T10:00", "2024-01-05T10:00+01:00", "timestamp[us]"],
    ["2024-01-05T10:00", "2024-01-05T10:00:00.0000001", "timestamp[us]"],
  ])("pitfall: after %s, %s is a bad row and is not cut to fit", async (usual, odd, type, options) => {
    const rejected = [];
    const output = await convert(
      csv("i,v", 1100, (i) => `${i},${i === 1050 ? odd : usual}`),
      "parquet",
      { rejected, ...options },
    );
    expect(rejected).toMatchObject([{ column: "v", reason: expect.stringContaining(`has ${type} here`) }]);
    expect(await objectsOf(output)).toHaveLength(1099);
  });

  test("a field that comes after the schema is a bad row, unless it is null", async () => {
    const rejected = [];
    await convert(lines('{"a":1}', '{"a":2,"b":null}', '{"a":3,"b":1}'), "parquet", { rejected, warmup: 1 });
    expect(rejected).toMatchObject([{ line: 3, column: "b" }]);
  });

  test("arrays become lists, of strings if their items have no one type", async () => {
    const rows = [{ ids: [{ id: 1 }], mixed: [1, "a"], at: new Date(1), raw: Uint8Array.of(255) }];
    const output = await bytesOf(rows, "parquet");
    expect(typesOf(output)).toEqual({
      ids: "list<struct<id: double>>",
      mixed: "list<string>",
      at: "timestamp[us, UTC]",
      raw: "bytes",
    });
    expect(await objectsOf(output)).toEqual([
      { ids: [{ id: 1 }], mixed: ["1", "a"], at: "1970-01-01T00:00:00.001Z", raw: "\\xff" },
    ]);
  });
});

describe("Parquet to Parquet", async () => {
  const input = await convert(
    csv("i,kind,text", 9000, (i) => `${i},${i % 3},t${i % 2 ? i : ""}`),
    "parquet",
  );

  test.each([
    ["all rows", derive({ expressions: { twice: "2 * i" } })],
    ["a row dropped in the middle", filter({ when: "i != 5000" })],
    ["the last rows dropped", filter({ when: "i < 8900" })],
  ])("gives what going by Arrow gives, with %s", async (_, step) => {
    const [direct, indirect] = await Promise.all(
      ["parquet", "arrow"].map((to) => convert(input, to, { steps: [step] })),
    );
    expect(await ndjsonOf(direct)).toBe(await ndjsonOf(indirect));
  });

  test("an untouched column is copied without being decoded", async () => {
    const chunkOf = (bytes) => {
      let file;
      scan(bytes, ({ shape }) => {
        file = parquetFiles.get(shape);
      });
      const { dataOffset, size } = file.groups[0].chunks[2];
      return bytes.subarray(dataOffset, dataOffset + size);
    };
    // Snappy keeps the first text as it is, and no writer would make bytes that are not UTF-8 of a string.
    const marked = Buffer.from(input);
    chunkOf(marked)[chunkOf(marked).indexOf("t1")] = 0xff;
    expect(chunkOf(await convert(marked, "parquet", { steps: [standardScaler()] })).equals(chunkOf(marked))).toBe(true);
  });
});

test("an Arrow stream gives its rows before its input ends", async () => {
  const stream = transformBytes([], { from: "ndjson", to: "arrow", warmup: 1 });
  stream.write('{"x":1}\n');
  const [bytes] = await once(stream, "data");
  expect(await objectsOf(bytes)).toEqual([{ x: 1 }]);
  stream.destroy();
});

test("safe names are flat and distinct, and a name that is safe is kept", async () => {
  const text = lines('{"a b":1,"a_b":2,"x<[1,2]":3,"città":{"n:":4}}');
  expect(await ndjsonOf(text, { safeNames: true })).toBe('{"a_b_2":1,"a_b":2,"x__1_2_":3,"città.n_":4}\n');
});
