import type { Step } from "../core/contract/operator.js";
import type { Sink } from "../core/data/layout.js";
import { NOWHERE } from "../core/data/layout.js";
import type { Row } from "../core/data/objects.js";
import { DataError, PipelineError, RowError } from "../core/errors.js";
import type { Chain } from "../core/run/chain.js";
import type { Engine } from "../core/run/engine.js";
import type { Summary } from "../core/run/journal.js";
import { rejectionOf } from "../core/run/journal.js";
import type { RunOverrides } from "../core/saved/save-and-load.js";
import { parseSnapshot, type Snapshot, unseal } from "../core/saved/snapshot.js";
import { type PipelineSpec, type Plan, planPipeline, type StepSpec, withSettings } from "../core/spec/plan.js";
import type { Registered } from "../core/spec/registry.js";
import { Registry } from "../core/spec/registry.js";
import type { PipelineOptions } from "../core/spec/settings.js";
import { loadTables, placeTables, reloadTables } from "../core/tables/plan-tables.js";
import type { TableSource } from "../core/tables/table.js";
import { Run } from "../driver/run.js";
import { describeSteps, type StepDescription, stagesOf } from "./describe.js";
import { Emitter, type PipelineEvents } from "./events.js";
import { invertRows } from "./inverse.js";
import { type Matrix, type MatrixOptions, MatrixSink } from "./matrix.js";
import { ObjectSink } from "./object-sink.js";
import { ObjectBatcher, objectSource, type Rows } from "./object-source.js";
import { type RowCallback, withFunctions } from "./saved-functions.js";

export interface LoadOptions extends RunOverrides {
  /** The operators that the pipeline names: your own or, with `fe-stream/core`, all of them. */
  readonly operators?: readonly Registered[];
  /** The functions of its `mapRows` and `filterRows` steps, in order. */
  readonly functions?: readonly RowCallback[];
  /** The table of each of its `lookup` steps, in order: rows, a file, or undefined for the one that the step names. */
  readonly tables?: readonly (TableSource | undefined)[];
}

/** @internal How the stream adapters reach a pipeline's run. */
export const PARTS = Symbol("parts");

export interface FitOptions {
  /** Keep the lags, the windows and the held rows, so that later rows go on from these as in one stream. */
  readonly keepHistory?: boolean | undefined;
}

function noRows(): DataError {
  return new DataError("there are no rows to fit on.");
}

function notFitted(): PipelineError {
  return new PipelineError("the pipeline is not fitted yet. Call fit(rows), or end its warm-up first.");
}

/** Steps and all that they have learnt. `In` and `Out` are the types of its rows, if you care to name them. */
export class Pipeline<In extends object = object, Out extends object = Row> {
  #run: Run;
  readonly #source = new ObjectBatcher();
  readonly #sink = new ObjectSink();
  readonly #events = new Emitter();

  constructor(steps: Step | readonly (Step | StepSpec)[], options: PipelineOptions = {}) {
    this.#run = this.#newRun(planPipeline({ ...options, steps: [steps].flat() }, this.registry));
    loadTables(this.#plan);
  }

  /** From the contents of a pipeline file. */
  static fromSpec<In extends object = object, Out extends object = Row>(
    spec: PipelineSpec,
    options?: LoadOptions,
  ): Pipeline<In, Out> {
    return new Pipeline<In, Out>([]).loadSpec(spec, options);
  }

  /** From what `toJSON` or `fe-stream fit` saved, parsed or as text. It goes on exactly where that left off. */
  static fromJSON<In extends object = object, Out extends object = Row>(
    saved: unknown,
    options?: LoadOptions,
  ): Pipeline<In, Out> {
    return new Pipeline<In, Out>([]).loadSaved(saved, options);
  }

  /** One pipeline from several that were fitted on the shards of an input. They are left as they were. */
  static merge<In extends object, Out extends object>(shards: readonly Pipeline<In, Out>[]): Pipeline<In, Out> {
    if (shards.length === 0) throw new PipelineError("there are no pipelines to merge.");
    const plan = shards[0].#plan;
    const snapshots = shards.map((shard) => shard.toJSON());
    const merged = new (shards[0].constructor as typeof Pipeline)<In, Out>([]);
    merged.#run = merged.#newRun(plan).resume(plan.extras.merge(snapshots, plan));
    return merged;
  }

  /** @internal The operators that a step may name. Those of `fe-stream` are added by its own Pipeline. */
  get registry(): Registry {
    return new Registry([]);
  }

  /** @internal */
  loadSpec(spec: PipelineSpec, options?: LoadOptions): this {
    this.#run = this.#runOf(spec, options);
    loadTables(this.#plan);
    return this;
  }

  /** @internal */
  loadSaved(saved: unknown, options?: LoadOptions): this {
    const snapshot = typeof saved === "string" ? parseSnapshot(saved) : unseal(saved);
    this.#run = this.#runOf(snapshot.pipeline, options).resume(snapshot);
    loadTables(this.#plan);
    return this;
  }

  /**
   * Takes from what another pipeline saved the state of each step that is the same here, and reads the same; if this one is
   * fitted, only their history. A `warning` says which steps start afresh. Call it before the first row.
   */
  carryOver(saved: unknown, { operators }: Pick<LoadOptions, "operators"> = {}): this {
    if (this.#engine.journal.tally.rowsIn > 0) throw new PipelineError("carryOver must come before the first row.");
    this.#run.carryOver(
      typeof saved === "string" ? parseSnapshot(saved) : unseal(saved),
      this.registry.with(operators),
    );
    return this;
  }

  /** Whether the warm-up is over. */
  get isFitted(): boolean {
    return this.#engine.fitted !== undefined;
  }

  /** @internal */
  get [PARTS](): { run: Run; engine: Engine; sink: ObjectSink } {
    return { run: this.#run, engine: this.#engine, sink: this.#sink };
  }

  /** Loads any solver that the steps need for fitting. The stream adapters wait for this by themselves. */
  async ready(): Promise<this> {
    await this.#engine.prepare();
    return this;
  }

  /** Reads the tables of its `lookup` steps again, or these in their place. One that throws stays as it was. */
  reloadTables(tables?: LoadOptions["tables"]): void {
    placeTables(this.#plan, tables);
    for (const error of reloadTables(this.#plan)) throw error;
  }

  /** Takes the next row of a stream, and returns those that are ready: none during the warm-up. */
  process(row: In): Out[] {
    this.#source.feedOne(this.#engine, row, this.#nextLine);
    return this.#take();
  }

  /** Ends the warm-up early, and returns its rows. */
  endWarmup(): Out[] {
    do this.#engine.endWarmup();
    while (this.#engine.waiting > 0);
    return this.#take();
  }

  /** Ends the stream, and returns the rows that were still held. */
  finish(): Out[] {
    this.#run.finish();
    return this.#take();
  }

  /** Takes a whole stream of rows through, as they are asked for. Leaving the loop early finishes nothing. */
  async *stream(rows: Rows<In>): AsyncGenerator<Out, void, undefined> {
    const source = objectSource(rows, Symbol.asyncIterator in Object(rows), this.#nextLine);
    for await (const _ of this.#run.complete(source)) for (const row of this.#take()) yield row;
  }

  /** Learns from all of these rows, and forgets whatever was learnt before. */
  fit(rows: Iterable<In>, options?: FitOptions): this {
    if (!this.#fit(rows, NOWHERE, options)) throw noRows();
    return this;
  }

  /** The same for rows that need not fit in memory. `rows` is called once for each pass, and must give the same each time. */
  async fitAsync(rows: () => Rows<In> | Promise<Rows<In>>, options?: FitOptions): Promise<this> {
    if (typeof rows !== "function")
      throw new PipelineError("fitAsync reads its rows more than once, so give it a function: fitAsync(() => rows()).");
    const run = this.#fittingRun(NOWHERE);
    await run.engine.prepare();
    let first: number | undefined;
    async function* again(): AsyncGenerator<In> {
      let count = 0;
      for await (const row of await rows()) {
        count++;
        yield row;
      }
      first ??= count;
      if (count !== first)
        throw new DataError(
          `fitAsync got ${first} rows in one pass and ${count} in another. Start afresh at each call.`,
        );
    }
    for await (const _ of run.readInPasses([objectSource({ [Symbol.asyncIterator]: again }, false)]));
    if (!this.#adopt(run, options)) throw noRows();
    return this;
  }

  /** Fits, and returns the rows transformed. Unlike `transform`, it keeps each row's own label out of its encoding. */
  fitTransform(rows: Iterable<In>, options?: FitOptions): Out[] {
    const sink = new ObjectSink();
    this.#fit(rows, sink, options);
    return sink.take() as Out[];
  }

  /** Transforms rows without learning from them. Lags and windows do move on. */
  transform(rows: Iterable<In>): Out[] {
    try {
      this.#transform(rows);
      return this.#take();
    } finally {
      this.#sink.take();
    }
  }

  /** The same, as one block of numbers for ONNX Runtime or TensorFlow.js. A row that a step drops is not in it. */
  toMatrix(rows: Iterable<In>, options: MatrixOptions = {}): Matrix {
    const sink = new MatrixSink(() => this.#chain.schema, options);
    this.#engine.redirect(sink);
    try {
      this.#transform(rows);
    } finally {
      this.#engine.redirect(this.#sink);
    }
    return sink.matrix;
  }

  /** The same for one row; undefined if a step drops it or holds it back. */
  transformOne(row: In): Out | undefined {
    const engine = this.#frozenEngine();
    try {
      this.#source.feedOne(engine, row, this.#nextLine);
      engine.endWarmup();
    } finally {
      engine.frozen = this.#plan.settings.freeze;
    }
    return this.#sink.rows.shift() as Out | undefined;
  }

  /** What `transformOne` would give, without recording the row: for a retry, a quote or a what-if. */
  peek(row: In): Out | undefined {
    if (!this.isFitted) {
      // There is nothing to fit but the types, which this row must not settle.
      this.#frozenEngine().frozen = this.#plan.settings.freeze;
      const copy = new Pipeline<In, Out>([]);
      copy.#run = copy.#newRun(this.#plan).resume(this.toJSON());
      return copy.transformOne(row);
    }
    const engine = this.#engine;
    const { journal } = engine;
    engine.endWarmup();
    const earlier = this.#sink.take();
    engine.peeks = true;
    try {
      const refusal = journal.trial(() => this.#source.feedOne(engine, row, this.#nextLine));
      if (refusal !== undefined && !journal.skipping) throw new RowError(rejectionOf(...refusal));
      if (refusal !== undefined) journal.inPlace?.(rejectionOf(...refusal));
      return (earlier[0] ?? this.#sink.rows[0]) as Out | undefined;
    } finally {
      engine.peeks = false;
      this.#sink.rows = earlier;
    }
  }

  /** Takes output rows back to input, if every step has an inverse. */
  inverseTransform(rows: Iterable<Partial<Out>>): Row[] {
    return invertRows(stagesOf(this.#chain, this.#plan), rows);
  }

  /** The names of the output columns, in order. */
  featureNames(): string[] {
    return this.#chain.schema.columns.map(({ name }) => name);
  }

  /** What each step reads, writes and has learnt. */
  describe(): StepDescription[] {
    return describeSteps(this.#chain, this.#plan);
  }

  /** What has become of the rows so far. */
  summary(): Summary {
    return this.#engine.summary;
  }

  on<Name extends keyof PipelineEvents>(event: Name, handler: (event: PipelineEvents[Name]) => void): this {
    this.#events.on(event, handler);
    return this;
  }

  off<Name extends keyof PipelineEvents>(event: Name, handler: (event: PipelineEvents[Name]) => void): this {
    this.#events.off(event, handler);
    return this;
  }

  /** The pipeline without what it has learnt, as a pipeline file has it. */
  toSpec(): PipelineSpec {
    const { spec } = this.#plan;
    return { ...spec, steps: spec.steps.map((step) => ({ ...step, params: { ...step.params } })) };
  }

  /** The whole state, at any point in a stream, as plain JSON. */
  toJSON(): Snapshot {
    return this.#run.snapshot();
  }

  get #engine(): Engine {
    return this.#run.engine;
  }

  get #plan(): Plan {
    return this.#engine.plan;
  }

  get #chain(): Chain {
    const chain = this.#engine.fitted;
    if (chain === undefined) throw notFitted();
    return chain;
  }

  get #nextLine(): number {
    return this.#engine.journal.tally.rowsIn + 1;
  }

  #runOf(spec: PipelineSpec, { operators, functions, tables, ...overrides }: LoadOptions = {}): Run {
    const known = this.registry.with(operators);
    const { steps, spec: written } = planPipeline(withFunctions(spec, functions), known);
    const plan = planPipeline(withSettings(written, overrides), known.with(steps));
    placeTables(plan, tables);
    return this.#newRun(plan);
  }

  #newRun(plan: Plan, sink: Sink = this.#sink): Run {
    return new Run(plan, sink, this.#events.listener);
  }

  #fittingRun(sink: Sink): Run {
    const run = this.#newRun(this.#plan, sink);
    run.engine.profiler = this.#plan.extras.profiler;
    return run;
  }

  #frozenEngine(): Engine {
    if (!this.isFitted && this.#engine.hasAnythingToFit) throw notFitted();
    this.#engine.frozen = true;
    return this.#engine;
  }

  #take(): Out[] {
    return this.#sink.take() as Out[];
  }

  #transform(rows: Iterable<In>): void {
    const engine = this.#frozenEngine();
    try {
      this.#source.feed(engine, rows, this.#nextLine);
      this.#run.finish();
    } finally {
      engine.frozen = this.#plan.settings.freeze;
    }
  }

  /** Returns whether there were any rows. */
  #fit(rows: Iterable<In>, sink: Sink, options: FitOptions | undefined): boolean {
    // An iterator can be read only once, and fitting takes a pass for each step.
    const all = typeof (rows as Partial<Iterator<In>>).next === "function" ? [...rows] : rows;
    const run = this.#fittingRun(sink);
    for (const pass of run.engine.passes()) this.#source.feed(pass, all, 1);
    return this.#adopt(run, options);
  }

  /** Ends a run that has been through its passes and, if it had any rows, makes its model this pipeline's state. */
  #adopt(run: Run, options: FitOptions | undefined): boolean {
    const keepHistory = options?.keepHistory === true;
    run.endFit(keepHistory);
    if (run.engine.chain === undefined) return false;
    run.engine.becomeModel(keepHistory);
    run.engine.redirect(this.#sink);
    this.#sink.take();
    this.#run = run;
    return true;
  }
}
