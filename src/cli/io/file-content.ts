import { closeSync, fstatSync, openSync, readSync, type Stats } from "node:fs";
import { gunzipIfNeeded } from "../../formats/input/gunzip.js";
import { attempting } from "./system-error.js";

export const CHUNK_BYTES = 256 * 1024;

/** The device and inode of a regular file. */
export function identityOf(stats: Stats | undefined): string | undefined {
  return stats?.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
}

/** Where the unpacking of an archive has got to. */
interface Unpacking {
  readonly pieces: AsyncGenerator<Uint8Array>;
  piece: Uint8Array;
  start: number;
}

/** An open file, read by position. Of a gzip archive these are the unpacked bytes, which are cheap only going forward. */
export class FileContent {
  readonly identity: string | undefined;
  private readonly fd: number;
  private buffer = Buffer.alloc(0);
  private unpacking: Unpacking | undefined;
  private packed: boolean | undefined;

  /** With `asStored`, an archive is read as the bytes that it is. */
  constructor(
    readonly path: string,
    { asStored = false }: { readonly asStored?: boolean } = {},
  ) {
    this.fd = attempting("read", path, () => openSync(path, "r"));
    this.identity = identityOf(this.stats);
    if (asStored) this.packed = false;
  }

  get stats(): Stats {
    return fstatSync(this.fd);
  }

  get isPacked(): boolean {
    if (this.packed === undefined) {
      const magic = this.stored(0, Buffer.alloc(2));
      if (magic.length === 2) this.packed = magic[0] === 0x1f && magic[1] === 0x8b;
    }
    return this.packed ?? false;
  }

  /** Up to `most` bytes, and none only at the end. They are valid until the next call. */
  async read(position: number, most: number = CHUNK_BYTES): Promise<Uint8Array> {
    const length = Math.min(most, CHUNK_BYTES);
    if (this.isPacked) return (await this.unpacked(position)).subarray(0, length);
    if (this.buffer.length < length) this.buffer = Buffer.allocUnsafeSlow(length);
    return this.stored(position, this.buffer.subarray(0, length));
  }

  /** Hands over the bytes of a stretch, and returns whether they were all there. */
  async readStretch(start: number, end: number, take: (bytes: Uint8Array) => void): Promise<boolean> {
    for (let position = start; position < end; ) {
      const bytes = await this.read(position, end - position);
      if (bytes.length === 0) return false;
      take(bytes);
      position += bytes.length;
    }
    return true;
  }

  async length(): Promise<number> {
    if (!this.isPacked) return this.stats.size;
    let length = 0;
    await this.readStretch(0, Number.POSITIVE_INFINITY, (bytes) => {
      length += bytes.length;
    });
    return length;
  }

  /** Fills `into` with the bytes on the disk, as far as there are any. */
  stored(position: number, into: Buffer): Buffer {
    const length = attempting("read", this.path, () => readSync(this.fd, into, 0, into.length, position));
    return into.subarray(0, length);
  }

  close(): void {
    this.buffer = Buffer.alloc(0);
    this.unpacking = undefined;
    closeSync(this.fd);
  }

  private async unpacked(position: number): Promise<Uint8Array> {
    if (this.unpacking === undefined || position < this.unpacking.start)
      this.unpacking = { pieces: gunzipIfNeeded(this.storedChunks()), piece: new Uint8Array(0), start: 0 };
    const { unpacking } = this;
    while (position >= unpacking.start + unpacking.piece.length) {
      const next = await unpacking.pieces.next();
      if (next.done) return new Uint8Array(0);
      unpacking.start += unpacking.piece.length;
      unpacking.piece = next.value;
    }
    return unpacking.piece.subarray(position - unpacking.start);
  }

  private async *storedChunks(): AsyncGenerator<Uint8Array> {
    const buffer = Buffer.allocUnsafeSlow(CHUNK_BYTES);
    for (let position = 0; ; ) {
      const chunk = this.stored(position, buffer);
      if (chunk.length === 0) return;
      position += chunk.length;
      yield chunk;
    }
  }
}
