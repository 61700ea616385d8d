import { flechette } from "../../../lazy-imports/packages.js";
import type { RowGroup } from "../batch.js";
import type { ByteRange } from "../byte-range.js";
import { bufferOf, type Codec, decompress } from "../codecs.js";
import { checkClaim, cutShort, damaged, LIMITS, unreadable } from "../faults.js";
import type { Field } from "../types.js";
import { ArrayReader, type ArrowArray } from "./columns.js";
import {
  BLOCK_BYTES,
  CONTINUATION,
  checkMessage,
  FlatTable,
  framed,
  MAGIC,
  MESSAGE,
  type MessageHeader,
  metadataOf,
  schemaMessageOf,
} from "./messages.js";
import { decodeSchema } from "./schema.js";

/** The library's codecs are global, so ours are there only while it decodes for us. */
function withCodecs<T>(decode: () => T): T {
  const { CompressionType, getCompressionCodec, setCompressionCodec } = flechette();
  let unpacked = 0;
  const codecOf = (codec: Codec) => ({
    encode: (bytes: Uint8Array) => bytes,
    decode(bytes: Uint8Array, size?: number): Uint8Array {
      checkClaim("a record batch", size ?? -1, LIMITS.recordBatchBytes - unpacked);
      unpacked += size ?? 0;
      return decompress(codec, bufferOf(bytes), size ?? 0);
    },
  });
  const ours = [
    { id: CompressionType.LZ4_FRAME, codec: codecOf("lz4Frame") },
    { id: CompressionType.ZSTD, codec: codecOf("zstd") },
  ].map((entry) => ({ ...entry, before: getCompressionCodec(entry.id) }));
  for (const { id, codec } of ours) setCompressionCodec(id, codec);
  try {
    return decode();
  } finally {
    for (const { id, before } of ours) setCompressionCodec(id, before as NonNullable<typeof before>);
  }
}

/** Turns the messages that follow a schema into row groups. */
export class ArrowDecoder {
  readonly fields: readonly Field[];
  private readonly dictionaries = new Map<number, Buffer[]>();

  constructor(
    private readonly schema: Buffer,
    maxDepth: number,
  ) {
    this.fields = decodeSchema(schema, maxDepth);
  }

  decode(message: Buffer, { type, dictionary }: MessageHeader): RowGroup | undefined {
    if (dictionary !== undefined) {
      const before = dictionary.isDelta ? (this.dictionaries.get(dictionary.id) ?? []) : [];
      this.dictionaries.set(dictionary.id, [...before, message]);
      return undefined;
    }
    if (type === MESSAGE.schema) {
      // Streams that were written one after another are one, if their columns are the same.
      if (!message.equals(this.schema)) unreadable("goes on with other columns. Read each stream by itself.");
      return undefined;
    }
    const messages = [this.schema, ...[...this.dictionaries.values()].flat(), message];
    const options = { useBigInt: true, useBigIntTimestamp: true, useDecimalInt: true };
    const table = withCodecs(() => flechette().tableFromIPC(messages, options));
    const arrays = table.children.map(({ data }) => data[0] as unknown as ArrowArray | undefined);
    if (!arrays.every((array) => array !== undefined)) return undefined;
    const readers = new ArrayReader().columns(arrays, this.fields);
    return { rows: arrays[0]?.length ?? 0, bytes: message.length, open: (column) => readers[column] };
  }
}

/** An Arrow file, which is read by its footer, since not every writer makes a valid stream of the rest. */
export class ArrowFile {
  readonly fields: readonly Field[];
  readonly groups: Iterable<RowGroup>;

  constructor(file: ByteRange, maxDepth: number) {
    const tail = file.read(file.size - 4 - MAGIC.length, 4 + MAGIC.length);
    if (tail.toString("latin1", 4) !== MAGIC) cutShort();
    const length = tail.readUInt32LE();
    checkClaim("a footer", length, LIMITS.footerBytes);
    const footer = new FlatTable(file.read(file.size - tail.length - length, length));
    const decoder = new ArrowDecoder(schemaMessageOf(footer), maxDepth);
    this.fields = decoder.fields;
    const blocks = [...footer.items(2, BLOCK_BYTES), ...footer.items(3, BLOCK_BYTES)];
    this.groups = (function* (): Generator<RowGroup> {
      for (const at of blocks) {
        const [start, bodyLength] = [at, at + 16].map((place) => Number(footer.bytes.readBigInt64LE(place)));
        const size = footer.bytes.readInt32LE(at + 8) + bodyLength;
        checkClaim("a record batch", size, LIMITS.recordBatchBytes);
        const message = file.read(start, size);
        const group = decoder.decode(message, checkMessage(metadataOf(message).metadata, maxDepth));
        if (group !== undefined) yield group;
      }
    })();
  }
}

/** Cuts a stream into its messages. Memory is taken for bytes that have come, never for those that are promised. */
export class MessageSplitter {
  private waiting: Buffer[] = [];
  private size = 0;
  private metadataLength: number | undefined;
  private begun: { readonly metadata: Buffer; readonly header: MessageHeader } | undefined;
  private hasContinuation = false;

  constructor(private readonly maxDepth: number) {}

  /** The caller may reuse `bytes` afterwards. */
  push(bytes: Uint8Array): void {
    this.waiting.push(Buffer.from(bytes));
    this.size += bytes.length;
  }

  /** The next whole message, if there is one. */
  next(): { message: Buffer; header: MessageHeader } | undefined {
    while (this.metadataLength === undefined) {
      if (this.size < 4) return undefined;
      const length = Buffer.concat(this.take(4)).readInt32LE();
      this.hasContinuation = length === CONTINUATION;
      if (this.hasContinuation || length === 0) continue;
      checkClaim("a message", length, LIMITS.footerBytes);
      this.metadataLength = length;
    }
    if (this.begun === undefined) {
      if (this.size < this.metadataLength) return undefined;
      const metadata = Buffer.concat(this.take(this.metadataLength));
      this.begun = { metadata, header: checkMessage(metadata, this.maxDepth) };
    }
    const { metadata, header } = this.begun;
    if (header.type === MESSAGE.schema && header.bodyLength > 0) damaged("its schema has a body");
    if (this.size < header.bodyLength) return undefined;
    this.begun = this.metadataLength = undefined;
    return { message: framed(metadata, this.take(header.bodyLength)), header };
  }

  end(): void {
    if (this.size > 0 || this.hasContinuation || this.metadataLength !== undefined) cutShort();
  }

  private take(length: number): Buffer[] {
    let [count, covered] = [0, 0];
    while (covered < length) covered += this.waiting[count++].length;
    const taken = this.waiting.splice(0, count);
    if (covered > length) {
      const last = taken[count - 1];
      taken[count - 1] = last.subarray(0, length - covered);
      this.waiting.unshift(last.subarray(length - covered));
    }
    this.size -= length;
    return taken;
  }
}
