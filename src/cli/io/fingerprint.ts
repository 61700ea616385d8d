import { nodeCrypto } from "../../lazy-imports/packages.js";
import type { FileContent } from "./file-content.js";

// A checkpoint's digests depend on these three.
const BLOCK_BYTES = 2 ** 18;
const MOST_BLOCKS = 128;
const TAIL_BYTES = 2 ** 16;

/**
 * Knows the first `bytes` bytes of a file again without reading them all. Up to 32 MiB it covers every byte; beyond,
 * evenly spread blocks of that much, and the last bytes. It is kept up as they go by, since a log may be gone later.
 */
export class Fingerprint {
  bytes = 0;
  /** The last of them. */
  tail: Buffer = Buffer.alloc(0);
  /** The digests of every `stride`th block. */
  private blocks: string[] = [];
  private stride = 1;
  private hash = nodeCrypto().createHash("sha1");

  /** That of a file's first `length` bytes; undefined if it has fewer. */
  static async of(content: FileContent, length: number): Promise<Fingerprint | undefined> {
    const print = new Fingerprint();
    while (Math.ceil(Math.floor(length / BLOCK_BYTES) / print.stride) > MOST_BLOCKS) print.stride *= 2;
    const tailStart = Math.max(0, length - TAIL_BYTES);
    const read = (start: number, end: number): Promise<boolean> => {
      print.bytes = start;
      return content.readStretch(start, end, (bytes) => print.add(bytes));
    };
    for (let start = 0; start < tailStart; start += print.stride * BLOCK_BYTES)
      if (!(await read(start, Math.min(start + BLOCK_BYTES, tailStart)))) return undefined;
    return (await read(tailStart, length)) ? print : undefined;
  }

  get digest(): string {
    return this.hash.copy().update(this.blocks.join("")).update(this.tail).digest("hex");
  }

  add(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; ) {
      const piece = bytes.subarray(at, at + BLOCK_BYTES - (this.bytes % BLOCK_BYTES));
      const isCovered = Math.floor(this.bytes / BLOCK_BYTES) % this.stride === 0;
      at += piece.length;
      this.bytes += piece.length;
      if (isCovered) this.hash.update(piece);
      if (isCovered && this.bytes % BLOCK_BYTES === 0) this.endBlock();
    }
    const kept = this.tail.subarray(Math.max(0, this.tail.length + bytes.length - TAIL_BYTES));
    this.tail = Buffer.concat([kept, bytes.subarray(-TAIL_BYTES)]);
  }

  private endBlock(): void {
    this.blocks.push(this.hash.digest("hex"));
    this.hash = nodeCrypto().createHash("sha1");
    if (this.blocks.length <= MOST_BLOCKS) return;
    this.blocks = this.blocks.filter((_, block) => block % 2 === 0);
    this.stride *= 2;
  }
}
