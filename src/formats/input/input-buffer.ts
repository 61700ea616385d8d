/** A large chunk is taken in pieces of this size, so that the buffer stays in the processor's cache. */
export const PIECE_BYTES = 2 ** 16;
/** Scanners may write an end mark after the bytes, and read whole blocks of 32 up to it. */
const SLACK = 40;

/** Bytes that wait for the rest of their record. Growing replaces `bytes` and `view`, and keeps every offset. */
export class InputBuffer {
  bytes: Buffer = Buffer.alloc(SLACK);
  view: DataView = new DataView(this.bytes.buffer);
  length = 0;

  /** Makes room for `count` more bytes. */
  reserve(count: number): void {
    const needed = this.length + count + SLACK;
    if (needed <= this.bytes.length) return;
    const larger = Buffer.alloc(Math.max(needed, 2 * this.bytes.length));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
    this.view = new DataView(larger.buffer);
  }

  append(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  /** Drops the first `count` bytes. */
  discard(count: number): void {
    if (count === 0) return;
    this.bytes.copyWithin(0, count, this.length);
    this.length -= count;
  }
}
