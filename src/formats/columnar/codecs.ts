import { snappyCompressor, snappyUncompressor } from "hysnappy";
import { fzstd, zlib } from "../../lazy-imports/packages.js";
import { damaged } from "./faults.js";
import { lz4Block, lz4Frame, lz4Hadoop } from "./lz4.js";

export function bufferOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}

let snappyIn: ReturnType<typeof snappyUncompressor> | undefined;
let snappyOut: ReturnType<typeof snappyCompressor> | undefined;

export function snappy(bytes: Uint8Array): Uint8Array {
  snappyOut ??= snappyCompressor();
  return snappyOut(bytes);
}

function unsnappy(bytes: Buffer, size: number): Uint8Array {
  // The library hands back `size` bytes whatever the block holds.
  let stated = 0;
  for (let at = 0, byte = 0x80; byte >= 0x80; at++) {
    byte = bytes.readUInt8(at);
    stated += (byte & 0x7f) * 128 ** at;
  }
  if (stated !== size) damaged("a Snappy block is not of its stated size");
  // One that has failed may have written over its own memory, and is not used again.
  const unpack = snappyIn ?? snappyUncompressor();
  snappyIn = undefined;
  const out = unpack(bytes, size);
  snappyIn = unpack;
  return out;
}

function unzstd(bytes: Buffer, size: number): Uint8Array {
  // The library compares its buffer with 1 by `==`, which would spell out every byte of it.
  return fzstd().decompress(bytes, Object.assign(new Uint8Array(size), { valueOf: () => Number.NaN }));
}

function into(unpack: (bytes: Buffer, out: Buffer) => number): (bytes: Buffer, size: number) => Uint8Array {
  return (bytes, size) => {
    const out = Buffer.alloc(size);
    return out.subarray(0, unpack(bytes, out));
  };
}

const CODECS = {
  snappy: unsnappy,
  gzip: (bytes, size) => zlib().unzipSync(bytes, { maxOutputLength: size }),
  brotli: (bytes, size) => zlib().brotliDecompressSync(bytes, { maxOutputLength: size }),
  zstd: unzstd,
  lz4Block: /* @__PURE__ */ into(lz4Block),
  lz4Frame: /* @__PURE__ */ into(lz4Frame),
  lz4Hadoop: /* @__PURE__ */ into(lz4Hadoop),
} satisfies Record<string, (bytes: Buffer, size: number) => Uint8Array>;

export type Codec = keyof typeof CODECS;

/** Takes no more memory than the `size` that the file has stated. */
export function decompress(codec: Codec, bytes: Buffer, size: number): Buffer {
  const out = size === 0 ? new Uint8Array(0) : CODECS[codec](bytes, size);
  return out.length === size ? bufferOf(out) : damaged("compressed data is not of its stated size");
}
