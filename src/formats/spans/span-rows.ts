import { type Dialect, Shape, whereIs } from "../../core/data/batch.js";
import { BadRow, quote } from "../../core/errors.js";
import { escapedText } from "../input/escaped-text.js";
import { opaqueCell } from "../json/cells.js";
import type { ReadContext } from "../reader.js";
import { SpanBatch } from "./spans.js";

/** Gathers rows of JSON spans whose shape is known only at their end, and cuts a batch wherever the shape changes. */
export class SpanRows {
  /** The spans of the row in hand. */
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  readonly kinds: number[] = [];
  count = 0;
  readonly dialect: Dialect;
  private readonly batch: SpanBatch;
  private readonly vetted = new WeakSet<Shape>();

  constructor(
    traits: Omit<Dialect, "unit" | "source">,
    private readonly context: ReadContext,
  ) {
    this.dialect = { ...traits, unit: "line", source: context.source };
    this.batch = new SpanBatch(new Shape([], this.dialect), undefined, opaqueCell);
  }

  /** Names the bytes that the spans point into. */
  over(bytes: Buffer): void {
    this.batch.bytes = bytes;
  }

  add(kind: number, start: number, end: number): void {
    const cell = this.count++;
    this.kinds[cell] = kind;
    this.starts[cell] = start;
    this.ends[cell] = end;
  }

  /** Throws a BadRow if two columns have one name, since no step could tell them apart. */
  vet(shape: Shape): Shape {
    if (this.vetted.has(shape)) return shape;
    const names = new Set<string>();
    for (const name of shape.names) {
      if (names.has(name)) throw repeatedField(name);
      names.add(name);
    }
    this.vetted.add(shape);
    return shape;
  }

  /** Accepts the row in hand, whose text is `bytes[start, end)`. */
  commit(shape: Shape, line: number, start: number, end: number): void {
    const { batch, count } = this;
    if (shape !== batch.shape) {
      this.flush();
      batch.reshape(shape);
    }
    const { starts, ends, kinds } = batch;
    for (let cell = 0, at = batch.length * count; cell < count; cell++, at++) {
      starts[at] = this.starts[cell];
      ends[at] = this.ends[cell];
      kinds[at] = this.kinds[cell];
    }
    batch.addRow(line, start, end);
    if (batch.length === batch.capacity) this.flush();
  }

  /** Turns away the row in `bytes[start, end)` for a BadRow, after the rows before it. Any other error is thrown on. */
  reject(error: unknown, line: number, start: number, end: number): void {
    if (!(error instanceof BadRow)) throw error;
    this.rejectText(error.reason, line, escapedText(this.batch.bytes, start, end));
  }

  rejectText(reason: string, line: number, raw: string): void {
    this.flush();
    this.context.receiver.reject({ where: whereIs(this.dialect, line), line, reason, raw });
  }

  flush(): void {
    this.batch.flush(this.context.receiver);
  }
}

export function repeatedField(name: string): BadRow {
  return new BadRow(`the field ${quote(name)} appears twice`);
}

export function tooManyFields(most: number): BadRow {
  return new BadRow(`the row has more than ${most} fields, the limit that --max-columns sets`);
}

/** The reason for a row that holds something else at `at`, or has ended by then. It shows the text from `shown`. */
export function expected(what: string, bytes: Buffer, at: number, end: number, shown: number = at): BadRow {
  if (at >= end) return new CutShort(`the row is cut short: expected ${what}`);
  return new BadRow(`expected ${what}, found ${quote(escapedText(bytes, shown, Math.min(end, shown + 256)))}`);
}

/** A row that is sound as far as it goes. */
export class CutShort extends BadRow {}
