import type * as Arrow from "@uwdata/flechette";
import type { Cell } from "../../../core/data/cell.js";
import { DAY } from "../../../core/time/calendar.js";
import { flechette } from "../../../lazy-imports/packages.js";
import type { ColumnReader } from "../batch.js";
import { bufferOf } from "../codecs.js";
import { checkClaim, damaged, LIMITS } from "../faults.js";
import { halfFloat } from "../spellings.js";
import { type DataType, type Field, isList, isWord, type ListType, type ScalarType } from "../types.js";
import { ABSENT, cellOfBytes, collect, NULL, type Piece, pieceOf, Values, Words } from "../values.js";

type Integers = Int32Array | BigInt64Array;

/** The buffers of one column of a record batch, as the library hands them over. */
export interface ArrowArray {
  readonly type: Arrow.DataType;
  readonly length: number;
  readonly nullCount: number;
  readonly validity?: Uint8Array;
  readonly values: Integers | Uint8Array | Uint16Array | Float32Array | Float64Array;
  readonly offsets: Integers;
  readonly sizes?: Integers;
  readonly data?: readonly Uint8Array[];
  readonly children: readonly ArrowArray[];
  readonly dictionary?: { readonly data: readonly ArrowArray[] };
}

const VIEW_BYTES = 16;
const LONGEST_INLINE = 12;

function overrun(): never {
  return damaged("a value lies outside its buffer");
}

function bitAt(bits: ArrayLike<unknown>, index: number): number {
  return (Number(bits[index >> 3] ?? overrun()) >> (index & 7)) & 1;
}

function isValid({ nullCount, validity }: ArrowArray, index: number): boolean {
  return nullCount === 0 || validity === undefined || bitAt(validity, index) === 1;
}

function wordsOf({ values }: ArrowArray, type: ScalarType, start: number, count: number): Words {
  if (type.kind === "boolean")
    return Words.from(
      type,
      Array.from({ length: count }, (_, i) => bitAt(values, start + i)),
    );
  const own = start + count <= values.length ? values.subarray(start, start + count) : overrun();
  if (type.kind === "float" && type.bits === 16)
    return Words.from(type, Float64Array.from(own as Uint16Array, halfFloat));
  if (own.BYTES_PER_ELEMENT < 8) return Words.from(type, own as Int32Array);
  if (type.kind === "date")
    return Words.from(
      type,
      Array.from(own as BigInt64Array, (ms) => Math.floor(Number(ms) / DAY)),
    );
  return Words.ofBytes(type, bufferOf(own));
}

/** Finds the bytes of a value at once, so that a fault shows now, and makes its cell later. */
function bytesCell(array: ArrowArray, type: ScalarType, bytes: Buffer, index: number): () => Cell {
  let [holder, start, end] = [bytes, 0, 0];
  if (array.data !== undefined) {
    const [view, length] = [VIEW_BYTES * index, bytes.readInt32LE(VIEW_BYTES * index)];
    if (length > LONGEST_INLINE) holder = bufferOf(array.data[bytes.readInt32LE(view + 8)] ?? overrun());
    start = length > LONGEST_INLINE ? bytes.readInt32LE(view + 12) : view + 4;
    end = start + length;
  } else if (array.offsets !== undefined) {
    [start, end] = [Number(array.offsets[index]), Number(array.offsets[index + 1])];
  } else {
    const width = "bitWidth" in array.type ? array.type.bitWidth / 8 : (array.type as Arrow.FixedSizeBinaryType).stride;
    [start, end] = [width * index, width * (index + 1)];
  }
  if (!(start >= 0 && start <= end && end <= holder.length)) overrun();
  if (type.kind !== "decimal") return () => cellOfBytes(type, holder, start, end);
  return () => cellOfBytes(type, Buffer.from(holder.subarray(start, end)).reverse(), 0, end - start);
}

function cellsOf({ values, slots }: Piece): Cell[] {
  return Array.from(slots, (slot) => values.cell(slot));
}

/** Reads the arrays of one record batch. */
export class ArrayReader {
  private readonly dictionaries = new Map<ArrowArray, Values>();
  private itemsRead = 0;

  /** A reader for each of the flattened fields. */
  columns(
    arrays: readonly ArrowArray[],
    fields: readonly Field[],
    parents: readonly ArrowArray[] = [],
  ): ColumnReader[] {
    return fields.flatMap(({ type }, i): ColumnReader[] => {
      const array = arrays[i];
      if (type.kind === "struct") return this.columns(array.children, type.fields, [...parents, array]);
      return [
        (start, count) => {
          this.itemsRead = 0;
          const piece = isList(type)
            ? pieceOf(this.items(array, type, start, count))
            : this.scalars(array, type, start, count);
          for (const parent of parents)
            for (let row = 0; row < count; row++) if (!isValid(parent, start + row)) piece.slots[row] = ABSENT;
          return [piece];
        },
      ];
    });
  }

  private scalars(array: ArrowArray, type: ScalarType, start: number, count: number): Piece {
    const { Type } = flechette();
    if (start + count > array.length) overrun();
    if (type.kind === "null") return pieceOf(new Array<Cell>(count).fill(null));
    if (array.type.typeId === Type.RunEndEncoded) return pieceOf(this.items(array, type, start, count));
    const slots = new Int32Array(count);
    for (let i = 0; i < count; i++) slots[i] = isValid(array, start + i) ? i : NULL;
    if (array.dictionary !== undefined) {
      const values = this.dictionaryOf(array, type);
      for (let i = 0; i < count; i++) {
        const slot = Number(array.values[start + i]);
        if (slots[i] !== NULL)
          slots[i] = !(slot >= 0 && slot < values.length) ? overrun() : values.cell(slot) === null ? NULL : slot;
      }
      return { values, slots };
    }
    if (isWord(type)) return { values: wordsOf(array, type, start, count), slots };
    const bytes = bufferOf(array.values);
    const makers = Array.from(slots, (slot) =>
      slot === NULL ? undefined : bytesCell(array, type, bytes, start + slot),
    );
    return { values: new Values(count, (slot) => makers[slot]?.()), slots };
  }

  private dictionaryOf(array: ArrowArray, type: DataType): Values {
    let values = this.dictionaries.get(array);
    if (values === undefined) {
      const parts = array.dictionary?.data ?? [];
      values = Values.of(parts.flatMap((part) => this.items(part, type, 0, part.length))).asDictionary();
      this.dictionaries.set(array, values);
    }
    return values;
  }

  /** Values of any type, as they stand within a list. */
  private items(array: ArrowArray, type: DataType, start: number, count: number): Cell[] {
    if (!(start >= 0 && count >= 0 && start + count <= array.length)) overrun();
    this.itemsRead += count;
    checkClaim("a batch of lists", this.itemsRead, LIMITS.values, "values");
    const each = (make: (index: number) => Cell): Cell[] =>
      Array.from({ length: count }, (_, i) => (isValid(array, start + i) ? make(start + i) : null));
    if (array.type.typeId === flechette().Type.RunEndEncoded) return each((index) => this.run(array, type, index));
    if (array.dictionary !== undefined)
      return each((index) => this.dictionaryOf(array, type).cell(Number(array.values[index])));
    if (isList(type)) return each((index) => this.list(array, type, index));
    if (type.kind !== "struct") return cellsOf(this.scalars(array, type, start, count));
    const columns = type.fields.map((field, i) => this.items(array.children[i], field.type, start, count));
    return each((index) => Object.fromEntries(type.fields.map(({ name }, i) => [name, columns[i][index - start]])));
  }

  private list({ offsets, sizes, children, type: layout }: ArrowArray, { kind, item }: ListType, index: number): Cell {
    const stride = "stride" in layout ? layout.stride : undefined;
    const start = stride === undefined ? Number(offsets[index]) : stride * index;
    const count = stride ?? (sizes === undefined ? Number(offsets[index + 1]) - start : Number(sizes[index]));
    return collect(kind, this.items(children[0], item.type, start, count));
  }

  private run({ children: [ends, values] }: ArrowArray, type: DataType, index: number): Cell {
    let [low, high] = [0, ends.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (ends.values[middle] > index) high = middle;
      else low = middle + 1;
    }
    return this.items(values, type, low, 1)[0];
  }
}
