import { closeSync, openSync, readSync } from "node:fs";
import { Worker } from "node:worker_threads";
import type { Engine } from "../../core/run/engine.js";
import { emptyTally, type Tally } from "../../core/run/journal.js";
import { takeSnapshot } from "../../core/saved/save-and-load.js";
import { tablesOf } from "../../core/tables/plan-tables.js";
import { LF } from "../../formats/ascii.js";
import type { Reader } from "../../formats/read.js";
import type { ReadOptions } from "../../formats/reader.js";
import { writesColumns } from "../../formats/write/writer.js";
import { nodeOs } from "../../lazy-imports/packages.js";
import type { JobFlags } from "../flags.js";
import { OutputClosed, WriteError } from "../io/byte-file.js";
import type { Input } from "../io/inputs.js";
import type { OutputFiles } from "../io/output-files.js";
import type { RowFile } from "../io/row-file.js";
import { attempting } from "../io/system-error.js";
import { BlockQueue } from "./block-queue.js";
import { type Assignment, BLOCK_BYTES, BlockWorker } from "./block-worker.js";
import { Pace } from "./pace.js";
import type { Failure } from "./worker.js";

const CHUNK_BYTES = 128 * 1024;
/** Fewer blocks than this do not repay handing them out. */
const FEWEST_BLOCKS = 4;
/** A thread loads and compiles for itself, and holds up the others meanwhile. Less work than this does not repay that. */
const LEAST_MS_A_THREAD = 1000;

interface Run {
  readonly engine: Engine;
  readonly outputs: OutputFiles;
  readonly stop: AbortSignal;
  advance(bytes: number): void;
}

/** Worker threads that take stretches of an input file off the main thread's reader. */
export class WorkerPool {
  escapedFormulas = 0;
  private readonly workers: Worker[] = [];
  private readonly mostThreads: number;
  private failure: Error | undefined;

  constructor(
    flags: JobFlags,
    private readonly run: Run,
  ) {
    this.mostThreads = Math.min(flags.threads ?? 1, nodeOs().availableParallelism());
  }

  /** The bytes of an input that are left for the main thread's reader; undefined if that is all of them. */
  chunks(input: Input, reader: Reader, options: ReadOptions): AsyncIterable<Uint8Array> | undefined {
    const { engine, outputs } = this.run;
    const output = outputs.onlyFile;
    if (input.file === undefined) return this.decline("the input is no file that is named with -i");
    if (!engine.frozen)
      return this.decline("the pipeline learns from each row in turn. Pass --freeze, or apply a model");
    if (tablesOf(engine.plan.steps).length > 0) return this.decline("each would need its own copy of a lookup's table");
    if (engine.chain === undefined && engine.plan.settings.warmup === "all")
      return this.decline("fitting reads rows in turn. Use fit, and then apply");
    if (output === undefined) return this.decline("a second output needs rows in turn");
    if (this.mostThreads === 1) return this.decline("there is only one processor");
    return this.share(input.file.path, input.file.stats.size, { reader, options, output });
  }

  decline(reason: string): undefined {
    this.run.engine.journal.warn(`running on one thread, since ${reason}.`);
    return undefined;
  }

  private async *share(
    name: string,
    size: number,
    { reader, options, output }: { reader: Reader; options: ReadOptions; output: RowFile },
  ): AsyncGenerator<Uint8Array> {
    const { engine, stop } = this.run;
    const fd = attempting("read", name, () => openSync(name, "r"));
    const buffer = Buffer.allocUnsafeSlow(CHUNK_BYTES);
    const pace = new Pace();
    let position = 0;
    let headBytes: number | undefined;
    let alone = { until: 0, next: BLOCK_BYTES };
    for (;;) {
      stop.throwIfAborted();
      const length = attempting("read", name, () => readSync(fd, buffer, 0, buffer.length, position));
      if (length === 0) break;
      const isPacked = position === 0 && buffer[0] === 0x1f;
      if (isPacked) alone.until = this.decline("the input is compressed") ?? size;
      const wholeLines = buffer.lastIndexOf(LF, length - 1) + 1 || length;
      yield buffer.subarray(0, wholeLines);
      position += wholeLines;
      pace.advance(wholeLines);
      await new Promise(setImmediate);

      // The end of the file always goes to the main reader, which knows what to make of a last line.
      const blocks = Math.floor((size - position) / BLOCK_BYTES) - 1;
      if (position < alone.until || blocks < FEWEST_BLOCKS || engine.journal.tally.rowsOut === 0) continue;
      const obstacle = this.obstacle(reader, output);
      if (obstacle !== undefined) alone.until = this.decline(obstacle) ?? size;
      if (obstacle !== undefined || reader.lines?.next() === undefined) continue;
      headBytes ??= position;
      this.startWorkers(pace.timeFor(size - position));
      if (this.workers.length === 0) continue;
      const bytes = await this.stretch(reader, output, { name, fd, options, headBytes, start: position, blocks });
      position += bytes;
      pace.restart();
      // In a file that is full of bad rows, try less and less often.
      alone = { until: position + alone.next, next: bytes > 16 * BLOCK_BYTES ? BLOCK_BYTES : 2 * alone.next };
    }
    closeSync(fd);
  }

  /** As many as so many milliseconds of work repay, beside the main thread. They run this same bundle. */
  private startWorkers(work: number): void {
    const threads = Math.min(this.mostThreads, Math.floor(work / LEAST_MS_A_THREAD));
    while (this.workers.length + 1 < threads) {
      const worker = new Worker(new URL(import.meta.url))
        .on("message", ({ outputClosed, message }: Failure) => {
          this.failure = outputClosed ? new OutputClosed() : new WriteError(message);
        })
        .on("error", (error) => {
          this.failure = error;
        });
      this.workers.push(worker);
    }
  }

  private obstacle(reader: Reader, output: RowFile): string | undefined {
    if (writesColumns(output.style().format)) return "Parquet and Arrow are written in turn";
    const ordered = this.run.engine.chain?.stages.find(({ needsOrder }) => needsOrder);
    if (ordered !== undefined) return `${ordered.step.label} needs the rows in order`;
    return reader.lines === undefined ? "this format or encoding cannot be read from the middle" : undefined;
  }

  /** Has all threads work on a stretch, brings the main thread's counts up to date, and returns the bytes done. */
  private async stretch(reader: Reader, output: RowFile, input: Assignment["input"]): Promise<number> {
    const { engine, stop, advance } = this.run;
    const { tally, warned } = engine.journal;
    const queue = new BlockQueue();
    const assignment: Assignment = {
      snapshot: takeSnapshot(engine),
      warnings: [...warned],
      input,
      output: {
        path: output.file.path,
        fd: output.file.descriptor,
        style: output.style(),
        writer: output.writer.save(),
      },
      queue: queue.memory,
    };
    for (const worker of this.workers) worker.postMessage(assignment);
    const before = { ...tally };
    let counted = 0;
    const count = (): void => {
      const { totals } = queue;
      for (const field of Object.keys(emptyTally()) as (keyof Tally)[]) tally[field] = before[field] + totals[field];
      advance(totals.bytes - counted);
      counted = totals.bytes;
    };
    const between = async (): Promise<boolean> => {
      count();
      await new Promise(setImmediate);
      return !stop.aborted;
    };
    await new BlockWorker(assignment).work(between, () => {
      if (this.failure !== undefined) throw this.failure;
    });
    count();
    reader.lines?.skip(queue.totals.lines);
    this.escapedFormulas += queue.totals.escapedFormulas;
    return counted;
  }
}
