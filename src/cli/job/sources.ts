import type { Receiver } from "../../core/data/batch.js";
import { DataError } from "../../core/errors.js";
import type { Engine } from "../../core/run/engine.js";
import type { Cursor, Source } from "../../driver/source.js";
import { CR, LF } from "../../formats/ascii.js";
import { byteCursor } from "../../formats/byte-cursor.js";
import { type Found, Reader } from "../../formats/read.js";
import type { ReaderMemory, ReadOptions } from "../../formats/reader.js";
import type { JobFlags } from "../flags.js";
import { FileContent } from "../io/file-content.js";
import { checkLogs, type Input, openInputs, rereadable } from "../io/inputs.js";
import { Bookmark, type Reading, recognise, type SavedBookmark } from "../resume/bookmark.js";
import { FollowedLog, logCursor, type SavedLog } from "../resume/followed-log.js";
import type { WorkerPool } from "../threads/worker-pool.js";
import { optimiseLater } from "./compiler.js";

export type SavedInput = SavedBookmark | SavedLog;

interface Surroundings {
  readonly stop: AbortSignal;
  engine(): Engine;
  pool(): WorkerPool | undefined;
  /** So many more bytes are behind the run. */
  advance(bytes: number): void;
  warn(message: string): void;
}

/** The command's inputs as sources of rows, and the run's place in those that can be read again. */
export class Sources {
  readonly names: readonly string[];
  /** A rerun can read again what came after its checkpoint. */
  readonly areFiles: boolean;
  /** None under --follow. */
  private readonly inputs: readonly Input[];
  private readonly bookmarks: Bookmark[] = [];
  private logs: FollowedLog[] = [];
  /** Until one of them has found its format. */
  private readers: Reader[] = [];
  private first: Found | undefined;

  constructor(
    private readonly flags: JobFlags,
    private readonly run: Surroundings,
  ) {
    this.inputs = flags.follow ? [] : openInputs(flags.in);
    this.names = flags.follow ? checkLogs(flags.in) : this.inputs.map(({ name }) => name);
    this.areFiles = this.inputs.every(({ file }) => file !== undefined);
    optimiseLater(this.size);
  }

  /** What the first input turned out to be, which the output takes after. */
  get found(): Found | undefined {
    this.first ??= this.readers.find(({ found }) => found !== undefined)?.found;
    return this.first;
  }

  /** They may pause, and never end. */
  get areLive(): boolean {
    return this.flags.follow || this.inputs.some(({ live }) => live);
  }

  /** In bytes, if it is known. */
  get size(): number | undefined {
    const size = this.inputs.reduce((total, { file }) => total + (file?.stats.size ?? Number.NaN), 0);
    return Number.isNaN(size) || this.areLive ? undefined : size;
  }

  /** The files that have been read as far as they go, but not ended, since they may grow before the next run. */
  get growing(): Bookmark[] {
    return this.logs.length > 0 ? this.logs.flatMap(({ live }) => live ?? []) : this.bookmarks.slice(-1);
  }

  /** Finds the places of an earlier run, if there was one. Returns the name of a file that is not what it read. */
  async open(saved: readonly SavedInput[]): Promise<string | undefined> {
    const { names, flags, run } = this;
    if (flags.follow || saved.some((place) => "unfinished" in place)) {
      this.logs = names.map((name) => new FollowedLog(name, this.reading(name), run.warn));
      for (const [index, log] of this.logs.entries()) await log.open(saved[index]);
      return undefined;
    }
    for (const [index, place] of (saved as SavedBookmark[]).entries()) {
      const name = names[index];
      const content = new FileContent(name);
      const print = await recognise(content, place);
      if (print === undefined) return name;
      const [next = LF] = place.isCutShort ? await content.read(place.bytes, 1) : [];
      if (next !== LF && next !== CR)
        throw new DataError(
          `the last line of ${name} has grown since it was read, and the next file's rows are written. Delete the checkpoint to start again.`,
        );
      this.bookmarks.push(new Bookmark(content, this.reading(name), place, print));
    }
    return undefined;
  }

  /** For a run that reads its inputs once. */
  inTurn(): Source[] {
    const { inputs, flags, logs, run } = this;
    if (logs.length === 0 && !(this.areFiles && flags.checkpoint !== undefined))
      return inputs.map((input) => this.sourceOf(input));
    run.pool()?.decline(`${flags.follow ? "--follow" : "a checkpoint"} needs rows in turn`);
    const live = flags.follow === true;
    if (logs.length > 0) return [{ live, open: () => logCursor(logs, live, run.stop) }];
    return inputs.map((_, index) => ({ live, open: () => this.bookmarkedCursor(index) }));
  }

  /** For a run that reads them any number of times. */
  async forPasses(): Promise<Source[]> {
    const sources: Source[] = [];
    for (const input of this.inputs) sources.push(this.sourceOf(await rereadable(input, this.run.stop)));
    return sources;
  }

  save(): SavedInput[] {
    return [...this.logs, ...this.bookmarks].map((place) => place.save());
  }

  private get options(): ReadOptions {
    const { flags, run } = this;
    return { ...flags, format: flags.from, maxColumns: run.engine().plan.settings.maxColumns };
  }

  private readerOf(name: string, receiver: Receiver, memory?: ReaderMemory, advance?: (bytes: number) => void): Reader {
    const source = this.names.length > 1 ? name : undefined;
    const named = this.inputs.find((input) => input.name === name)?.file;
    const file = named && { ...named, ...(advance && { advance }) };
    const reader = new Reader(this.options, { receiver, source, file, memory, warn: this.run.engine().journal.warn });
    this.readers = this.found === undefined ? [...this.readers, reader] : [];
    return reader;
  }

  private reading(name: string): Reading {
    const { engine, advance } = this.run;
    return { receiver: engine(), readerFor: (receiver, memory) => this.readerOf(name, receiver, memory), advance };
  }

  private sourceOf(input: Input): Source {
    const { live } = input;
    const { pool, stop } = this.run;
    const open = (receiver: Receiver): Cursor => {
      const reader = this.readerOf(input.name, receiver, undefined, this.run.advance);
      const chunks = pool()?.chunks(input, reader, this.options) ?? input.chunks(stop);
      return byteCursor(this.counted(chunks), reader, { live, stop });
    };
    return { live, open };
  }

  private async *counted(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      this.run.advance(chunk.length);
      yield chunk;
    }
  }

  private bookmarkedCursor(index: number): Cursor {
    const name = this.names[index];
    this.bookmarks[index] ??= new Bookmark(new FileContent(name), this.reading(name));
    const bookmark = this.bookmarks[index];
    let hasMore = false;
    return {
      wait: async () => {
        // Reading is synchronous; this lets signals and timers in.
        await new Promise(setImmediate);
        this.run.stop.throwIfAborted();
        hasMore = await bookmark.fetch();
        if (bookmark.isIntact) return hasMore;
        throw new DataError(`${name} was truncated or rewritten while it was read. For a log, pass --follow.`);
      },
      push: () => {
        if (hasMore) bookmark.handOver();
        else if (index < this.inputs.length - 1) bookmark.end();
        else bookmark.settle();
      },
      close: () => {},
    };
  }
}
