import type { Batch } from "../../core/data/batch.js";
import { type Cell, cellText } from "../../core/data/cell.js";
import type { Layout, Sink } from "../../core/data/layout.js";
import { type BadRow, explainRejection, type Rejection } from "../../core/errors.js";
import type { Schema } from "../../core/run/schema.js";
import { LF } from "../../formats/ascii.js";
import { createWriter, type Writer } from "../../formats/write/writer.js";
import type { Headers, InMessage, OutMessage, Place } from "./client.js";
import type { Deletions } from "./deletions.js";
import { sourceOf } from "./messages.js";
import type { Encoded, RowEncoder } from "./schemas/row-encoder.js";
import { MESSAGE_BYTES, sizeOf } from "./sizes.js";
import { headersOf, type Source, sourceIn } from "./sources.js";

/** A row that has left the pipeline. */
export interface KafkaOutput {
  /** The key of the message that it came from. */
  key: Buffer | null;
  /** One JSON object, on one line. */
  value: Buffer;
  /** The timestamp of the message that it came from, in epoch milliseconds. */
  timestamp: string;
  /**
   * The headers of that message, and `source`, which is its `TOPIC/PARTITION/OFFSET` and so the same in a repeat.
   * A window has `window-N` for an offset.
   */
  headers: Headers & { source: string };
}

/** A row, or a tombstone that is passed on. */
type Output = Omit<KafkaOutput, "value"> & { value: Buffer | null };

export interface Results {
  readonly outputs: Output[];
  readonly rejects: OutMessage[];
  /** With a schema registry: what the output topic gets for a row, by the row's JSON. */
  readonly encoded: Map<Buffer, Encoded>;
}

export function isRow(output: Output): output is KafkaOutput {
  return output.value !== null;
}

const NO_BYTES = Buffer.alloc(0);
/** What is kept of each part of a reject that is too large to write. */
const CUT_BYTES = 64 * 1024;
const REASON_LENGTH = 2000;

/** A window of so many rows has no time. With one of 0, retention would take its message at once. */
function timestampOf(start: Cell): string {
  return String(start instanceof Date && start.getTime() > 0 ? start.getTime() : Date.now());
}

/** A message that a broker took can be too large for the client, or with the reason, for the broker. */
function cutToFit(reject: Output, reason: string): OutMessage {
  const { key, value, headers } = reject;
  const whole = { ...reject, headers: { ...headers, reason: reason.slice(0, REASON_LENGTH) } };
  if (sizeOf(whole) <= MESSAGE_BYTES) return whole;
  const passed = sizeOf({ key: null, value: null, headers }) <= CUT_BYTES ? headers : { source: headers.source };
  return {
    ...reject,
    key: key?.subarray(0, CUT_BYTES) ?? null,
    value: value?.subarray(0, CUT_BYTES) ?? null,
    headers: { ...passed, reason: whole.headers.reason, truncated: String(value?.length) },
  };
}

/** Turns what leaves a partition's pipeline into messages. */
export class ResultSink implements Sink {
  private results: Results = { outputs: [], rejects: [], encoded: new Map() };
  private readonly writer: Writer;
  private readonly place: string;

  constructor(
    { topic, partition }: Place,
    precision: number | undefined,
    private readonly schema: () => Schema | undefined,
    private readonly deletions: Deletions,
    private readonly encoder: RowEncoder | undefined,
  ) {
    this.writer = createWriter("ndjson", { precision });
    this.place = `${topic}/${partition}/`;
  }

  screen(layout: Layout, batch: Batch): ((row: number) => BadRow | undefined) | undefined {
    return this.encoder?.screen(layout, batch);
  }

  write(layout: Layout, batch: Batch, rows: Readonly<Int32Array>, count: number): void {
    this.writer.write(layout, batch, rows, count);
    const lines = Buffer.from(this.writer.take());
    for (let i = 0, start = 0; i < count; i++) {
      const end = lines.indexOf(LF, start);
      const [row, value] = [rows[i], lines.subarray(start, end)];
      if (this.encoder !== undefined) this.results.encoded.set(value, this.encoder.take(layout, batch, row));
      const source = sourceOf(batch, row);
      if (source === undefined) this.add(this.sourceOfWindow(layout, batch, row), `window-${batch.line(row)}`, value);
      else this.addRow(source, batch.line(row), value);
      start = end + 1;
    }
  }

  reject(rejection: Rejection): void {
    const { raw, row, line } = rejection;
    const source =
      raw === undefined
        ? { key: null, timestamp: timestampOf(null), value: Buffer.from(cellText(row ?? {})) }
        : sourceIn(raw);
    const message = this.message(source, raw === undefined ? `window-${line}` : line, source.value ?? NO_BYTES);
    this.results.rejects.push(cutToFit(message, explainRejection(rejection)));
  }

  forward(tombstone: InMessage): void {
    this.add(tombstone, tombstone.offset, null);
  }

  get isEmpty(): boolean {
    return this.results.outputs.length === 0 && this.results.rejects.length === 0;
  }

  take(): Results {
    const { results } = this;
    this.results = { outputs: [], rejects: [], encoded: new Map() };
    return results;
  }

  /** A window comes from no one message. Its key is the value of its key's column, or a JSON list of several. */
  private sourceOfWindow(layout: Layout, batch: Batch, row: number): Source {
    const { key: names = [], time } = this.schema() ?? {};
    const cellOf = (name: string | undefined): Cell => {
      const column = layout.outputColumns.find((known) => known.name === name);
      return (column && layout.typedCell(column, batch, row)) ?? null;
    };
    const parts = names.map(cellOf);
    const key = parts.length > 1 ? parts : (parts[0] ?? null);
    const timestamp = timestampOf(cellOf(time));
    return { key: key === null ? null : Buffer.from(cellText(key)), timestamp, value: null };
  }

  private addRow(source: Source, offset: number, value: Buffer): void {
    this.add(source, offset, value);
    const tombstone = this.deletions.after(source.key, offset);
    if (tombstone !== undefined) this.forward(tombstone);
  }

  private add(source: Source, offset: number | string, value: Buffer | null): void {
    this.results.outputs.push(this.message(source, offset, value));
  }

  private message(source: Source, offset: number | string, value: Buffer | null): Output {
    // One header, not three: in either client a header costs about as much as a short pipeline spends on the row.
    return { key: source.key, value, timestamp: source.timestamp, headers: headersOf(source, this.place + offset) };
  }
}
