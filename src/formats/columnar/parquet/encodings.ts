// The values of a page, in each of Parquet's encodings but the dictionary.
import { viewOf } from "../../spans/byte-batch.js";
import { bufferOf } from "../codecs.js";
import { checkClaim, damaged, LIMITS, unreadable } from "../faults.js";
import { decimalCell, halfFloat, timestampText } from "../spellings.js";
import { cellOfBytes, longAt, Values, Words } from "../values.js";
import { readDeltas, readHybrid, unpackBits } from "./bits.js";
import { ENCODING, PHYSICAL } from "./metadata.js";
import type { Leaf } from "./schema.js";
import { ByteReader } from "./thrift.js";

const JULIAN_1970 = 2_440_588;
const NANOSECONDS_A_DAY = 86_400_000_000_000n;

/** Impala's and Spark's older timestamp. It reaches further than 64 bits of nanoseconds, so it goes straight to text. */
function int96Text(bytes: Buffer, at: number): string {
  const count = BigInt(bytes.readInt32LE(at + 8) - JULIAN_1970) * NANOSECONDS_A_DAY + bytes.readBigInt64LE(at);
  return timestampText(count, 9, false);
}

/** Values of one width, side by side. */
function fixedValues({ type, physical, width = 1 }: Leaf, bytes: Buffer): Values {
  const count = bytes.length / width;
  if (physical === PHYSICAL.int96) return new Values(count, (slot) => int96Text(bytes, width * slot));
  if (physical === PHYSICAL.fixed && type.kind !== "float")
    return new Values(count, (slot) => cellOfBytes(type, bytes, width * slot, width * (slot + 1)));
  if (width === 8 && type.kind !== "decimal") return Words.ofBytes(type, bytes);
  const { buffer } = new Uint8Array(bytes);
  if (width === 2) return Words.from(type, Float64Array.from(new Uint16Array(buffer), halfFloat));
  if (physical === PHYSICAL.float) return Words.from(type, new Float32Array(buffer));
  const integers = new Int32Array(buffer);
  if (type.kind === "decimal")
    return new Values(count, (slot) => decimalCell(width === 8 ? longAt(integers, slot) : integers[slot], type.scale));
  return Words.from(type, type.kind === "int" && !type.signed ? new Uint32Array(buffer) : integers);
}

/** Values that lie in `bytes` with `gap` bytes before each. */
function varyingValues({ type }: Leaf, bytes: Buffer, lengths: Int32Array, gap: number): Values {
  const ends = new Int32Array(lengths.length);
  for (let i = 0, end = 0; i < lengths.length; i++) {
    end += gap + lengths[i];
    ends[i] = lengths[i] >= 0 && end <= bytes.length ? end : damaged("a value overruns its page");
  }
  return new Values(ends.length, (slot) => cellOfBytes(type, bytes, ends[slot] - lengths[slot], ends[slot]));
}

function plainValues(leaf: Leaf, bytes: Buffer, count: number): Values {
  if (leaf.width !== undefined) return fixedValues(leaf, new ByteReader(bytes).take(leaf.width * count));
  const numbers = new Int32Array(count);
  if (leaf.physical === PHYSICAL.boolean) {
    unpackBits(viewOf(bytes), 0, 1, numbers, 0, count);
    return Words.from(leaf.type, numbers);
  }
  for (let i = 0, at = 0; i < count; at += 4 + numbers[i++]) numbers[i] = bytes.readInt32LE(at);
  return varyingValues(leaf, bytes, numbers, 4);
}

/** Each value starts with some of the one before. */
function prefixedValues(leaf: Leaf, reader: ByteReader, count: number): Values {
  const [prefixes, suffixes] = [readDeltas(reader, count, 1), readDeltas(reader, count, 1)];
  const lengths = prefixes.map((prefix, i) => prefix + suffixes[i]);
  if (prefixes.some((prefix, i) => prefix < 0 || suffixes[i] < 0 || prefix > (lengths[i - 1] ?? 0)))
    damaged("a value shares more than the one before it has");
  const size = lengths.reduce((total, length) => total + length, 0);
  checkClaim("a page", size, LIMITS.pageBytes);
  const bytes = Buffer.alloc(size);
  for (let i = 0, before = 0, at = 0; i < count; before = at, at += lengths[i++]) {
    bytes.copyWithin(at, before, before + prefixes[i]);
    bytes.set(reader.take(suffixes[i]), at + prefixes[i]);
  }
  return leaf.width === undefined ? varyingValues(leaf, bytes, lengths, 0) : plainValues(leaf, bytes, count);
}

/** The first bytes of all the values come first, then the second. */
function joinStreams(streams: Buffer, count: number): Buffer {
  const [bytes, width] = [Buffer.alloc(streams.length), streams.length / count];
  for (let byte = 0; byte < width; byte++)
    for (let i = 0; i < count; i++) bytes[i * width + byte] = streams[byte * count + i];
  return bytes;
}

export function readValues(leaf: Leaf, encoding: number, bytes: Buffer, count: number): Values {
  const { physical, width } = leaf;
  const reader = new ByteReader(bytes);
  if (count === 0 || leaf.type.kind === "null") return new Values(count, () => null);
  if (encoding === ENCODING.plain) return plainValues(leaf, bytes, count);
  if (encoding === ENCODING.rle && physical === PHYSICAL.boolean)
    return Words.from(leaf.type, readHybrid(bytes.subarray(4), 1, count));
  if (encoding === ENCODING.deltaIntegers && (physical === PHYSICAL.int32 || physical === PHYSICAL.int64))
    return fixedValues(leaf, bufferOf(readDeltas(reader, count, width === 8 ? 2 : 1)));
  if (encoding === ENCODING.deltaLengths && physical === PHYSICAL.bytes) {
    const lengths = readDeltas(reader, count, 1);
    return varyingValues(leaf, bytes.subarray(reader.at), lengths, 0);
  }
  if (encoding === ENCODING.deltaBytes && physical >= PHYSICAL.bytes) return prefixedValues(leaf, reader, count);
  if (encoding === ENCODING.byteStreamSplit && width !== undefined)
    return fixedValues(leaf, joinStreams(reader.take(width * count), count));
  return unreadable(`has the unknown encoding ${encoding}. Write it again with the default encodings.`);
}
