import { RowBatch } from "../../core/data/batch.js";
import type { Sink } from "../../core/data/layout.js";
import { DataError, explainRejection, PipelineError, RowError } from "../../core/errors.js";
import type { ProfilerMaker } from "../../core/profile/input-profile.js";
import type { Engine } from "../../core/run/engine.js";
import type { Snapshot } from "../../core/saved/snapshot.js";
import type { Plan } from "../../core/spec/plan.js";
import { Meter, type Status } from "../../driver/meter.js";
import { type Reading, Run } from "../../driver/run.js";
import { NEVER } from "../../driver/timing.js";
import type { JobFlags } from "../flags.js";
import { WriteError } from "../io/byte-file.js";
import { OutputFiles } from "../io/output-files.js";
import { serveMetrics } from "../metrics/server.js";
import { Checkpoint } from "../resume/checkpoint.js";
import { Interrupted, Signals } from "../signals.js";
import { reloadTablesOnHangUp } from "../tables.js";
import { WorkerPool } from "../threads/worker-pool.js";
import type { Inverter } from "./inverting.js";
import { Progress } from "./progress.js";
import { Reports } from "./reports.js";
import { Sources } from "./sources.js";

interface JobOptions {
  /** A fitted model to start from. */
  readonly model?: Snapshot | undefined;
  /** Whether the history of that model, or of the one being fitted, goes on. Default: as the model was fitted. */
  readonly keepHistory?: boolean | undefined;
  /** The rows get their features, and are not recorded. */
  readonly peek?: boolean | undefined;
  /** Takes the rows in place of the output that the flags name. */
  readonly sink?: Sink;
  /** Takes the rows back through a model on their way in. */
  readonly inverter?: Inverter;
  /** Fit on the whole input, whatever the pipeline's warm-up. */
  readonly wholeInput?: boolean;
  /** And make a profile of it. */
  readonly profiler?: ProfilerMaker | undefined;
}

/** One run of a pipeline over the command's inputs, with its outputs, its reports and its checkpoint. */
export class Job {
  readonly engine: Engine;
  readonly reports: Reports;
  private readonly driver: Run;
  private readonly signals = new Signals();
  private readonly sources: Sources;
  private readonly outputs: OutputFiles;
  private readonly checkpoint: Checkpoint | undefined;
  private progress: Progress | undefined;
  private pool: WorkerPool | undefined;
  private meter: Meter | undefined;
  private isReloadDue = false;

  constructor(
    plan: Plan,
    private readonly flags: JobFlags,
    private readonly options: JobOptions = {},
  ) {
    const sources = new Sources(flags, {
      stop: this.signals.stop,
      engine: () => this.engine,
      pool: () => this.pool,
      advance: (bytes) => this.progress?.advance(bytes),
      warn: (message) => this.reports.warn(message),
    });
    const outputs = new OutputFiles(flags, {
      found: () => sources.found,
      target: () => this.engine.chain?.schema.target,
      typeOf: (name) => this.engine.chain?.environment.intake.columns.find((column) => column.name === name)?.type,
    });
    const { model, sink = outputs.output() } = options;
    [this.sources, this.outputs, this.reports] = [sources, outputs, new Reports(flags, outputs)];
    this.driver = new Run(plan, sink, this.reports.listener());
    this.engine = this.driver.engine;
    this.engine.profiler = options.profiler;
    if (flags.checkpoint !== undefined)
      this.checkpoint = new Checkpoint(flags.checkpoint, flags, {
        driver: this.driver,
        engine: this.engine,
        sink,
        sources,
        outputs,
        model,
      });
  }

  async run(): Promise<void> {
    await this.start();
    try {
      for await (const _ of this.isWholeInput ? this.readInPasses() : this.readOnce()) await this.passOn();
      await (this.checkpoint !== undefined && this.sources.areFiles
        ? this.finishFiles(this.checkpoint)
        : this.finish());
    } catch (error) {
      throw await this.windUp(error);
    } finally {
      this.progress?.stop();
    }
    await this.outputs.end();
    this.summarise();
  }

  private get isWholeInput(): boolean {
    return this.options.model === undefined && (this.options.wholeInput ?? this.engine.plan.settings.warmup === "all");
  }

  private async start(): Promise<void> {
    const { engine, flags, sources, outputs, checkpoint } = this;
    const { model, sink } = this.options;
    this.checkFlags();
    if (flags.metrics !== undefined)
      await serveMetrics(
        flags.metrics,
        () => this.statuses(),
        (message) => this.reports.tell(message),
      );
    if (flags.threads !== undefined && flags.threads > 1) {
      const advance = (bytes: number): void => this.progress?.advance(bytes);
      this.pool = new WorkerPool(flags, { engine, outputs, stop: this.signals.stop, advance });
    }
    const writesLive = flags.follow || (sources.areLive && outputs.areNamed);
    if (checkpoint !== undefined || (writesLive && sink === undefined && !this.isWholeInput)) {
      this.signals.onReload(() => {
        this.isReloadDue = true;
        this.driver.wake();
      });
    }
    if (!(await checkpoint?.resume())) {
      if (model !== undefined) this.driver.apply(model, this.options.keepHistory);
      await sources.open([]);
      // Whenever the run is killed, the next must know which file the log was at its start.
      if (flags.follow) checkpoint?.save("running");
    }
    if (this.options.peek) this.driver.onlyPeek();
    await engine.prepare();
    this.meter = new Meter(engine);
    reloadTablesOnHangUp(engine.plan, this.signals);
    if (!flags.quiet) this.progress = new Progress(engine, sources.size, sink === undefined && flags.out === undefined);
  }

  /** None while the state is being loaded. */
  private statuses(): Status[] {
    const { meter, checkpoint, engine } = this;
    const saved = checkpoint && {
      time: checkpoint.savedAt.time,
      unsaved: engine.journal.tally.rowsIn - checkpoint.savedAt.rows,
    };
    return meter === undefined ? [] : [{ ...meter.status, checkpoint: saved }];
  }

  private checkFlags(): void {
    const { checkpoint, checkpointEvery, carryOver, follow, out, targetOut } = this.flags;
    if (carryOver && checkpoint === undefined) throw new PipelineError("--carry-over needs --checkpoint FILE.");
    if (this.engine.plan.settings.onError === "report" && (targetOut !== undefined || out?.includes("{")))
      throw new PipelineError("--on-error report needs one output, in which a bad row keeps its place. Use --rejects.");
    if (checkpointEvery !== undefined && checkpoint === undefined)
      throw new PipelineError("--checkpoint-every needs --checkpoint FILE.");
    if (this.isWholeInput && (checkpoint !== undefined || follow))
      throw new PipelineError(
        `--${follow ? "follow" : "checkpoint"} is for a stream, not --warmup all. Use fit, and then apply.`,
      );
  }

  private async *readOnce(): Reading {
    const wakeIn = (): number => (this.isReloadDue ? 0 : (this.checkpoint?.dueIn() ?? NEVER));
    for (const source of this.sources.inTurn())
      yield* this.driver.read(this.options.inverter?.over(source) ?? source, wakeIn);
  }

  private async *readInPasses(): Reading {
    this.progress?.startPass(1);
    let count = 0;
    const sources = await this.sources.forPasses();
    yield* this.driver.readInPasses(sources, ({ last }) => this.progress?.startPass(last ? 0 : ++count));
  }

  /** Between two pieces of input: writes what has come out, and does what is due. */
  private async passOn(): Promise<void> {
    this.progress?.makeRoom();
    await this.outputs.drain();
    if (this.isReloadDue) await this.reload();
    else if ((this.checkpoint?.dueIn() ?? NEVER) <= 0) this.checkpoint?.save("running");
  }

  /** All that SIGHUP does. No row is on its way meanwhile, so whatever else a run has read may be read again here. */
  private async reload(): Promise<void> {
    this.isReloadDue = false;
    await this.outputs.reopen();
    this.checkpoint?.save("running");
  }

  private async finish(): Promise<void> {
    if (this.isWholeInput) this.driver.endFit(this.options.keepHistory === true);
    else this.driver.finish();
    await this.outputs.drain();
    this.checkpoint?.save("atEnd");
  }

  /** Files may grow before the next run, so their end is not final. Nor is a last line without its end. */
  private async finishFiles(checkpoint: Checkpoint): Promise<void> {
    const { engine, outputs, reports } = this;
    const { growing } = this.sources;
    const cutShort = growing.filter(({ isMidLine }) => isMidLine);
    if (!outputs.canBeCut) {
      for (const file of growing) {
        if (!cutShort.includes(file)) file.end();
        else
          reports.warn(
            `the last line of ${file.content.path} has no end, so it waits for the next run. If it is whole, end it.`,
          );
      }
      return this.finish();
    }
    if (engine.chain === undefined) engine.endWarmup();
    await outputs.drain();
    const rest = growing.flatMap((file) => file.rest());
    checkpoint.save(
      "atEnd",
      rest.filter((record) => "cells" in record),
    );
    for (const record of rest) {
      try {
        if ("cells" in record) engine.push(new RowBatch([record]));
        else engine.reject(record);
      } catch (error) {
        if (!(error instanceof RowError && cutShort.length > 0 && error.rejection.line === rest.at(-1)?.line))
          throw error;
        engine.journal.tally.rowsIn--;
        engine.journal.tally.rejected--;
        reports.warn(`${explainRejection(error.rejection)}. The line has no end yet, so it waits for the next run.`);
      }
    }
    this.driver.finish();
    await outputs.drain();
  }

  /** Saves or writes what the run has accepted, and returns the error to report. */
  private async windUp(error: unknown): Promise<unknown> {
    const { engine, outputs, checkpoint } = this;
    if (error instanceof WriteError) {
      // Rows from a pipe cannot be read again, so the checkpoint keeps what was not written.
      if (!this.sources.areFiles) checkpoint?.save("running");
      return error;
    }
    if (error instanceof Interrupted && !this.isWholeInput) {
      if (checkpoint === undefined) this.driver.finish();
      else this.driver.suspend();
      await outputs.drain();
      checkpoint?.save("stopped");
      this.summarise();
    }
    const first = error instanceof DataError ? engine.salvage(error) : error;
    if (first instanceof DataError || first instanceof PipelineError || first instanceof Interrupted)
      await outputs.abandon(first instanceof Interrupted && this.sources.areLive && !this.isWholeInput);
    return first;
  }

  private summarise(): void {
    this.reports.summarise(this.engine.summary, this.outputs.escapedFormulas + (this.pool?.escapedFormulas ?? 0));
  }
}
