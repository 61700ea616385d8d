import { isUtf8 } from "node:buffer";
import { type Batch, type Dialect, type Receiver, type Shape, whereIs } from "../../core/data/batch.js";
import type { Cell } from "../../core/data/cell.js";
import { BadRow } from "../../core/errors.js";
import type { TimeZone } from "../../core/time/zone.js";
import { InputBuffer } from "../../formats/input/input-buffer.js";
import { RecordScanner } from "../../formats/json/record-scanner.js";
import { skipSpace } from "../../formats/json/syntax.js";
import type { ByteBatch } from "../../formats/spans/byte-batch.js";
import { expected, SpanRows } from "../../formats/spans/span-rows.js";
import type { SpanBatch } from "../../formats/spans/spans.js";
import type { InMessage } from "./client.js";
import { type MessageColumns, withColumns } from "./message-columns.js";
import { rawOf, type Source, sourceIn } from "./sources.js";

/** Undefined for a row that a step made. */
export function sourceOf(batch: Batch, row: number): Source | undefined {
  if ("messages" in batch) return (batch.messages as readonly InMessage[])[row];
  const raw = batch.raw(row);
  return raw === undefined ? undefined : sourceIn(raw);
}

/** Scanned rows, with the message of each. */
class MessageBatch implements ByteBatch {
  readonly shape: Shape;
  readonly length: number;
  readonly bytes: Uint8Array;
  readonly width: number;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly kinds: Uint8Array;
  readonly separator = undefined;

  constructor(
    private readonly spans: SpanBatch,
    readonly messages: readonly InMessage[],
  ) {
    ({ shape: this.shape, length: this.length, bytes: this.bytes, width: this.width } = spans);
    ({ starts: this.starts, ends: this.ends, kinds: this.kinds } = spans);
  }

  cell(column: number, row: number): Cell {
    return this.spans.cell(column, row);
  }

  line(row: number): number {
    return this.spans.line(row);
  }

  raw(row: number): string {
    return rawOf(this.messages[row]);
  }

  numbers(column: number, into: Float64Array): void {
    this.spans.numbers(column, into);
  }

  times(column: number, into: Float64Array, zone: TimeZone): void {
    this.spans.times(column, into, zone);
  }

  texts(column: number, into: (string | undefined)[]): boolean {
    return this.spans.texts(column, into);
  }
}

class MessageRows extends SpanRows {
  override readonly dialect: Dialect;

  constructor(source: string, receiver: Receiver, dialect: Dialect | undefined) {
    super({ typed: true, fixed: false }, { receiver, warn: () => {} });
    this.dialect = dialect ?? { typed: true, fixed: false, unit: "offset", source };
  }
}

export interface MessageOptions {
  readonly maxColumns: number;
  readonly columns?: MessageColumns | undefined;
  /** With a schema: the types that it states, and how many bytes of a value come before its JSON. */
  readonly dialect?: Dialect;
  readonly skip?: number;
  /** Is called in the order of the input. */
  readonly onTombstone?: ((message: InMessage) => void) | undefined;
}

/** Reads messages that each hold one JSON object. A row's line is its offset. */
export class MessageReader {
  tombstones = 0;
  private readonly input = new InputBuffer();
  private readonly rows: MessageRows;
  private readonly scanner: RecordScanner;
  /** The messages of the rows that are scanned and not yet pushed. */
  private readonly scanned: InMessage[] = [];

  constructor(
    source: string,
    private readonly options: MessageOptions,
    private readonly receiver: Receiver,
  ) {
    this.rows = new MessageRows(
      source,
      {
        push: (spans) => receiver.push(new MessageBatch(spans as SpanBatch, this.scanned.splice(0, spans.length))),
        reject: (rejection) => receiver.reject(rejection),
      },
      options.dialect,
    );
    this.scanner = new RecordScanner(this.rows, { maxColumns: options.maxColumns }, true);
  }

  read(messages: readonly InMessage[]): void {
    const { input, rows } = this;
    const texts = messages.map((message) => this.textOf(message));
    input.length = 0;
    for (const text of texts) {
      if (text === null || text instanceof BadRow) continue;
      input.append(text);
      // A control byte stops the scanner, so that a message which is cut short cannot run on into the next.
      input.bytes[input.length++] = 0;
    }
    rows.over(input.bytes);
    const isValid = isUtf8(input.bytes.subarray(0, input.length));
    for (let i = 0, start = 0; i < messages.length; i++) {
      const text = texts[i];
      if (text === null) this.passTombstone(messages[i]);
      else if (text instanceof BadRow) this.reject(messages[i], text);
      else {
        this.readOne(messages[i], start, start + text.length, isValid);
        start += text.length + 1;
      }
    }
    rows.flush();
  }

  /** The JSON of a message's row, or why it has none. It is null for a tombstone. */
  private textOf(message: InMessage): Buffer | BadRow | null {
    const { columns, skip } = this.options;
    const value = skip === undefined ? message.value : (message.value?.subarray(skip) ?? null);
    try {
      return value === null || columns === undefined ? value : withColumns(message, value, columns);
    } catch (error) {
      if (error instanceof BadRow) return error;
      throw error;
    }
  }

  private passTombstone(message: InMessage): void {
    const { onTombstone } = this.options;
    this.tombstones++;
    if (onTombstone === undefined) return;
    this.rows.flush();
    onTombstone(message);
  }

  reject(message: InMessage, { reason }: BadRow): void {
    const line = Number(message.offset);
    this.rows.flush();
    this.receiver.reject({ where: whereIs(this.rows.dialect, line), line, reason, raw: rawOf(message) });
  }

  private readOne(message: InMessage, start: number, end: number, isValid: boolean): void {
    const { input, rows, scanner } = this;
    let shape: Shape;
    try {
      shape = (isValid ? scanner.match(input, start) : undefined) ?? scanner.parse(input, start, end);
      const after = skipSpace(input.bytes, scanner.end, true);
      if (after < end) throw expected("the end of the message after one object", input.bytes, after, end);
    } catch (error) {
      if (!(error instanceof BadRow)) throw error;
      this.reject(message, error);
      return;
    }
    this.scanned.push(message);
    rows.commit(shape, Number(message.offset), start, end);
  }
}
