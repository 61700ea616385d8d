import { registry } from "../../operators/index.js";
import { Engine } from "../../src/core/run/engine.js";
import { planOf, restore, takeSnapshot } from "../../src/core/saved/save-and-load.js";
import { unseal } from "../../src/core/saved/snapshot.js";
import { planPipeline, prepare } from "../../src/core/spec/plan.js";
import { Reader } from "../../src/formats/read.js";
import { createWriter } from "../../src/formats/write/writer.js";
import { Pipeline } from "../../src/index.js";

/** Text to text through an engine, as the command does it, but in this process. */
export class TextRun {
  warnings = [];
  rejected = [];
  dropped = [];
  #output = [];

  constructor(plan, { to = "csv", read = {}, ...write } = {}) {
    this.read = read;
    this.writer = createWriter(to, write);
    this.engine = new Engine(plan, this.writer, {
      warning: (message) => this.warnings.push(message),
      rejected: (rejection) => this.rejected.push(rejection),
      dropped: (row) => this.dropped.push(row.line),
    });
  }

  static of(spec, options) {
    return new TextRun(planPipeline(spec, registry), options);
  }

  /** A run of a saved model, frozen. */
  static applying(model, options, settings) {
    const snapshot = unseal(asJson(model));
    const run = new TextRun(planOf(snapshot, registry, { ...settings, freeze: true }), options);
    restore(run.engine, snapshot);
    return run;
  }

  /** Runs the whole of `input`, in chunks of `size` bytes, and returns the output. */
  over(input, size) {
    return this.bytesOver(input, size).toString();
  }

  bytesOver(input, size = 1 << 16) {
    const bytes = Buffer.from(input);
    const passes =
      this.engine.plan.settings.warmup === "all" && !this.engine.chain ? this.engine.passes() : [this.engine];
    for (const receiver of passes) {
      const reader = new Reader(this.read, { receiver, warn: this.engine.journal.warn });
      for (let at = 0; at < bytes.length; at += size) reader.push(bytes.subarray(at, at + size));
      reader.end();
    }
    this.engine.finish();
    this.writer.end();
    this.#output.push(Buffer.from(this.writer.take()));
    return Buffer.concat(this.#output);
  }

  model() {
    this.engine.becomeModel();
    return takeSnapshot(this.engine);
  }
}

/** Loads what the pipeline's steps need for fitting. */
export const prepared = (spec) => prepare(planPipeline(spec, registry));

export const parseLines = (text) =>
  text
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));

/** CSV lines as typed objects. */
export const rowsOf = (...lines) =>
  parseLines(TextRun.of({ steps: [] }, { to: "ndjson", read: { format: "csv" } }).over(`${lines.flat().join("\n")}\n`));

/** Rows from one array of values a column: `table({ x: [1, 2] })`. */
export function table(columns) {
  const entries = Object.entries(columns);
  return entries[0][1].map((_, i) => Object.fromEntries(entries.map(([name, values]) => [name, values[i]])));
}

export const column = (rows, name) => rows.map((row) => row[name]);

/** Streams rows through a pipeline, one at a time, to the end. */
export const drive = (pipeline, rows) => [...rows.flatMap((row) => pipeline.process(row)), ...pipeline.finish()];

/** Streams rows through new steps. Returns the output rows, the pipeline and its events. */
export function stream(steps, rows, options) {
  const pipeline = new Pipeline(steps, options);
  const events = { rejected: [], dropped: [], drift: [], warnings: [] };
  for (const name of ["rejected", "dropped", "drift"]) pipeline.on(name, (event) => events[name].push(event));
  pipeline.on("warning", ({ message }) => events.warnings.push(message));
  return { rows: drive(pipeline, rows), pipeline, ...events };
}

/** What a step makes of one column, `x`. */
export const through = (step, x, options) => column(stream([step], table({ x }), options).rows, "x");

export const asJson = (value) => JSON.parse(JSON.stringify(value));
