// The parts of the format's Thrift definition that are read or written here.
import type { Codec } from "../codecs.js";
import type { ValueOf } from "./thrift.js";

export const MAGIC = "PAR1";

export const PHYSICAL = { boolean: 0, int32: 1, int64: 2, int96: 3, float: 4, double: 5, bytes: 6, fixed: 7 } as const;
export const REPETITION = { required: 0, optional: 1, repeated: 2 } as const;
export const PAGE = { data: 0, dictionary: 2, dataV2: 3 } as const;
export const ENCODING = {
  plain: 0,
  plainDictionary: 2,
  rle: 3,
  bitPacked: 4,
  deltaIntegers: 5,
  deltaLengths: 6,
  deltaBytes: 7,
  dictionary: 8,
  byteStreamSplit: 9,
} as const;

export const [UNCOMPRESSED, SNAPPY, LZO, HADOOP_LZ4] = [0, 1, 3, 5];
export const CODECS: Readonly<Record<number, Codec | undefined>> = {
  1: "snappy",
  2: "gzip",
  4: "brotli",
  5: "lz4Hadoop",
  6: "zstd",
  7: "lz4Block",
};

const TIME = {
  isUtc: [1, "bool", "required"],
  unit: [2, { milli: [1, {}], micro: [2, {}], nano: [3, {}] }, "required"],
} as const;

const LOGICAL_TYPE = {
  string: [1, {}],
  map: [2, {}],
  list: [3, {}],
  enum: [4, {}],
  decimal: [5, { scale: [1, "i32", "required"], precision: [2, "i32", "required"] }],
  date: [6, {}],
  time: [7, TIME],
  timestamp: [8, TIME],
  integer: [10, { bits: [1, "i8", "required"], signed: [2, "bool", "required"] }],
  null: [11, {}],
  json: [12, {}],
  uuid: [14, {}],
  float16: [15, {}],
} as const;

const SCHEMA_ELEMENT = {
  physical: [1, "i32"],
  width: [2, "i32"],
  repetition: [3, "i32"],
  name: [4, "text", "required"],
  children: [5, "i32"],
  converted: [6, "i32"],
  scale: [7, "i32"],
  precision: [8, "i32"],
  logical: [10, LOGICAL_TYPE],
} as const;

const CHUNK = {
  physical: [1, "i32", "required"],
  encodings: [2, ["i32"], "required"],
  path: [3, ["text"], "required"],
  codec: [4, "i32", "required"],
  values: [5, "i64", "required"],
  uncompressedSize: [6, "i64", "required"],
  size: [7, "i64", "required"],
  dataOffset: [9, "i64", "required"],
  dictionaryOffset: [11, "i64"],
  statistics: [12, { nulls: [3, "i64"], max: [5, "bytes"], min: [6, "bytes"] }],
} as const;

const ROW_GROUP = {
  columns: [1, [{ file: [1, "text"], offset: [2, "i64"], chunk: [3, CHUNK], encryption: [8, {}] }], "required"],
  uncompressedSize: [2, "i64", "required"],
  rows: [3, "i64", "required"],
} as const;

export const FOOTER = {
  version: [1, "i32"],
  schema: [2, [SCHEMA_ELEMENT], "required"],
  rows: [3, "i64", "required"],
  groups: [4, [ROW_GROUP], "required"],
  notes: [5, [{ key: [1, "text", "required"], value: [2, "bytes"] }]],
  createdBy: [6, "text"],
  columnOrders: [7, [{ byType: [1, {}] }]],
  encryption: [8, {}],
} as const;

export const PAGE_HEADER = {
  type: [1, "i32", "required"],
  uncompressedSize: [2, "i32", "required"],
  size: [3, "i32", "required"],
  checksum: [4, "i32"],
  data: [
    5,
    {
      values: [1, "i32", "required"],
      encoding: [2, "i32", "required"],
      definitionEncoding: [3, "i32", "required"],
      repetitionEncoding: [4, "i32", "required"],
    },
  ],
  dictionary: [7, { values: [1, "i32", "required"], encoding: [2, "i32", "required"] }],
  dataV2: [
    8,
    {
      values: [1, "i32", "required"],
      encoding: [4, "i32", "required"],
      definitionSize: [5, "i32", "required"],
      repetitionSize: [6, "i32", "required"],
      isCompressed: [7, "bool"],
    },
  ],
} as const;

export type LogicalType = ValueOf<typeof LOGICAL_TYPE>;
export type SchemaElement = ValueOf<typeof SCHEMA_ELEMENT>;
export type Chunk = ValueOf<typeof CHUNK>;
export type GroupMetadata = ValueOf<typeof ROW_GROUP>;
export type Footer = ValueOf<typeof FOOTER>;
export type PageHeader = ValueOf<typeof PAGE_HEADER>;

/** The key under which Arrow's writers keep what Parquet has no place for, such as the name of a zone. */
export const ARROW_SCHEMA = "ARROW:schema";

const timeIn = (unit: "milli" | "micro"): ValueOf<typeof TIME> => ({ isUtc: true, unit: { [unit]: {} } });
const integer = (bits: number, signed: boolean): LogicalType => ({ integer: { bits, signed } });

export const CONVERTED_DECIMAL = 5;

/** What the older annotations mean, by their numbers. */
export function convertedTypes(): Map<number, LogicalType> {
  return new Map<number, LogicalType>([
    [0, { string: {} }],
    [1, { map: {} }],
    [2, { map: {} }],
    [3, { list: {} }],
    [4, { enum: {} }],
    [6, { date: {} }],
    [7, { time: timeIn("milli") }],
    [8, { time: timeIn("micro") }],
    [9, { timestamp: timeIn("milli") }],
    [10, { timestamp: timeIn("micro") }],
    ...[8, 16, 32, 64].flatMap((bits, i): [number, LogicalType][] => [
      [11 + i, integer(bits, false)],
      [15 + i, integer(bits, true)],
    ]),
    [19, { json: {} }],
  ]);
}
