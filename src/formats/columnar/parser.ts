import { closeSync, openSync, writeFileSync } from "node:fs";
import { BATCH_ROWS, type Batch } from "../../core/data/batch.js";
import { DataError, messageOf } from "../../core/errors.js";
import { openSpill, spillName } from "../input/spill.js";
import { DEFAULT_LIMITS, type Parser, type ReadContext, type ReadOptions } from "../reader.js";
import { ArrowDecoder, ArrowFile, MessageSplitter } from "./arrow/stream.js";
import { Table } from "./batch.js";
import { FileRange } from "./byte-range.js";
import { type ColumnarFormat, headOfFile, isArrowFile } from "./detect.js";
import { cutShort, decoding } from "./faults.js";
import { ParquetFile, parquetFiles } from "./parquet/file.js";
import type { Field } from "./types.js";

/** A step hands over about this many cells, so that output never piles up. */
const STEP_CELLS = 2 ** 16;
const STREAM_CHUNK_BYTES = 2 ** 18;

/** Undefined means that the next batch needs more bytes. */
type Batches = Generator<Batch | undefined, void>;

/**
 * Reads Parquet and Arrow. A few of their bytes can hold millions of rows, so `push` only takes bytes in, and rows
 * come with `step`. A file starts with its footer: it is read where it lies if it has a path, and else is spilled.
 */
export class ColumnarParser implements Parser {
  /** It opens the file itself, and has no use for the bytes that are pushed. */
  readonly readsInPlace: boolean;
  /** A step may bring rows. */
  hasMore: boolean;
  private readonly subject: string;
  private readonly maxDepth: number;
  private readonly splitter: MessageSplitter | undefined;
  private readonly batches: Batches;
  private hasEnded = false;
  private spill: number | undefined;
  private file: FileRange | undefined;

  constructor(
    private readonly format: ColumnarFormat,
    head: Buffer,
    private readonly options: ReadOptions,
    private readonly context: ReadContext,
  ) {
    const { file, source } = context;
    const isStream = format === "arrow" && !isArrowFile(head);
    const kind = format === "parquet" ? "Parquet file" : `Arrow ${isStream ? "stream" : "file"}`;
    this.subject = `the ${kind}${(source ?? file) === undefined ? "" : ` ${source ?? file?.path}`}`;
    this.maxDepth = options.maxDepth ?? DEFAULT_LIMITS.maxDepth;
    // The bytes of a file that was gzipped are not those that were pushed.
    this.hasMore = this.readsInPlace = file !== undefined && headOfFile(file.path).equals(head);
    this.splitter = isStream ? new MessageSplitter(this.maxDepth) : undefined;
    this.batches = this.splitter === undefined ? this.readFile() : this.readStream(this.splitter);
  }

  push(bytes: Uint8Array): void {
    if (this.readsInPlace) return;
    if (this.splitter !== undefined) {
      this.splitter.push(bytes);
      this.hasMore = true;
      return;
    }
    try {
      this.spill ??= openSpill();
      writeFileSync(this.spill, bytes);
    } catch (error) {
      throw new DataError(
        `cannot copy ${this.subject} to ${spillName()} (${messageOf(error)}). Set TMPDIR to a folder with room.`,
      );
    }
  }

  /** No more bytes will come. */
  endBytes(): void {
    this.hasMore ||= !this.hasEnded;
    this.hasEnded = true;
  }

  step(): void {
    for (let cells = 0; cells < STEP_CELLS; ) {
      const batch = decoding(this.subject, () => this.batches.next().value);
      this.hasMore = batch !== undefined;
      if (!batch) return;
      this.context.receiver.push(batch);
      cells += BATCH_ROWS * batch.shape.names.length;
    }
  }

  end(): void {
    try {
      for (this.endBytes(); this.hasMore; ) this.step();
    } finally {
      this.close();
    }
  }

  close(): void {
    if (this.file !== undefined) this.file.close();
    else if (this.spill !== undefined) closeSync(this.spill);
    this.spill = undefined;
  }

  private open(): FileRange {
    const path = this.readsInPlace ? this.context.file?.path : undefined;
    this.file = new FileRange(path === undefined ? (this.spill ?? cutShort()) : openSync(path, "r"));
    return this.file;
  }

  private tableOf(fields: readonly Field[]): Table {
    const { subject, context, options } = this;
    return new Table(fields, {
      subject,
      source: context.source,
      constants: context.file?.constants,
      maxColumns: options.maxColumns,
    });
  }

  private *readFile(): Batches {
    while (!(this.readsInPlace || this.hasEnded)) yield;
    const bytes = this.open();
    const file =
      this.format === "parquet"
        ? new ParquetFile(bytes, this.subject, this.maxDepth)
        : new ArrowFile(bytes, this.maxDepth);
    const table = this.tableOf(file.fields);
    if (file instanceof ParquetFile) parquetFiles.set(table.shape, file);
    for (const group of file.groups) {
      for (const batch of table.batches(group)) {
        this.context.file?.advance?.((group.bytes * batch.length) / group.rows);
        yield batch;
      }
    }
  }

  private *readStream(splitter: MessageSplitter): Batches {
    const file = this.readsInPlace ? this.open() : undefined;
    let begun: { readonly decoder: ArrowDecoder; readonly table: Table } | undefined;
    for (let position = 0; ; ) {
      const next = splitter.next();
      if (next !== undefined && begun !== undefined) {
        const group = begun.decoder.decode(next.message, next.header);
        if (group !== undefined) yield* begun.table.batches(group);
      } else if (next !== undefined) {
        const decoder = new ArrowDecoder(next.message, this.maxDepth);
        begun = { decoder, table: this.tableOf(decoder.fields) };
      } else if (file !== undefined && position < file.size) {
        const bytes = file.read(position, Math.min(STREAM_CHUNK_BYTES, file.size - position));
        splitter.push(bytes);
        position += bytes.length;
        this.context.file?.advance?.(bytes.length);
      } else if (file === undefined && !this.hasEnded) yield;
      else return begun === undefined ? cutShort() : splitter.end();
    }
  }
}
