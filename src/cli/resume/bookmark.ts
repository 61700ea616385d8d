import { type Batch, type InputRow, type Receiver, RowBatch, rowOf } from "../../core/data/batch.js";
import type { Rejection } from "../../core/errors.js";
import { LF } from "../../formats/ascii.js";
import type { Reader } from "../../formats/read.js";
import type { ReaderMemory } from "../../formats/reader.js";
import { nodeCrypto } from "../../lazy-imports/packages.js";
import { CHUNK_BYTES, type FileContent } from "../io/file-content.js";
import { Fingerprint } from "../io/fingerprint.js";

/** So many bytes at either end of what was read are compared to see that a file is still the same. */
export const GLANCE_BYTES = 4096;

/** The start of a line from which a reader can go on, and how many records come before it. */
interface Landmark {
  readonly bytes: number;
  readonly line: number;
  readonly records: number;
  readonly memory: ReaderMemory;
}

/** How much of one input file a run had taken in. */
export interface SavedBookmark {
  /** Rows, good and bad. They all lie within the first `bytes` bytes, which have this fingerprint. */
  records: number;
  bytes: number;
  fingerprint?: string | undefined;
  /** Version 1 had no fingerprint, but the SHA-1 of all those bytes. */
  digest?: string | undefined;
  landmark?: Landmark | undefined;
  /** What the reader began with, from the file before. */
  inherited?: ReaderMemory | undefined;
  /** The last record had no line end, and was taken as it stood. */
  isCutShort?: boolean | undefined;
  /** What else helps to find the file after a rotation: its inode, its time, and in base 64 its first bytes. */
  identity?: string | undefined;
  modified?: number | undefined;
  head?: string | undefined;
}

/** What a bookmark needs of its run. */
export interface Reading {
  readonly receiver: Receiver;
  /** That of the latest reader, from which the next file of a log goes on. */
  memory?: ReaderMemory | undefined;
  readerFor(receiver: Receiver, memory: ReaderMemory): Reader;
  /** So many more bytes are behind it. */
  advance(bytes: number): void;
}

/** The fingerprint of the bytes that `saved` counts, if the file begins with just those. */
export async function recognise(content: FileContent, saved: SavedBookmark): Promise<Fingerprint | undefined> {
  if (saved.fingerprint !== undefined) {
    const print = await Fingerprint.of(content, saved.bytes);
    return print?.digest === saved.fingerprint ? print : undefined;
  }
  const hash = nodeCrypto().createHash("sha1");
  await content.readStretch(0, saved.bytes, (bytes) => hash.update(bytes));
  return hash.digest("hex") === saved.digest ? Fingerprint.of(content, saved.bytes) : undefined;
}

/**
 * Reads a file, and keeps the run's place in it. To resume, it shows a reader the start of the file, so that this
 * knows the dialect, and jumps to the last landmark. The records that the earlier run took are passed over, so a
 * format without landmarks, such as a JSON document, resumes too, by being parsed again.
 */
export class Bookmark implements Receiver {
  private position = 0;
  private records = 0;
  private chunk: Uint8Array = new Uint8Array(0);
  private landmark: Landmark | undefined;
  private isCutShort: boolean;
  private head: Buffer;
  private modified: number;
  private receiver: Receiver;
  private opened: Reader | undefined;
  private inherited: ReaderMemory | undefined;
  private readonly memory: ReaderMemory = {};

  /** `resumed` is where an earlier run had got to, with the fingerprint that `recognise` gave for it. */
  constructor(
    public content: FileContent,
    private readonly reading: Reading,
    private readonly resumed?: SavedBookmark,
    private readonly print: Fingerprint = new Fingerprint(),
  ) {
    this.receiver = reading.receiver;
    this.landmark = resumed?.landmark;
    this.inherited = resumed?.inherited;
    this.isCutShort = resumed?.isCutShort ?? false;
    this.head = Buffer.from(resumed?.head ?? "", "base64");
    this.modified = content.stats.mtimeMs;
  }

  /** How far the file has been read, by this run or one before. */
  get bytes(): number {
    return this.print.bytes;
  }

  /** What was read ends within a line. */
  get isMidLine(): boolean {
    return this.opened?.isMidLine ?? false;
  }

  /** The file has not been truncated, or written over, where the run has got to. */
  get isIntact(): boolean {
    const expected = this.print.tail.subarray(-GLANCE_BYTES);
    const { content, bytes } = this;
    return content.isPacked || content.stored(bytes - expected.length, Buffer.alloc(expected.length)).equals(expected);
  }

  /** Gets the next bytes for `handOver`, and returns whether there are any. They count only if the file `isIntact` then. */
  async fetch(): Promise<boolean> {
    this.jump();
    const bytes = await this.content.read(this.position);
    this.chunk = bytes.subarray(0, bytes.lastIndexOf(LF) + 1 || bytes.length);
    if (bytes.length === 0) this.opened?.columnar?.endBytes();
    return bytes.length > 0 || this.opened?.columnar?.hasMore === true;
  }

  handOver(): void {
    const { chunk, position, print } = this;
    // Parquet and Arrow give their rows once all their bytes are in the fingerprint.
    if (chunk.length === 0) this.reader.columnar?.step();
    if (position === this.head.length && position < GLANCE_BYTES)
      this.head = Buffer.concat([this.head, chunk.subarray(0, GLANCE_BYTES - position)]);
    this.position += chunk.length;
    if (this.position > print.bytes) {
      print.add(chunk.subarray(print.bytes - position));
      this.isCutShort = false;
    }
    this.reading.advance(chunk.length);
    const text = this.opened === undefined ? afterHole(chunk, position) : chunk;
    if (text.length === 0 && this.opened === undefined) return;
    const { reader } = this;
    reader.push(text);
    const line = reader.lines?.next();
    if (line !== undefined && this.position > (this.landmark?.bytes ?? 0))
      this.landmark = { bytes: this.position, line, records: this.records, memory: { ...this.memory } };
  }

  pause(): void {
    this.opened?.pause();
  }

  /** The file has no more for now: hands over every record that nothing can change. */
  settle(): void {
    this.reader.settle();
  }

  /** The file is complete. */
  end(): void {
    this.isCutShort = this.isMidLine;
    this.reader.end();
    this.content.close();
  }

  /** The records that `end` would hand over. They are not counted as taken. */
  rest(): (InputRow | Rejection)[] {
    const { records } = this;
    const rest: (InputRow | Rejection)[] = [];
    this.receiver = {
      push: (batch) => rest.push(...rowsOf(batch, 0)),
      reject: (rejection) => rest.push(rejection),
    };
    this.reader.end();
    this.records = records;
    return rest;
  }

  push(batch: Batch): void {
    const seen = this.pass(batch.length);
    if (seen === 0) this.receiver.push(batch);
    else if (seen < batch.length) this.receiver.push(new RowBatch(rowsOf(batch, seen)));
  }

  reject(rejection: Rejection): void {
    if (this.pass(1) === 0) this.receiver.reject(rejection);
  }

  save(): SavedBookmark {
    const { print, landmark, inherited, isCutShort, modified } = this;
    return {
      records: Math.max(this.records, this.resumed?.records ?? 0),
      bytes: print.bytes,
      fingerprint: print.digest,
      landmark,
      inherited,
      isCutShort,
      identity: this.content.identity,
      modified,
      head: this.head.toString("base64"),
    };
  }

  private get reader(): Reader {
    if (this.opened === undefined) {
      this.inherited ??= { ...this.reading.memory };
      this.reading.memory = Object.assign(this.memory, this.inherited);
      this.opened = this.reading.readerFor(this, this.memory);
    }
    return this.opened;
  }

  private jump(): void {
    const { landmark, opened } = this;
    const line = opened?.lines?.next();
    if (landmark === undefined || line === undefined || this.position >= landmark.bytes) return;
    opened?.lines?.skip(landmark.line - line);
    Object.assign(this.memory, landmark.memory);
    this.reading.advance(landmark.bytes - this.position);
    [this.position, this.records] = [landmark.bytes, landmark.records];
  }

  /** Counts some records, and returns how many of them the earlier run had taken. */
  private pass(count: number): number {
    const seen = Math.min(count, Math.max(0, (this.resumed?.records ?? 0) - this.records));
    this.records += count;
    return seen;
  }
}

let zeros: Buffer | undefined;

/** A writer that does not append goes on at its old place after a truncation, which leaves zeros before it. */
function afterHole(chunk: Uint8Array, position: number): Uint8Array {
  zeros ??= Buffer.alloc(CHUNK_BYTES);
  const start = zeros.compare(chunk, 0, chunk.length, 0, chunk.length) === 0 ? chunk.length : chunk.findIndex(Boolean);
  // Text in UTF-32 may begin with three.
  return position + start > 3 ? chunk.subarray(start) : chunk;
}

function rowsOf(batch: Batch, from: number): InputRow[] {
  return Array.from({ length: batch.length - from }, (_, i) => rowOf(batch, from + i));
}
