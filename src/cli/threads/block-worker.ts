import { readSync } from "node:fs";
import { registry } from "../../../operators/index.js";
import { DataError, PipelineError } from "../../core/errors.js";
import type { Engine } from "../../core/run/engine.js";
import { emptyTally } from "../../core/run/journal.js";
import { planOf } from "../../core/saved/save-and-load.js";
import type { Snapshot } from "../../core/saved/snapshot.js";
import { Run } from "../../driver/run.js";
import { LF } from "../../formats/ascii.js";
import { Reader } from "../../formats/read.js";
import type { ReadOptions } from "../../formats/reader.js";
import type { Style } from "../../formats/write/style.js";
import type { SavedWriter } from "../../formats/write/writer.js";
import { RowFile } from "../io/row-file.js";
import { attempting } from "../io/system-error.js";
import { BlockQueue, type Totals } from "./block-queue.js";

export const BLOCK_BYTES = 512 * 1024;
/** A block has the lines that start in it. The last may run on by this much. */
const OVERHANG = 64 * 1024;

/** A thread goes on with this many blocks while it waits for a slower one, such as one whose code is still cold. */
const MOST_AHEAD = 12;

/** A block that waits for its turn. It has no totals if it cannot be written. */
interface Ready {
  readonly block: number;
  readonly totals: Totals | undefined;
  bytes: Uint8Array;
}

/** All that a thread needs to work on a stretch of a file. */
export interface Assignment {
  readonly snapshot: Snapshot;
  /** Those that have been given already, and so are no news. */
  readonly warnings: readonly string[];
  readonly input: {
    readonly name: string;
    readonly fd: number;
    readonly options: ReadOptions;
    /** The file's first bytes, whole lines from which a reader finds the dialect. */
    readonly headBytes: number;
    /** The stretch starts a line, and has this many blocks. */
    readonly start: number;
    readonly blocks: number;
  };
  readonly output: {
    readonly path: string | undefined;
    readonly fd: number;
    readonly style: Style;
    readonly writer: SavedWriter;
  };
  readonly queue: SharedArrayBuffer;
}

/**
 * One thread's part in a stretch. It writes a block only if nothing at all was unusual about it: no bad row, no new
 * warning, no record that runs past its end. Any other block ends the stretch and is left to the main thread's own
 * reader, which is why the output, the messages and their line numbers are those of a single thread.
 */
export class BlockWorker {
  private readonly queue: BlockQueue;
  private readonly file: RowFile;
  private readonly engine: Engine;
  private readonly reader: Reader;
  private readonly buffer = Buffer.allocUnsafeSlow(1 + BLOCK_BYTES + OVERHANG);
  private primed = false;
  private isUsual = true;

  constructor(private readonly assignment: Assignment) {
    const { snapshot, warnings, input, output } = assignment;
    this.queue = new BlockQueue(assignment.queue);
    this.file = new RowFile(output.path, () => output.style);
    this.file.file.share(output.fd);
    this.file.writer.load(output.writer);
    const warn = (message: string): void => {
      if (this.primed && !warnings.includes(message)) this.isUsual = false;
    };
    const plan = planOf(snapshot, registry, { freeze: true, onError: "fail" });
    this.engine = new Run(plan, this.file, { warning: warn }).resume(snapshot).engine;
    this.reader = new Reader(input.options, {
      warn,
      receiver: {
        push: (batch) => void (this.primed && this.engine.push(batch)),
        reject: (rejection) => void (this.primed && this.engine.reject(rejection)),
      },
    });
    for (let at = 0; at < input.headBytes; at += BLOCK_BYTES)
      this.reader.push(this.read(at, Math.min(BLOCK_BYTES, input.headBytes - at)));
    this.primed = true;
  }

  /** Takes blocks until the stretch is closed. `between` runs before each, and returns whether to go on. */
  async work(between: () => Promise<boolean>, check: () => void = () => {}): Promise<void> {
    const { queue, file } = this;
    const ready: Ready[] = [];
    for (;;) {
      const goesOn = await between();
      const block = queue.claim();
      const totals = goesOn && block < this.assignment.input.blocks ? this.transform(block) : undefined;
      const latest = { block, totals, bytes: file.writer.take() };
      ready.push(latest);
      const mustWait = (): boolean => totals === undefined || ready.length > MOST_AHEAD;
      while (ready.length > 0 && (mustWait() || queue.isDue(ready[0].block))) {
        const [first] = ready.splice(0, 1);
        if (!(await queue.waitFor(first.block, check))) return;
        if (first.totals === undefined) return queue.close();
        await file.send(first.bytes);
        queue.pass(first.block, first.totals);
      }
      // The writer is about to use its buffer again.
      if (ready.length > 0) latest.bytes = latest.bytes.slice();
    }
  }

  private read(position: number, length: number): Buffer {
    const { name, fd } = this.assignment.input;
    return this.buffer.subarray(
      0,
      attempting("read", name, () => readSync(fd, this.buffer, 0, length, position)),
    );
  }

  private transform(block: number): Totals | undefined {
    const { engine, reader, file } = this;
    // From one byte before, to see whether the block starts a line.
    const around = this.read(this.assignment.input.start + block * BLOCK_BYTES - 1, this.buffer.length);
    const [start, end] = [around.indexOf(LF) + 1, around.indexOf(LF, BLOCK_BYTES) + 1];
    const [firstLine, escaped] = [reader.lines?.next(), file.escapedFormulas];
    if (end === 0 || firstLine === undefined) return undefined;
    const tally = Object.assign(engine.journal.tally, emptyTally());
    try {
      reader.push(around.subarray(start, end));
    } catch (error) {
      if (error instanceof DataError || error instanceof PipelineError) return undefined;
      throw error;
    }
    const nextLine = reader.lines?.next();
    if (nextLine === undefined || !this.isUsual || engine.chain?.stages.some(({ needsOrder }) => needsOrder))
      return undefined;
    return {
      ...tally,
      bytes: end - start,
      lines: nextLine - firstLine,
      escapedFormulas: file.escapedFormulas - escaped,
    };
  }
}
