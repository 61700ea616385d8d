import { damaged } from "./faults.js";

const FRAME_MAGIC = 0x184d2204;
const SHORTEST_MATCH = 4;

/** Unpacks one block to `out` from `start`, and returns where it ended. A match may reach back before `start`. */
export function lz4Block(block: Buffer, out: Buffer, start: number = 0): number {
  let [at, end] = [0, start];
  const lengthFrom = (first: number): number => {
    let length = first;
    for (let byte = first === 15 ? 255 : 0; byte === 255; length += byte) byte = block.readUInt8(at++);
    return length;
  };
  while (at < block.length) {
    const token = block[at++];
    const literals = lengthFrom(token >> 4);
    if (at + literals > block.length || end + literals > out.length) damaged("LZ4 data overruns its block");
    if (literals > 32) block.copy(out, end, at, at + literals);
    else for (let i = 0; i < literals; i++) out[end + i] = block[at + i];
    at += literals;
    end += literals;
    if (at === block.length) break;
    const distance = block.readUInt16LE(at);
    at += 2;
    const stop = end + lengthFrom(token & 15) + SHORTEST_MATCH;
    if (distance === 0 || distance > end || stop > out.length) damaged("LZ4 data refers outside its block");
    for (; end < stop; end++) out[end] = out[end - distance];
  }
  return end;
}

/** Parquet's older LZ4: blocks behind Hadoop's lengths or, from some writers, one bare block. */
export function lz4Hadoop(bytes: Buffer, out: Buffer): number {
  const blocks: Buffer[] = [];
  let [at, size] = [0, 0];
  while (at + 8 <= bytes.length) {
    const end = at + 8 + bytes.readUInt32BE(at + 4);
    size += bytes.readUInt32BE(at);
    blocks.push(bytes.subarray(at + 8, end));
    at = end;
  }
  const isFramed = at === bytes.length && size === out.length;
  return (isFramed ? blocks : [bytes]).reduce((end, block) => lz4Block(block, out, end), 0);
}

/** The frame format, which Arrow uses. */
export function lz4Frame(bytes: Buffer, out: Buffer): number {
  if (bytes.readUInt32LE(0) !== FRAME_MAGIC) damaged("an LZ4 frame has no signature");
  const flags = bytes[4];
  const [checksumBytes, sizeBytes, dictionaryBytes] = [flags & 16 ? 4 : 0, flags & 8 ? 8 : 0, flags & 1 ? 4 : 0];
  let end = 0;
  for (let at = 7 + sizeBytes + dictionaryBytes; ; ) {
    const header = bytes.readInt32LE(at);
    if (header === 0) return end;
    const block = bytes.subarray(at + 4, at + 4 + (header & 0x7fffffff));
    end = header < 0 ? end + block.copy(out, end) : lz4Block(block, out, end);
    at += 4 + block.length + checksumBytes;
  }
}
