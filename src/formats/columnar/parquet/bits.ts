// Parquet's two packings of integers: the hybrid of runs and packed bits, and deltas.
import { viewOf } from "../../spans/byte-batch.js";
import type { ByteBuffer } from "../../write/byte-buffer.js";
import { bufferOf } from "../codecs.js";
import { damaged } from "../faults.js";
import { ByteReader, OutOfBytes, writeVarint } from "./thrift.js";

const TWO_32 = 2 ** 32;
/** Up to this width, a value and the next byte fit in 32 bits together. */
const NARROW = 24;

export function bitWidth(most: number): number {
  return 32 - Math.clz32(most);
}

/** Up to 32 bits, from the lowest, at any place. */
function bitsAt(bytes: Uint8Array, position: number, width: number): number {
  const [at, shift] = [Math.floor(position / 8), position & 7];
  const word = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
  const bits = shift === 0 ? word : (word >>> shift) | (bytes[at + 4] << (32 - shift));
  return width === 32 ? bits >>> 0 : (bits & ~(-1 << width)) >>> 0;
}

export function unpackBits(
  view: DataView,
  start: number,
  width: number,
  into: Int32Array,
  from: number,
  to: number,
): void {
  if (start + Math.ceil(((to - from) * width) / 8) > view.byteLength) throw new OutOfBytes();
  const mask = (1 << width) - 1;
  // The last few values are too near the end for a whole word to be read.
  const inWords =
    width > NARROW ? from : Math.min(to, from + Math.max(0, Math.floor((8 * (view.byteLength - start - 4)) / width)));
  for (let i = from, at = start, bit = 0; i < inWords; i++, bit += width) {
    at += bit >> 3;
    bit &= 7;
    into[i] = (view.getInt32(at, true) >>> bit) & mask;
  }
  if (inWords === to) return;
  const bytes = bufferOf(view);
  for (let i = inWords; i < to; i++) into[i] = bitsAt(bytes, 8 * start + (i - from) * width, width);
}

export function readHybrid(bytes: Buffer, width: number, count: number): Int32Array {
  const [values, view] = [new Int32Array(count), viewOf(bytes)];
  if (width > 32) damaged("a page packs more than 32 bits");
  for (let reader = new ByteReader(bytes), done = width === 0 ? count : 0; done < count; ) {
    const header = reader.varint();
    const [isPacked, length] = [header % 2 === 1, Math.floor(header / 2)];
    const end = Math.min(count, done + (isPacked ? 8 * length : length));
    if (isPacked) {
      unpackBits(view, reader.at, width, values, done, end);
      reader.at += length * width;
    } else {
      let value = 0;
      for (let bit = 0; bit < width; bit += 8) value |= reader.byte() << bit;
      for (let i = done; i < end; i++) values[i] = value;
    }
    done = end;
  }
  return values;
}

/** Whether all the values of a hybrid of one bit are 1, as the levels of a column without gaps are. */
export function areAllSet(bytes: Buffer, count: number): boolean {
  for (let reader = new ByteReader(bytes), done = 0; done < count; ) {
    const header = reader.varint();
    const length = Math.floor(header / 2);
    if (header % 2 === 0 && reader.byte() !== 1) return false;
    if (header % 2 === 0) done += length;
    else
      for (let i = 0; i < length && done < count; i++, done += 8)
        if ((~reader.byte() & (0xff >> Math.max(0, done + 8 - count))) !== 0) return false;
  }
  return true;
}

/** Pads the last group of eight with zeros. `width` is at most 24. */
export function packBits(out: ByteBuffer, values: Int32Array, from: number, to: number, width: number): void {
  const length = Math.ceil((to - from) / 8) * width;
  out.reserve(length);
  const { bytes } = out;
  let [at, held, bits] = [out.size, 0, 0];
  for (let i = from; i < to; i++) {
    held |= values[i] << bits;
    for (bits += width; bits >= 8; bits -= 8) {
      bytes[at++] = held;
      held >>>= 8;
    }
  }
  for (out.size += length; at < out.size; held = 0) bytes[at++] = held;
}

export function writeRun(out: ByteBuffer, value: number, length: number, width: number): void {
  writeVarint(out, 2 * length);
  for (let bit = 0; bit < width; bit += 8) out.byte(value >> bit);
}

/** A run that is shorter than this is packed with its neighbours. */
const SHORTEST_RUN = 16;

export function writeHybrid(out: ByteBuffer, values: Int32Array, width: number): void {
  let packedFrom = 0;
  const pack = (to: number): void => {
    if (to === packedFrom) return;
    writeVarint(out, 2 * Math.ceil((to - packedFrom) / 8) + 1);
    packBits(out, values, packedFrom, to, width);
  };
  // Only the last packed group may be short of eight, so a run can start only at a multiple.
  for (let start = 0; start < values.length; ) {
    let end = start + 1;
    while (end < values.length && values[end] === values[start]) end++;
    if (end - start < SHORTEST_RUN) {
      start += 8;
      continue;
    }
    pack(start);
    writeRun(out, values[start], end - start, width);
    start = packedFrom = end;
  }
  pack(values.length);
}

/** A zigzag varint of up to 64 bits, as its low and high halves. */
function readLong(reader: ByteReader): [number, number] {
  let n = 0n;
  for (let shift = 0n, byte = 0x80; byte >= 0x80; shift += 7n) {
    byte = shift < 70n ? reader.byte() : damaged("a number has too many digits");
    n |= BigInt(byte & 0x7f) << shift;
  }
  const value = (n >> 1n) ^ -(n & 1n);
  return [Number(BigInt.asUintN(32, value)), Number(BigInt.asIntN(32, value >> 32n))];
}

/** Integers of one or two words each. The sums wrap, as the format asks. */
export function readDeltas(reader: ByteReader, count: number, words: 1 | 2): Int32Array {
  const [blockSize, miniblocks, total] = [reader.varint(), reader.varint(), reader.varint()];
  const size = blockSize / miniblocks;
  if (total !== count || !(size > 0 && size % 8 === 0)) damaged("a page of deltas has a wrong header");
  const values = new Int32Array(words * count);
  let [low, high] = readLong(reader);
  let done = 0;
  const put = (): void => {
    values[words * done] = low;
    if (words === 2) values[2 * done + 1] = high;
    done++;
  };
  for (put(); done < count; ) {
    const [leastLow, leastHigh] = readLong(reader);
    for (const width of reader.take(miniblocks)) {
      const length = Math.min(size, count - done);
      if (length === 0) break;
      if (width > 64 || reader.at + (length * width) / 8 > reader.bytes.length) damaged("a page of deltas overruns");
      for (let i = 0, bit = 8 * reader.at; i < length; i++, bit += width) {
        const sum = low + leastLow + bitsAt(reader.bytes, bit, Math.min(width, 32));
        const above = width > 32 ? bitsAt(reader.bytes, bit + 32, width - 32) : 0;
        low = sum >>> 0;
        high = (high + leastHigh + above + Math.floor(sum / TWO_32)) | 0;
        put();
      }
      reader.at += (size * width) / 8;
    }
  }
  return values;
}
