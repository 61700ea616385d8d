import type { Batch } from "../../core/data/batch.js";
import type { Layout, Sink } from "../../core/data/layout.js";
import { explainRejection, type Rejection } from "../../core/errors.js";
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

  constructor({ topic, partition }: Place, precision: number | undefined) {
    this.writer = createWriter("ndjson", { precision });
    this.place = `${topic}/${partition}/`;
  }

  write(layout: Layout, batch: Batch, rows: Readonly<Int32Array>, count: number): void {
    this.writer.write(layout, batch, rows, count);
    const lines = Buffer.from(this.writer.take());
    for (let i = 0, start = 0; i < count; i++) {
      const end = lines.indexOf(LF, start);
      this.results.outputs.push(
        this.message(sourceOf(batch, rows[i]), batch.line(rows[i]), lines.subarray(start, end)),
      );
      start = end + 1;
    }
  }

  reject(rejection: Rejection): void {
    const source = sourceIn(rejection.raw);
    const message = this.message(source, rejection.line, source.value ?? NO_BYTES);
    this.results.rejects.push({ ...message, headers: { ...message.headers, reason: explainRejection(rejection) } });
  }

  take(): Results {
    const { results } = this;
    this.results = { outputs: [], rejects: [] };
    return results;
  }

  private message({ key, timestamp }: Source, offset: number, value: Buffer): KafkaOutput {
    // One header, not three: in either client a header costs about as much as a short pipeline spends on the row.
    return { key, value, timestamp, headers: { source: this.place + offset } };
  }
}
