import type { Transform, TransformCallback, TransformOptions } from "node:stream";
import type { Sink } from "../core/data/layout.js";
import { PipelineError, quote } from "../core/errors.js";
import { suggest } from "../core/names.js";
import type { Listener } from "../core/run/journal.js";
import { planPipeline } from "../core/spec/plan.js";
import { Registry } from "../core/spec/registry.js";
import { type PipelineOptions, settingsSchema } from "../core/spec/settings.js";
import { Run } from "../driver/run.js";
import { byteCursor } from "../formats/byte-cursor.js";
import { Reader } from "../formats/read.js";
import { READ_OPTIONS } from "../formats/read-options.js";
import type { InputFormat, ReadOptions } from "../formats/reader.js";
import { type Style, StyledSink, styleAfter } from "../formats/write/style.js";
import { createWriter, type OutputFormat } from "../formats/write/writer.js";
import { ObjectSink } from "../library/object-sink.js";
import { PARTS, Pipeline } from "../library/pipeline.js";
import { type Features, pipelineMaker } from "./features.js";
import { FeedTransform } from "./node-stream.js";
import { PatientTransform } from "./patient-transform.js";
import { RowFeed } from "./row-feed.js";

export type ReadRowsOptions = ReadOptions & Pick<PipelineOptions, "onError" | "nullValues" | "types" | "warmupTimeout">;
export type WriteRowsOptions = Pick<Style, "delimiter" | "escapeFormulas" | "header" | "safeNames">;

/** The command's flags for its input and output and, with steps, for its pipeline. */
export interface TransformBytesOptions
  extends Omit<ReadOptions, "format" | "maxColumns">,
    Pick<Style, "precision" | "escapeFormulas" | "safeNames">,
    PipelineOptions {
  /** The input's format. Default: detected, also if gzipped. */
  readonly from?: InputFormat | undefined;
  /** The output's format. Default: the input's, or NDJSON for a log. */
  readonly to?: OutputFormat | undefined;
}

const BYTE_OPTIONS = [
  "from",
  "to",
  "precision",
  "escapeFormulas",
  "safeNames",
  ...READ_OPTIONS,
  ...Object.keys(settingsSchema.shape),
];

/** A run without steps still finds the columns and their types, which is all that a conversion needs. */
function converter(settings: PipelineOptions, sink: Sink, listener?: Listener): Run {
  return new Run(planPipeline({ ...settings, steps: [] }, new Registry([])), sink, listener);
}

/** A Transform whose bytes are the source of a run. */
class ByteTransform extends PatientTransform {
  readonly reader: Reader;
  /** What was written last; no bytes mean the end. It is called back once its bytes may be reused. */
  private written: { readonly bytes?: Uint8Array; readonly done: TransformCallback } | undefined;
  private wake = (): void => {};

  constructor(
    options: TransformOptions,
    private readonly run: Run,
    reading: ReadOptions,
  ) {
    super(options);
    const { engine } = run;
    const { maxColumns } = engine.plan.settings;
    this.reader = new Reader({ ...reading, maxColumns }, { receiver: engine, warn: engine.journal.warn });
  }

  /** `deliver` pushes what the run's sink has collected, and `end` completes that. */
  async start(deliver: () => void, end?: (isWhole: boolean) => void): Promise<void> {
    const source = { live: true, open: () => byteCursor(this.chunks(), this.reader, { live: true }) };
    try {
      for await (const _ of this.run.complete(source)) {
        if (this.destroyed) return;
        deliver();
        await new Promise((resolve) => this.whenReady(resolve));
      }
      end?.(true);
      deliver();
      this.written?.done();
    } catch (error) {
      if (this.destroyed) return;
      // As in the command, output that has begun is completed.
      if (this.run.engine.journal.tally.rowsOut > 0) end?.(false);
      deliver();
      this.failOnceRead(error);
    }
  }

  override _write(bytes: Uint8Array, _: BufferEncoding, done: TransformCallback): void {
    this.written = { bytes, done };
    this.wake();
  }

  override _flush(done: TransformCallback): void {
    this.written = { done };
    this.wake();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    if (this.written?.bytes !== undefined) this.written.done(error);
    this.written = undefined;
    done(error);
  }

  /** Once the stream is destroyed this waits for ever, so that the run is left as it stands, and then collected. */
  private async *chunks(): AsyncGenerator<Uint8Array> {
    for (;;) {
      while (this.written === undefined) await new Promise<void>((resolve) => Object.assign(this, { wake: resolve }));
      const { bytes, done } = this.written;
      if (bytes === undefined) return;
      yield bytes;
      this.written = undefined;
      if (!this.destroyed) done();
    }
  }
}

/**
 * Bytes to bytes through steps or a Pipeline, with the command's speed and output. With steps it emits `warning`,
 * `rejected` and `drift`; a Pipeline has those events itself.
 */
export function transformBytes<In extends object, Out extends object>(
  features: Features<In, Out>,
  options: TransformBytesOptions = {},
): Transform {
  const unknown = Object.keys(options).find((name) => !BYTE_OPTIONS.includes(name));
  if (unknown !== undefined)
    throw new PipelineError(
      `transformBytes: no option ${quote(unknown)}. ${suggest(unknown, BYTE_OPTIONS, "options")}`,
    );
  const settings = Object.entries(options).filter(([name]) => Object.hasOwn(settingsSchema.shape, name));
  const pipeline = pipelineMaker(features, settings.length > 0 ? Object.fromEntries(settings) : undefined)();
  const { run, sink: objects } = pipeline[PARTS];
  // Refuses what cannot be written now, not at the first row.
  createWriter(options.to ?? "ndjson", { precision: options.precision });
  const stream = new ByteTransform({}, run, { ...options, format: options.from });
  const sink = new StyledSink(() => styleAfter(stream.reader.found, options));
  if (!(features instanceof Pipeline))
    for (const name of ["warning", "rejected", "drift"] as const)
      pipeline.on(name, (event) => stream.emit(name, event));
  run.engine.redirect(sink);
  stream.once("close", () => run.engine.redirect(objects));
  stream.start(
    () => void (sink.size > 0 && stream.push(Buffer.from(sink.writer.take()))),
    (isWhole) => void ((isWhole || !sink.writer.hasFooter) && sink.writer.end()),
  );
  return stream;
}

/**
 * Bytes to objects, in any format that the command reads. Types come from the first 1,000 rows, or at a pause from
 * fewer, if those show them all. It emits `warning`, and `rejected` for each row that `onError: "skip"` passes over.
 */
export function readRows(options: ReadRowsOptions | ReadOptions["format"] = {}): Transform {
  const { onError, nullValues, types, warmupTimeout, ...reading } =
    typeof options === "string" ? ({ format: options } as ReadRowsOptions) : options;
  const sink = new ObjectSink();
  const run = converter({ onError, nullValues, types, warmupTimeout, maxColumns: reading.maxColumns }, sink, {
    warning: (message) => void stream.emit("warning", { message }),
    rejected: (rejection) => void stream.emit("rejected", rejection),
  });
  const stream = new ByteTransform({ readableObjectMode: true }, run, reading);
  stream.start(() => {
    for (const row of sink.take()) stream.push(row);
  });
  return stream;
}

/** Objects to bytes. A CSV header, or the schema of Parquet or Arrow, has the fields of the first 1,000 rows, or of those that have come when the input pauses. */
export function writeRows(
  format: OutputFormat = "ndjson",
  { delimiter, escapeFormulas, header, safeNames }: WriteRowsOptions = {},
): Transform {
  const sink = new StyledSink(() => ({ format, delimiter, escapeFormulas, header, safeNames }));
  const { writer } = sink;
  const run = converter(sink.form()?.fixesColumns ? {} : { warmup: 1 }, sink);
  return new FeedTransform({}, (stream, { end, fail }) => {
    const deliver = (): void => void (writer.size > 0 && stream.push(Buffer.from(writer.take())));
    const complete = (): void => {
      writer.end();
      deliver();
      end();
    };
    return new RowFeed(run, { deliver, fail, end: complete });
  });
}
