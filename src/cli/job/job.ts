import { whereIs } from "../../core/data/batch.js";
import type { Sink } from "../../core/data/layout.js";
import { DataError, PipelineError, quote, type Rejection } from "../../core/errors.js";
import type { Engine } from "../../core/run/engine.js";
import type { Listener } from "../../core/run/journal.js";
import type { Snapshot } from "../../core/saved/snapshot.js";
import type { Plan } from "../../core/spec/plan.js";
import { type Reading, Run } from "../../driver/run.js";
import type { Source } from "../../driver/source.js";
import { NEVER } from "../../driver/timing.js";
import { byteCursor } from "../../formats/byte-cursor.js";
import { type Found, Reader } from "../../formats/read.js";
import type { ReadOptions } from "../../formats/reader.js";
import type { JobFlags } from "../flags.js";
import { WriteError } from "../io/byte-file.js";
import { type Input, openInputs, rereadable } from "../io/inputs.js";
import { OutputFiles } from "../io/output-files.js";
import { Interrupted, stopSignal } from "../signals.js";
import { say } from "../terminal.js";
import { WorkerPool } from "../threads/worker-pool.js";
import { Checkpoint } from "./checkpoint.js";
import { Progress } from "./progress.js";
import { summaryLine } from "./summary.js";

const SHOWN_REJECTIONS = 5;

interface JobOptions {
  /** A fitted model to start from. */
  readonly model?: Snapshot | undefined;
  /** Takes the rows in place of the output that the flags name. */
  readonly sink?: Sink;
  /** Fit on the whole input, whatever the pipeline's warm-up. */
  readonly wholeInput?: boolean;
}

/** One run of a pipeline over the command's inputs, with its outputs, its reports and its checkpoint. */
export class Job {
  readonly engine: Engine;
  /** The first few bad rows. */
  readonly firstRejections: Rejection[] = [];
  private readonly driver: Run;
  private readonly inputs: Input[];
  private readonly outputs: OutputFiles;
  private readonly stop = stopSignal();
  private progress: Progress | undefined;
  private checkpoint: Checkpoint | undefined;
  private pool: WorkerPool | undefined;
  private reader: Reader | undefined;
  /** What the first input turned out to be, which the output takes after. */
  private found: Found | undefined;

  constructor(
    plan: Plan,
    private readonly flags: JobFlags,
    private readonly options: JobOptions = {},
  ) {
    this.inputs = openInputs(flags.in);
    this.outputs = new OutputFiles(flags, this.inputs, {
      found: () => this.found ?? this.reader?.found,
      target: () => this.engine.chain?.schema.target,
      typeOf: (name) => this.engine.chain?.environment.intake.columns.find((column) => column.name === name)?.type,
    });
    this.driver = new Run(plan, options.sink ?? this.outputs.output(), this.listener());
    this.engine = this.driver.engine;
  }

  async run(): Promise<void> {
    const { engine, outputs, flags } = this;
    await this.start();
    try {
      for await (const _ of this.isWholeInput ? this.readInPasses() : this.readOnce()) await this.drain();
      this.driver.finish();
      await outputs.drain();
    } catch (error) {
      throw await this.windUp(error);
    } finally {
      this.progress?.stop();
    }
    this.checkpoint?.save(engine, true);
    await outputs.end();
    if (!flags.quiet) this.summarise();
  }

  private get isWholeInput(): boolean {
    return this.options.model === undefined && (this.options.wholeInput ?? this.engine.plan.settings.warmup === "all");
  }

  private async start(): Promise<void> {
    const { engine, flags, inputs } = this;
    const { model, sink } = this.options;
    if (flags.threads !== undefined && flags.threads > 1) {
      const advance = (bytes: number): void => this.progress?.advance(bytes);
      this.pool = new WorkerPool(flags, { engine, outputs: this.outputs, stop: this.stop, advance });
    }
    if (flags.checkpoint !== undefined) {
      if (this.isWholeInput)
        throw new PipelineError("--checkpoint is for a stream, not --warmup all. Use fit, and then apply.");
      this.checkpoint = new Checkpoint(flags.checkpoint, flags, inputs, this.outputs, model);
    } else if (flags.checkpointEvery !== undefined) {
      throw new PipelineError("--checkpoint-every needs --checkpoint FILE.");
    }
    if (!this.checkpoint?.resume(engine) && model !== undefined) this.driver.apply(model);
    await engine.prepare();
    if (flags.quiet) return;
    const size = inputs.reduce((total, { file }) => total + (file?.stats.size ?? Number.NaN), 0);
    this.progress = new Progress(
      engine,
      Number.isNaN(size) ? undefined : size,
      sink === undefined && flags.out === undefined,
    );
  }

  private async *readOnce(): Reading {
    const saveIn = (): number => this.checkpoint?.dueIn(this.engine) ?? NEVER;
    for (const input of this.inputs) yield* this.driver.read(this.sourceOf(input), saveIn);
  }

  private async *readInPasses(): Reading {
    const sources: Source[] = [];
    this.progress?.startPass(1);
    for (const input of this.inputs) sources.push(this.sourceOf(await rereadable(input, this.stop)));
    let count = 0;
    yield* this.driver.readInPasses(sources, ({ last }) => this.progress?.startPass(last ? 0 : ++count));
  }

  private sourceOf(input: Input): Source {
    const { engine, flags } = this;
    const { live } = input;
    const options: ReadOptions = { ...flags, format: flags.from, maxColumns: engine.plan.settings.maxColumns };
    const source = this.inputs.length > 1 ? input.name : undefined;
    const open: Source["open"] = (receiver) => {
      const bookmark = this.checkpoint?.bookmark(input, engine);
      this.found ??= this.reader?.found;
      this.reader = new Reader(options, { receiver: bookmark ?? receiver, source, warn: engine.journal.warn });
      const chunks = this.counted(this.pool?.chunks(input, this.reader, options) ?? input.chunks(this.stop));
      return byteCursor(chunks, this.reader, { live, watch: bookmark && ((bytes) => bookmark.watch(bytes)) });
    };
    return { live, open };
  }

  private async *counted(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      this.progress?.advance(chunk.length);
      yield chunk;
    }
  }

  private async drain(): Promise<void> {
    const { engine, checkpoint } = this;
    if (checkpoint?.isCatchingUp) return;
    this.progress?.makeRoom();
    await this.outputs.drain();
    if (checkpoint !== undefined && checkpoint.dueIn(engine) <= 0) checkpoint.save(engine, false);
  }

  /** Saves or writes what the run has accepted, and returns the error to report. */
  private async windUp(error: unknown): Promise<unknown> {
    const { engine, outputs, checkpoint } = this;
    if (checkpoint?.isCatchingUp) return error;
    if (error instanceof WriteError) {
      // Rows from a pipe cannot be read again, so the checkpoint keeps what was not written.
      if (this.inputs.some(({ file }) => file === undefined)) checkpoint?.save(engine, false);
      return error;
    }
    if (error instanceof Interrupted && !this.isWholeInput) {
      if (checkpoint === undefined) this.driver.finish();
      else this.driver.suspend();
      await outputs.drain();
      checkpoint?.save(engine, true);
      if (!this.flags.quiet) this.summarise();
    }
    const first = error instanceof DataError ? engine.salvage(error) : error;
    if (first instanceof DataError || first instanceof PipelineError || first instanceof Interrupted)
      await outputs.abandon();
    return first;
  }

  private listener(): Listener {
    const { outputs, flags } = this;
    const tell = (message: string): void => void (flags.quiet || say(message));
    return {
      warning: (message) => tell(`warning: ${message}`),
      drift: ({ shape, line }, step, column) =>
        tell(`${whereIs(shape.dialect, line)}, ${step}: drift in column ${quote(column)}.`),
      dropped: flags.dropped === undefined ? undefined : (row) => outputs.drop(row),
      rejected: (rejection) => {
        if (this.firstRejections.length < SHOWN_REJECTIONS) this.firstRejections.push(rejection);
        outputs.reject(rejection);
      },
    };
  }

  private summarise(): void {
    const line = summaryLine(
      this.engine.summary,
      this.outputs.escapedFormulas + (this.pool?.escapedFormulas ?? 0),
      this.flags.rejects === undefined ? this.firstRejections[0] : undefined,
    );
    if (line !== undefined) say(line);
  }
}
