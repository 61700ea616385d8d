// A builder's values side by side, which is how both formats store them. A gap is zero, or empty.
import { ByteBuffer } from "../../write/byte-buffer.js";
import { bytesOfInteger, bytesOfText, halfFloatBits } from "../spellings.js";
import { isLong } from "../types.js";
import type { TextBuilder, WordBuilder } from "./builders.js";

/** `width` is in bytes, and one that the type fits. */
export function plainWords(builder: WordBuilder, slots: Int32Array, width: number): Uint8Array {
  const { type, doubles } = builder;
  const halves = builder.halves.items;
  const bytes = new Uint8Array(width * slots.length);
  if (width === 8) {
    const out = new Int32Array(bytes.buffer);
    for (let i = 0; i < slots.length; i++) {
      if (slots[i] < 0) continue;
      out[2 * i] = halves[2 * slots[i]];
      out[2 * i + 1] = halves[2 * slots[i] + 1];
    }
    return bytes;
  }
  const Narrow = width === 1 ? Int8Array : width === 2 ? Int16Array : type.kind === "float" ? Float32Array : Int32Array;
  const out = new Narrow(bytes.buffer);
  const [isHalf, areLong] = [type.kind === "float" && width === 2, isLong(type)];
  for (let i = 0; i < slots.length; i++) {
    const slot = slots[i];
    if (slot >= 0) out[i] = areLong ? halves[2 * slot] : isHalf ? halfFloatBits(doubles[slot]) : doubles[slot];
  }
  return bytes;
}

/** A bit for each, from the lowest. */
export function bitmap(count: number, isSet: (index: number) => boolean): Uint8Array {
  const bits = new Uint8Array(Math.ceil(count / 8));
  for (let i = 0; i < count; i++) if (isSet(i)) bits[i >> 3] |= 1 << (i & 7);
  return bits;
}

export function plainBooleans({ doubles }: WordBuilder, slots: Int32Array): Uint8Array {
  return bitmap(slots.length, (i) => slots[i] >= 0 && doubles[slots[i]] !== 0);
}

/** The bytes of a builder's texts, each encoded once. */
export class EncodedTexts {
  private readonly bytes: Uint8Array;
  private readonly offsets: Int32Array;

  /** A decimal takes `width` bytes, with the highest first unless it is `reversed`. */
  constructor({ type, texts }: TextBuilder, width: number = 0, reversed: boolean = false) {
    const out = new ByteBuffer();
    this.offsets = new Int32Array(texts.length + 1);
    for (const [slot, text] of texts.entries()) {
      if (type.kind === "decimal") {
        const bytes = bytesOfInteger(BigInt(text), width);
        out.append(reversed ? bytes.reverse() : bytes);
      } else if (type.kind === "bytes") out.append(bytesOfText(text));
      else if (type.kind === "uuid") out.append(Buffer.from(text.replaceAll("-", ""), "hex"));
      else out.text(text);
      this.offsets[slot + 1] = out.size;
    }
    this.bytes = out.take();
  }

  at(slot: number): Uint8Array {
    return this.bytes.subarray(this.offsets[slot], this.offsets[slot + 1]);
  }

  lengthOf(slot: number): number {
    return slot < 0 ? 0 : this.offsets[slot + 1] - this.offsets[slot];
  }

  /** In the order of their bytes. */
  compare(a: number, b: number): number {
    const { bytes, offsets } = this;
    for (let i = offsets[a], j = offsets[b]; i < offsets[a + 1] && j < offsets[b + 1]; i++, j++)
      if (bytes[i] !== bytes[j]) return bytes[i] - bytes[j];
    return this.lengthOf(a) - this.lengthOf(b);
  }

  /** Each takes `width` bytes, or as many as it has, or has its length before it. */
  join(slots: Int32Array, width: number | "own" | "prefixed"): Buffer {
    const { bytes, offsets } = this;
    const prefix = width === "prefixed" ? 4 : 0;
    const roomFor = (slot: number): number => (typeof width === "number" ? width : prefix + this.lengthOf(slot));
    const out = Buffer.alloc(slots.reduce((size, slot) => size + roomFor(slot), 0));
    for (let i = 0, at = 0; i < slots.length; at += roomFor(slots[i++])) {
      const length = this.lengthOf(slots[i]);
      if (prefix > 0) out.writeInt32LE(length, at);
      if (length > 64) out.set(this.at(slots[i]), at + prefix);
      else for (let j = 0; j < length; j++) out[at + prefix + j] = bytes[offsets[slots[i]] + j];
    }
    return out;
  }
}
