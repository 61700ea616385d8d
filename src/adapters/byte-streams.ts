import { PassThrough, type Transform } from "node:stream";
import type { Sink } from "../core/data/layout.js";
import { Engine } from "../core/run/engine.js";
import type { Listener } from "../core/run/journal.js";
import { planPipeline } from "../core/spec/plan.js";
import { Registry } from "../core/spec/registry.js";
import type { PipelineOptions } from "../core/spec/settings.js";
import { Reader } from "../formats/read.js";
import type { ReadOptions } from "../formats/reader.js";
import { createWriter, type OutputFormat, type WriteOptions } from "../formats/write/writer.js";
import { ObjectSink } from "../library/object-sink.js";
import { feedTransform, PatientTransform } from "./node-stream.js";
import { pump } from "./pump.js";
import { RowFeed } from "./row-feed.js";
import { WarmupClock } from "./warmup-clock.js";

export type ReadRowsOptions = ReadOptions & Pick<PipelineOptions, "onError" | "nullValues">;
export type WriteRowsOptions = Pick<WriteOptions, "delimiter" | "escapeFormulas" | "header">;

/** An engine without steps still finds the columns and their types, which is all that a conversion needs. */
function converter(settings: PipelineOptions, sink: Sink, listener: Listener = {}): Engine {
  return new Engine(planPipeline({ ...settings, steps: [] }, new Registry([])), sink, listener);
}

/**
 * Bytes to objects, in any format that the command reads. Types come from the first 1,000 rows, or from those that
 * have come when the input pauses. It emits `warning`, and `rejected` for each row that `onError: "skip"` passes over.
 */
export function readRows(options: ReadRowsOptions | ReadOptions["format"] = {}): Transform {
  const { onError, nullValues, ...reading } =
    typeof options === "string" ? ({ format: options } as ReadRowsOptions) : options;
  const sink = new ObjectSink();
  const bytes = new PassThrough();
  const warning = (message: string): void => void stream.emit("warning", { message });
  const rejected: Listener["rejected"] = (rejection) => void stream.emit("rejected", rejection);
  const engine = converter({ onError, nullValues, maxColumns: reading.maxColumns }, sink, { warning, rejected });
  const reader = new Reader(reading, { receiver: engine, warn: warning });
  let wanted: () => void = () => {};
  const drain = (): Promise<void> | undefined => {
    let room = true;
    for (const row of sink.take()) room = stream.push(row);
    if (room) return undefined;
    return new Promise((resolve) => {
      wanted = resolve;
    });
  };
  const stream = new PatientTransform({
    readableObjectMode: true,
    write: (chunk, _, done) => void bytes.write(chunk, () => done()),
    read: () => wanted(),
    flush(done) {
      bytes.end();
      finished.then((well) => well && done());
    },
    destroy(error, done) {
      bytes.destroy();
      wanted();
      done(error);
    },
  });
  const finished = pump(bytes, reader, { live: { engine, clock: new WarmupClock(engine) }, drain })
    .then(() => {
      engine.finish();
      drain();
      return true;
    })
    .catch((error: unknown) => {
      if (stream.destroyed) return false;
      const first = engine.salvage(error);
      drain();
      stream.failOnceRead(first);
      return false;
    });
  return stream;
}

/** Objects to bytes. A CSV header has the fields of the first 1,000 rows, or of those that have come when the input pauses. */
export function writeRows(
  format: OutputFormat = "ndjson",
  { delimiter, escapeFormulas, header }: WriteRowsOptions = {},
): Transform {
  const writer = createWriter(format, { delimiter, escapeFormulas, header });
  const engine = converter(format === "csv" || format === "tsv" ? {} : { warmup: 1 }, writer);
  const deliver = (): void => void (writer.size > 0 && output.push(Buffer.from(writer.take())));
  const output = feedTransform(
    {},
    (stream) => new RowFeed(engine, { deliver, fail: (error) => stream.failOnceRead(error) }),
    () => {
      writer.end();
      deliver();
    },
  );
  return output;
}
