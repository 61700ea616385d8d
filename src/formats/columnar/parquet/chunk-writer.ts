import { ByteBuffer } from "../../write/byte-buffer.js";
import { snappy } from "../codecs.js";
import { isLong } from "../types.js";
import { longAt } from "../values.js";
import {
  type Builder,
  Integers,
  ListBuilder,
  MOST_DISTINCT,
  type ScalarBuilder,
  TextBuilder,
  WordBuilder,
} from "../write/builders.js";
import { EncodedTexts, plainBooleans, plainWords } from "../write/plain.js";
import { bitWidth, writeHybrid, writeRun } from "./bits.js";
import { type Chunk, ENCODING, PAGE, PAGE_HEADER, type PageHeader, PHYSICAL, SNAPPY } from "./metadata.js";
import type { Leaf } from "./schema.js";
import { writeStruct } from "./thrift.js";

const PAGE_BYTES = 2 ** 20;
const LONGEST_BOUND = 64;

/** The entries of some rows: their levels, and the slots of those that have a value. */
interface Entries {
  readonly count: number;
  /** Absent where all are the highest. */
  readonly definitions?: Int32Array;
  readonly repetitions?: Int32Array;
  readonly slots: Int32Array;
}

function flatEntries(all: Int32Array): Entries {
  let gaps = 0;
  for (let i = 0; i < all.length; i++) gaps += all[i] >>> 31;
  if (gaps === 0) return { count: all.length, slots: all };
  const [definitions, slots] = [new Int32Array(all.length).fill(1), new Int32Array(all.length - gaps)];
  for (let i = 0, next = 0; i < all.length; i++) {
    if (all[i] < 0) definitions[i] = 0;
    else slots[next++] = all[i];
  }
  return { count: all.length, definitions, slots };
}

/** Dremel's striping of the rows `from` to `to`. `chain` goes from a root down to a leaf. */
function nestedEntries(chain: readonly Builder[], from: number, to: number): Entries {
  const [definitions, repetitions, slots] = [new Integers(), new Integers(), new Integers()];
  const walk = (depth: number, index: number, above: number, repetition: number, lists: number): void => {
    const builder = chain[depth];
    const slot = builder.slots.items[index];
    const definition = slot < 0 ? above : above + Number(builder.field.nullable);
    if (slot >= 0 && builder instanceof ListBuilder) {
      const [start, end] = [index === 0 ? 0 : builder.ends.items[index - 1], builder.ends.items[index]];
      for (let item = start; item < end; item++)
        walk(depth + 1, item, definition + 1, item === start ? repetition : lists + 1, lists + 1);
      if (end > start) return;
    } else if (slot >= 0 && depth + 1 < chain.length) {
      walk(depth + 1, index, definition, repetition, lists);
      return;
    } else if (slot >= 0) slots.push(slot);
    definitions.push(definition);
    repetitions.push(repetition);
  };
  for (let row = from; row < to; row++) walk(0, row, 0, 0, 0);
  return {
    count: definitions.length,
    definitions: definitions.view(),
    repetitions: repetitions.view(),
    slots: slots.view(),
  };
}

/** The slots of the least and the greatest value. */
function extremes(count: number, isBefore: (a: number, b: number) => boolean): [number, number] {
  let [least, most] = [0, 0];
  for (let slot = 1; slot < count; slot++) {
    if (isBefore(slot, least)) least = slot;
    else if (isBefore(most, slot)) most = slot;
  }
  return [least, most];
}

/** Readers skip row groups by these, so where the order is in doubt there are none. */
function wordBounds(builder: WordBuilder, width: number): Uint8Array[] {
  const { type, doubles, count, halves } = builder;
  if (type.kind === "float" && (type.bits === 16 || doubles.some(Number.isNaN))) return [];
  const signed = type.kind !== "int" || type.signed;
  const slots = isLong(type)
    ? extremes(count, (a, b) => longAt(halves.items, a, signed) < longAt(halves.items, b, signed))
    : extremes(count, (a, b) => doubles[a] < doubles[b]);
  const bounds = slots.map((slot) => plainWords(builder, Int32Array.of(slot), width));
  // Zero has two signs, and the bounds must take in both.
  for (const [i, slot] of slots.entries())
    if (type.kind === "float" && doubles[slot] === 0) bounds[i][width - 1] = i === 0 ? 0x80 : 0;
  return bounds;
}

function textBounds({ type, count }: TextBuilder, texts: EncodedTexts): Uint8Array[] {
  const bounds =
    type.kind === "string" ? extremes(count, (a, b) => texts.compare(a, b) < 0).map((slot) => texts.at(slot)) : [];
  return bounds.some(({ length }) => length > LONGEST_BOUND) ? [] : bounds.map((bytes) => Uint8Array.from(bytes));
}

/** Writes column chunks, compressed with Snappy. */
export class ChunkWriter {
  private readonly page = new ByteBuffer();
  private saved = 0;

  constructor(private readonly out: ByteBuffer) {}

  /** Writes the leaf at the end of `chain`, at `position` in the file. */
  write(chain: readonly Builder[], leaf: Leaf, position: number): Omit<Chunk, "path"> {
    const { out, page } = this;
    const { physical, width, maxDefinition, maxRepetition } = leaf;
    const [rows, builder, start] = [chain[0].slots.length, chain.at(-1) as ScalarBuilder, out.size];
    const texts = builder instanceof TextBuilder ? new EncodedTexts(builder, width) : undefined;
    const plain = (slots: Int32Array): Uint8Array =>
      texts?.join(slots, width ?? "prefixed") ??
      (width === undefined
        ? plainBooleans(builder as WordBuilder, slots)
        : plainWords(builder as WordBuilder, slots, width));
    const { count } = builder;
    const isIndexed =
      physical !== PHYSICAL.boolean && count > 0 && count <= Math.min(MOST_DISTINCT, builder.slots.length / 2);
    const encoding = isIndexed ? ENCODING.dictionary : ENCODING.plain;
    this.saved = 0;
    if (isIndexed) {
      page.append(plain(Int32Array.from({ length: count }, (_, slot) => slot)));
      this.endPage({ type: PAGE.dictionary, dictionary: { values: count, encoding: ENCODING.plain } });
    }
    const dataOffset = position + out.size - start;
    const pageRows = Math.ceil(rows / Math.ceil(builder.bytes / PAGE_BYTES || 1));
    let [values, nulls] = [0, 0];
    for (let from = 0; from < rows; from += pageRows) {
      const to = Math.min(rows, from + pageRows);
      const entries = chain.length === 1 ? flatEntries(builder.slots.view(from, to)) : nestedEntries(chain, from, to);
      this.writeLevels(entries.repetitions, maxRepetition, entries.count);
      this.writeLevels(entries.definitions, maxDefinition, entries.count);
      if (isIndexed) {
        const bits = Math.max(1, bitWidth(count - 1));
        page.byte(bits);
        writeHybrid(page, entries.slots, bits);
      } else page.append(plain(entries.slots));
      const data = {
        values: entries.count,
        encoding,
        definitionEncoding: ENCODING.rle,
        repetitionEncoding: ENCODING.rle,
      };
      this.endPage({ type: PAGE.data, data });
      values += entries.count;
      nulls += entries.count - entries.slots.length;
    }
    const [min, max] =
      count === 0
        ? []
        : builder instanceof WordBuilder
          ? wordBounds(builder, width ?? 1)
          : textBounds(builder as TextBuilder, texts as EncodedTexts);
    return {
      physical,
      encodings: [...new Set([ENCODING.plain, ENCODING.rle, encoding])],
      codec: SNAPPY,
      values,
      uncompressedSize: out.size - start + this.saved,
      size: out.size - start,
      dataOffset,
      dictionaryOffset: isIndexed ? position : undefined,
      statistics: { nulls, min, max },
    };
  }

  private writeLevels(levels: Int32Array | undefined, most: number, count: number): void {
    if (most === 0) return;
    const { page } = this;
    page.reserve(4);
    page.size += 4;
    const start = page.size;
    if (levels === undefined) writeRun(page, most, count, bitWidth(most));
    else writeHybrid(page, levels, bitWidth(most));
    page.view.setInt32(start - 4, page.size - start, true);
  }

  private endPage(header: Omit<PageHeader, "size" | "uncompressedSize">): void {
    const bytes = this.page.take();
    const packed = snappy(bytes);
    writeStruct(this.out, PAGE_HEADER, { ...header, uncompressedSize: bytes.length, size: packed.length });
    this.out.append(packed);
    this.saved += bytes.length - packed.length;
  }
}
