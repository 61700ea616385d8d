import { type Batch, type Receiver, RowBatch, rowOf } from "../../core/data/batch.js";
import type { Rejection } from "../../core/errors.js";
import { nodeCrypto } from "../../lazy-imports/packages.js";

/** How much of one input file a run had taken in. */
export interface SavedBookmark {
  /** Rows, good and bad. They all lie within the first `bytes` bytes, which have this `digest`. */
  records: number;
  bytes: number;
  digest: string;
}

/**
 * Keeps a run's place in an input file. To resume, the file is parsed again from the start with its rows passed over.
 * That is many times faster than the run was, proves that the file is the same, and rebuilds any reader's state,
 * whatever the format, the encoding or the compression.
 */
export class Bookmark implements Receiver {
  private records = 0;
  private bytes = 0;
  private readonly hash = nodeCrypto().createHash("sha1");

  /** `resumed` is where an earlier run had got to, until this one has caught up with it. */
  constructor(
    private readonly receiver: Receiver,
    private readonly resumed: SavedBookmark | undefined,
    private readonly refuse: () => never,
  ) {}

  get isCatchingUp(): boolean {
    return this.resumed !== undefined && (this.bytes < this.resumed.bytes || this.records < this.resumed.records);
  }

  /** Passes the file's bytes on, and checks those that the earlier run had read before any that follow. */
  async *watch(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    const known = this.resumed?.bytes ?? 0;
    for await (const chunk of chunks) {
      const cut = this.bytes < known ? Math.min(chunk.length, known - this.bytes) : 0;
      for (const piece of [chunk.subarray(0, cut), chunk.subarray(cut)].filter(({ length }) => length > 0)) {
        this.hash.update(piece);
        this.bytes += piece.length;
        if (this.bytes === known && this.save().digest !== this.resumed?.digest) this.refuse();
        yield piece;
      }
    }
    if (this.bytes < known) this.refuse();
  }

  push(batch: Batch): void {
    const seen = this.pass(batch.length);
    if (seen === 0) this.receiver.push(batch);
    else if (seen < batch.length)
      this.receiver.push(new RowBatch(Array.from({ length: batch.length - seen }, (_, i) => rowOf(batch, seen + i))));
  }

  reject(rejection: Rejection): void {
    if (this.pass(1) === 0) this.receiver.reject(rejection);
  }

  save(): SavedBookmark {
    return { records: this.records, bytes: this.bytes, digest: this.hash.copy().digest("hex") };
  }

  /** Counts some records, and returns how many of them the earlier run had taken. */
  private pass(count: number): number {
    const seen = Math.min(count, Math.max(0, (this.resumed?.records ?? 0) - this.records));
    // More records than these bytes held before: the file has changed, though its digest is not in yet.
    if (seen < count && this.bytes < (this.resumed?.bytes ?? 0)) this.refuse();
    this.records += count;
    return seen;
  }
}
