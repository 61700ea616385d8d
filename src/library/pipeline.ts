import { registry } from "../../operators/index.js";
import type { Step } from "../core/contract/operator.js";
import { NOWHERE } from "../core/data/layout.js";
import type { Row } from "../core/data/objects.js";
import { DataError, PipelineError } from "../core/errors.js";
import type { Chain } from "../core/run/chain.js";
import { Engine } from "../core/run/engine.js";
import type { Summary } from "../core/run/journal.js";
import { mergeSnapshots } from "../core/saved/merge.js";
import { planOf, type RunOverrides, restore, takeSnapshot } from "../core/saved/save-and-load.js";
import { parseSnapshot, type Snapshot, unseal } from "../core/saved/snapshot.js";
import { type PipelineSpec, type Plan, planPipeline, type StepSpec, withSettings } from "../core/spec/plan.js";
import type { Registered } from "../core/spec/registry.js";
import type { PipelineOptions } from "../core/spec/settings.js";
import { describeSteps, type StepDescription, stagesOf } from "./describe.js";
import { Emitter, type PipelineEvents } from "./events.js";
import { invertRows } from "./inverse.js";
import { ObjectSink } from "./object-sink.js";
import { ObjectSource } from "./object-source.js";

export interface LoadOptions extends RunOverrides {
  /** Operators of your own that the pipeline names. */
  readonly operators?: readonly Registered[];
}

/** @internal How the stream adapters reach a pipeline's engine. */
export const PARTS = Symbol("parts");

function notFitted(): PipelineError {
  return new PipelineError("the pipeline is not fitted yet. Call fit(rows), or end its warm-up first.");
}

/** Steps and all that they have learnt. `In` and `Out` are the types of its rows, if you care to name them. */
export class Pipeline<In extends object = object, Out extends object = Row> {
  #plan: Plan;
  #engine: Engine;
  readonly #source = new ObjectSource();
  readonly #sink = new ObjectSink();
  readonly #events = new Emitter();

  constructor(steps: Step | readonly (Step | StepSpec)[], options: PipelineOptions = {}) {
    this.#plan = planPipeline({ ...options, steps: [steps].flat() }, registry);
    this.#engine = this.#newEngine();
  }

  /** From the contents of a pipeline file. */
  static fromSpec<In extends object = object, Out extends object = Row>(
    spec: PipelineSpec,
    options: LoadOptions = {},
  ): Pipeline<In, Out> {
    const { operators, ...overrides } = options;
    const known = registry.with(operators);
    return Pipeline.#of(planPipeline(withSettings(planPipeline(spec, known).spec, overrides), known));
  }

  /** From what `toJSON` or `fe-stream fit` saved, parsed or as text. It goes on exactly where that left off. */
  static fromJSON<In extends object = object, Out extends object = Row>(
    saved: unknown,
    options: LoadOptions = {},
  ): Pipeline<In, Out> {
    const { operators, ...overrides } = options;
    const snapshot = typeof saved === "string" ? parseSnapshot(saved) : unseal(saved);
    const pipeline = Pipeline.#of<In, Out>(planOf(snapshot, registry.with(operators), overrides));
    restore(pipeline.#engine, snapshot);
    return pipeline;
  }

  /** One pipeline from several that were fitted on the shards of an input. They are left as they were. */
  static merge<In extends object, Out extends object>(shards: readonly Pipeline<In, Out>[]): Pipeline<In, Out> {
    if (shards.length === 0) throw new PipelineError("there are no pipelines to merge.");
    const plan = shards[0].#plan;
    const merged = Pipeline.#of<In, Out>(plan);
    restore(
      merged.#engine,
      mergeSnapshots(
        shards.map((shard) => shard.toJSON()),
        plan,
      ),
    );
    return merged;
  }

  static #of<In extends object, Out extends object>(plan: Plan): Pipeline<In, Out> {
    const pipeline = new Pipeline<In, Out>([]);
    pipeline.#plan = plan;
    pipeline.#engine = pipeline.#newEngine();
    return pipeline;
  }

  /** Whether the warm-up is over. */
  get isFitted(): boolean {
    return this.#engine.chain !== undefined;
  }

  /** @internal */
  get [PARTS](): { engine: Engine; sink: ObjectSink } {
    return { engine: this.#engine, sink: this.#sink };
  }

  /** Loads any solver that the steps need for fitting. The stream adapters wait for this by themselves. */
  async ready(): Promise<this> {
    await this.#engine.prepare();
    return this;
  }

  /** Takes the next row of a stream, and returns those that are ready: none during the warm-up. */
  process(row: In): Out[] {
    this.#source.feedOne(this.#engine, row, this.#nextLine);
    return this.#take();
  }

  /** Ends the warm-up early, and returns its rows. */
  endWarmup(): Out[] {
    this.#engine.endWarmup();
    return this.#take();
  }

  /** Ends the stream, and returns the rows that were still held. */
  finish(): Out[] {
    this.#engine.finish();
    return this.#take();
  }

  /** Learns from all of these rows, and forgets whatever was learnt before. */
  fit(rows: Iterable<In>): this {
    this.#fit(rows, false);
    return this;
  }

  /** Fits, and returns the rows transformed. Unlike `transform`, it keeps each row's own label out of its encoding. */
  fitTransform(rows: Iterable<In>): Out[] {
    return this.#fit(rows, true);
  }

  /** Transforms rows without learning from them. Lags and windows do move on. */
  transform(rows: Iterable<In>): Out[] {
    const engine = this.#frozenEngine();
    try {
      this.#source.feed(engine, rows, this.#nextLine);
      engine.finish();
      return this.#take();
    } finally {
      engine.frozen = this.#plan.settings.freeze;
      this.#sink.take();
    }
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

  /** Takes output rows back to input, if every step has an inverse. */
  inverseTransform(rows: Iterable<Out>): Row[] {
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
    return takeSnapshot(this.#engine);
  }

  get #chain(): Chain {
    const { chain } = this.#engine;
    if (chain === undefined) throw notFitted();
    return chain;
  }

  get #nextLine(): number {
    return this.#engine.journal.tally.rowsIn + 1;
  }

  #newEngine(): Engine {
    return new Engine(this.#plan, this.#sink, this.#events.listener);
  }

  #frozenEngine(): Engine {
    if (!this.isFitted && this.#engine.hasAnythingToFit) throw notFitted();
    this.#engine.frozen = true;
    return this.#engine;
  }

  #take(): Out[] {
    return this.#sink.take() as Out[];
  }

  #fit(rows: Iterable<In>, keep: boolean): Out[] {
    // An iterator can be read only once, and fitting takes a pass for each step.
    const all = typeof (rows as Partial<Iterator<In>>).next === "function" ? [...rows] : rows;
    const sink = new ObjectSink();
    const engine = new Engine(this.#plan, keep ? sink : NOWHERE, this.#events.listener);
    for (const pass of engine.passes()) this.#source.feed(pass, all, 1);
    engine.finish();
    if (engine.chain === undefined) {
      if (keep) return [];
      throw new DataError("there are no rows to fit on.");
    }
    engine.becomeModel();
    engine.redirect(this.#sink);
    this.#sink.take();
    this.#engine = engine;
    return sink.take() as Out[];
  }
}
