import { crc32 } from "../../crc32.js";
import type { ByteRange } from "../byte-range.js";
import { decompress } from "../codecs.js";
import { checkClaim, damaged, LIMITS, unreadable } from "../faults.js";
import { ABSENT, NULL, type Piece, type Values } from "../values.js";
import { areAllSet, bitWidth, readHybrid } from "./bits.js";
import { readValues } from "./encodings.js";
import { type Chunk, CODECS, ENCODING, LZO, PAGE, PAGE_HEADER, type PageHeader, UNCOMPRESSED } from "./metadata.js";
import type { Leaf } from "./schema.js";
import { ByteReader, OutOfBytes, readStruct } from "./thrift.js";

/** A slot for each of its entries, and their levels if they tell anything. */
export interface Page extends Piece {
  readonly definitions: Int32Array | undefined;
  readonly repetitions: Int32Array | undefined;
}

interface Located {
  readonly header: PageHeader;
  /** Where its body starts. */
  readonly start: number;
  readonly count: number;
}

const FIRST_LOOK = 256;
const LONGEST_HEADER = 2 ** 24;

/** Some writers give a dictionary that is not there the offset 0. */
export function startOf({ dictionaryOffset, dataOffset }: Chunk): number {
  return dictionaryOffset && (dictionaryOffset < dataOffset || dataOffset === 0) ? dictionaryOffset : dataOffset;
}

/** Undefined if all are the `most`, in a column that has no other use for them. */
function hybridLevels(bytes: Buffer, most: number, count: number, isFlat: boolean): Int32Array | undefined {
  return most === 0 || (isFlat && most === 1 && areAllSet(bytes, count))
    ? undefined
    : readHybrid(bytes, bitWidth(most), count);
}

/** Levels in the first form of page: behind their length or, from the oldest writers, packed from the highest bit. */
function readLevels(
  reader: ByteReader,
  encoding: number,
  most: number,
  count: number,
  isFlat: boolean,
): Int32Array | undefined {
  if (most === 0) return undefined;
  const width = bitWidth(most);
  if (encoding !== ENCODING.bitPacked)
    return hybridLevels(reader.take(reader.take(4).readInt32LE()), most, count, isFlat);
  const bytes = reader.take(Math.ceil((count * width) / 8));
  const levels = new Int32Array(count);
  for (let bit = 0; bit < count * width; bit++)
    levels[Math.floor(bit / width)] += ((bytes[bit >> 3] >> (7 - (bit & 7))) & 1) << (width - 1 - (bit % width));
  return levels;
}

function countDefined(definitions: Int32Array, most: number): number {
  let count = 0;
  for (let i = 0; i < definitions.length; i++) {
    if (definitions[i] === most) count++;
    else if (definitions[i] > most) damaged("a page has a level that its column lacks");
  }
  return count;
}

function checkSlots(slots: Int32Array, length: number): Int32Array {
  for (let i = 0; i < slots.length; i++) if (slots[i] >>> 0 >= length) damaged("a value is not in its dictionary");
  return slots;
}

function countUp(count: number): Int32Array {
  const slots = new Int32Array(count);
  for (let i = 0; i < count; i++) slots[i] = i;
  return slots;
}

function withGaps(dense: Int32Array, definitions: Int32Array, { maxDefinition, nullable }: Leaf): Int32Array {
  const slots = new Int32Array(definitions.length);
  const ownNull = nullable ? maxDefinition - 1 : -1;
  for (let i = 0, next = 0; i < slots.length; i++)
    slots[i] = definitions[i] === maxDefinition ? dense[next++] : definitions[i] === ownNull ? NULL : ABSENT;
  return slots;
}

/** The pages of one column chunk, one at a time, so that the size of a row group does not matter. */
export class Pages {
  /** How many entries the pages still to come have. */
  left: number;
  private position: number;
  private dictionaryPage: Located | undefined;
  private dictionary: Values | undefined;

  constructor(
    private readonly file: ByteRange,
    private readonly leaf: Leaf,
    private readonly chunk: Chunk,
  ) {
    const { codec } = chunk;
    if (codec !== UNCOMPRESSED && CODECS[codec] === undefined)
      unreadable(
        `is compressed with ${codec === LZO ? "LZO" : `the unknown codec ${codec}`}. Write it again with Snappy or zstd.`,
      );
    this.position = startOf(chunk);
    this.left = chunk.values;
  }

  /** Finds the next page of data, without decoding it. */
  locate(): Located {
    for (;;) {
      if (this.left <= 0) damaged("it has fewer values than rows");
      const header = this.readHeader();
      checkClaim("a page", Math.max(header.size, header.uncompressedSize), LIMITS.pageBytes);
      if (header.size < 0 || header.uncompressedSize < 0 || this.position + header.size > this.file.size)
        damaged("a page lies outside the file");
      const count = (header.data ?? header.dataV2 ?? header.dictionary)?.values ?? 0;
      checkClaim("a page", count, LIMITS.values, "values");
      const page = { header, start: this.position, count };
      this.position += header.size;
      if (header.type === PAGE.dictionary) this.dictionaryPage = page;
      if (header.type !== PAGE.data && header.type !== PAGE.dataV2) continue;
      if (count > this.left) damaged("a page has more values than its column");
      this.left -= count;
      if (count > 0) return page;
    }
  }

  /** Checks as much of the whole chunk as can be checked without decoding it. */
  verify(): void {
    while (this.left > 0) this.bodyOf(this.locate());
    if (this.dictionaryPage !== undefined) this.bodyOf(this.dictionaryPage);
  }

  decode(page: Located): Page {
    const { count, header } = page;
    const { leaf } = this;
    const { definitions, repetitions, bytes, encoding } = header.dataV2
      ? this.splitV2(page, header.dataV2)
      : this.split(page);
    const defined = definitions === undefined ? count : countDefined(definitions, leaf.maxDefinition);
    const isIndexed = defined > 0 && (encoding === ENCODING.dictionary || encoding === ENCODING.plainDictionary);
    const values = isIndexed ? this.readDictionary() : readValues(leaf, encoding, bytes, defined);
    const dense = isIndexed
      ? checkSlots(readHybrid(bytes.subarray(1), bytes.readUInt8(), defined), values.length)
      : countUp(defined);
    const slots = definitions === undefined || defined === count ? dense : withGaps(dense, definitions, leaf);
    return { values, slots, definitions, repetitions };
  }

  private split(page: Located) {
    const { count, header } = page;
    const { encoding, definitionEncoding, repetitionEncoding } = header.data ?? damaged("a page has no header");
    const reader = new ByteReader(this.unpack(this.bodyOf(page), header.uncompressedSize));
    const repetitions = readLevels(reader, repetitionEncoding, this.leaf.maxRepetition, count, false);
    const definitions = readLevels(
      reader,
      definitionEncoding,
      this.leaf.maxDefinition,
      count,
      repetitions === undefined,
    );
    return { definitions, repetitions, bytes: reader.bytes.subarray(reader.at), encoding };
  }

  /** The second form of page leaves its levels uncompressed. */
  private splitV2(
    page: Located,
    { encoding, definitionSize, repetitionSize, isCompressed = true }: NonNullable<PageHeader["dataV2"]>,
  ) {
    const reader = new ByteReader(this.bodyOf(page));
    const repetitions = hybridLevels(reader.take(repetitionSize), this.leaf.maxRepetition, page.count, false);
    const definitions = hybridLevels(
      reader.take(definitionSize),
      this.leaf.maxDefinition,
      page.count,
      repetitions === undefined,
    );
    const rest = reader.bytes.subarray(reader.at);
    const bytes = isCompressed ? this.unpack(rest, page.header.uncompressedSize - reader.at) : rest;
    return { definitions, repetitions, bytes, encoding };
  }

  private readDictionary(): Values {
    const page = this.dictionaryPage ?? damaged("its dictionary is missing");
    this.dictionary ??= readValues(
      this.leaf,
      ENCODING.plain,
      this.unpack(this.bodyOf(page), page.header.uncompressedSize),
      page.count,
    ).asDictionary();
    return this.dictionary;
  }

  private bodyOf({ header: { size, checksum }, start }: Located): Buffer {
    const body = this.file.read(start, size);
    return checksum === undefined || crc32(body) === checksum ? body : damaged("a page fails its checksum");
  }

  private unpack(bytes: Buffer, size: number): Buffer {
    const codec = CODECS[this.chunk.codec];
    return codec === undefined ? bytes : decompress(codec, bytes, size);
  }

  /** A header does not say how long it is. */
  private readHeader(): PageHeader {
    const most = Math.min(LONGEST_HEADER, this.file.size - this.position);
    for (let length = FIRST_LOOK; ; length *= 16) {
      const reader = new ByteReader(this.file.read(this.position, Math.min(length, most)));
      try {
        const header = readStruct(reader, PAGE_HEADER);
        this.position += reader.at;
        return header;
      } catch (error) {
        if (!(error instanceof OutOfBytes) || length >= most) throw error;
      }
    }
  }
}
