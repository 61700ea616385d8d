import type { Batch } from "../../core/data/batch.js";
import { type Cell, cellText } from "../../core/data/cell.js";
import type { Layout, Sink } from "../../core/data/layout.js";
import { explainRejection, type Rejection } from "../../core/errors.js";
import { FRESH_UNIT } from "../../core/run/fresh-rows.js";
import type { Schema } from "../../core/run/schema.js";
import { LF } from "../../formats/ascii.js";
import { createWriter, type Writer } from "../../formats/write/writer.js";
import type { OutMessage, Place } from "./client.js";
import { type Source, sourceIn, sourceOf } from "./messages.js";

/** A row that has left the pipeline. */
export interface KafkaOutput {
  /** The key of the message that it came from. */
  key: Buffer | null;
  /** One JSON object, on one line. */
  value: Buffer;
  /** The timestamp of the message that it came from, in epoch milliseconds. */
  timestamp: string;
  /** `source` is `TOPIC/PARTITION/OFFSET` of the message that it came from, and so the same in a repeat. */
  headers: { source: string };
}

export interface Results {
  readonly outputs: KafkaOutput[];
  readonly rejects: OutMessage[];
}

const NO_BYTES = Buffer.alloc(0);

/** Turns what leaves a partition's pipeline into messages. */
export class ResultSink implements Sink {
  private results: Results = { outputs: [], rejects: [] };
  private readonly writer: Writer;
  private readonly place: string;

  constructor(
    { topic, partition }: Place,
    precision: number | undefined,
    private readonly schema: () => Schema | undefined,
  ) {
    this.writer = createWriter("ndjson", { precision });
    this.place = `${topic}/${partition}/`;
  }

  write(layout: Layout, batch: Batch, rows: Readonly<Int32Array>, count: number): void {
    this.writer.write(layout, batch, rows, count);
    const lines = Buffer.from(this.writer.take());
    for (let i = 0, start = 0; i < count; i++) {
      const end = lines.indexOf(LF, start);
      const [row, value] = [rows[i], lines.subarray(start, end)];
      this.results.outputs.push(
        batch.shape.dialect.unit === FRESH_UNIT
          ? this.message(this.sourceOfWindow(layout, batch, row), `window-${batch.line(row)}`, value)
          : this.message(sourceOf(batch, row), batch.line(row), value),
      );
      start = end + 1;
    }
  }

  reject(rejection: Rejection): void {
    const { raw, row, line } = rejection;
    const source =
      raw === undefined ? { key: null, timestamp: "0", value: Buffer.from(cellText(row ?? {})) } : sourceIn(raw);
    const message = this.message(source, raw === undefined ? `window-${line}` : line, source.value ?? NO_BYTES);
    this.results.rejects.push({ ...message, headers: { ...message.headers, reason: explainRejection(rejection) } });
  }

  take(): Results {
    const { results } = this;
    this.results = { outputs: [], rejects: [] };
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
    const start = cellOf(time);
    const timestamp = String(start instanceof Date ? Math.max(0, start.getTime()) : 0);
    return { key: key === null ? null : Buffer.from(cellText(key)), timestamp, value: null };
  }

  private message({ key, timestamp }: Source, offset: number | string, value: Buffer): KafkaOutput {
    // One header, not three: in either client a header costs about as much as a short pipeline spends on the row.
    return { key, value, timestamp, headers: { source: this.place + offset } };
  }
}
