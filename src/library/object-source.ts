import { BATCH_ROWS, type Dialect, type InputRow, type Receiver, RowBatch, whereIs } from "../core/data/batch.js";
import { Flattener } from "../core/data/objects.js";
import { BadRow, PipelineError } from "../core/errors.js";
import { cursorOver, type Source } from "../driver/source.js";

const OBJECTS: Dialect = { typed: true, fixed: false, unit: "row" };

/** Gathers objects into batches for a receiver. `line` is an object's place in the input, from 1. */
export class ObjectBatcher {
  private readonly dialect: Dialect;
  private readonly flattener: Flattener;
  private rows: InputRow[] = [];

  /** `source` names the objects in messages, if they are not the pipeline's input. */
  constructor(source?: string) {
    this.dialect = source === undefined ? OBJECTS : { ...OBJECTS, source };
    this.flattener = new Flattener(this.dialect);
  }

  /** How many rows have been added and not yet handed over. */
  get pending(): number {
    return this.rows.length;
  }

  /** Copies the object's fields, so that it may be reused. They go on when the batch is complete, or at `flush`. */
  add(receiver: Receiver, object: unknown, line: number): void {
    let row: InputRow;
    try {
      row = this.flattener.flatten(object, line);
    } catch (error) {
      this.flush(receiver);
      if (!(error instanceof BadRow)) throw error;
      receiver.reject({ where: whereIs(this.dialect, line), line, reason: error.reason, column: error.column });
      return;
    }
    if (this.rows.length > 0 && row.shape !== this.rows[0].shape) this.flush(receiver);
    if (this.rows.push(row) === BATCH_ROWS) this.flush(receiver);
  }

  flush(receiver: Receiver): void {
    const { rows } = this;
    if (rows.length === 0) return;
    this.rows = [];
    receiver.push(new RowBatch(rows));
  }

  feedOne(receiver: Receiver, object: unknown, line: number): void {
    this.add(receiver, object, line);
    this.flush(receiver);
  }

  /** Returns the line after the last. */
  feed(receiver: Receiver, objects: Iterable<unknown>, line: number): number {
    let next = line;
    try {
      for (const object of objects) this.add(receiver, object, next++);
    } catch (error) {
      // The iterable has failed, and these must not turn up in the next call.
      this.rows = [];
      throw error;
    }
    this.flush(receiver);
    return next;
  }
}

export type Rows<Item> = Iterable<Item> | AsyncIterable<Item>;

function* slicesOf(rows: readonly unknown[]): Generator<unknown[]> {
  for (let start = 0; start < rows.length; start += BATCH_ROWS) yield rows.slice(start, start + BATCH_ROWS);
}

function iteratorOf(rows: Rows<unknown>): Iterator<unknown> | AsyncIterator<unknown> {
  if (typeof rows === "object" && rows !== null) {
    if (Symbol.asyncIterator in rows) return rows[Symbol.asyncIterator]();
    if (Symbol.iterator in rows) return rows[Symbol.iterator]();
  }
  throw new PipelineError("expected rows: an array, or another iterable or async iterable of objects.");
}

/** Objects as a source. An array is read a batch at a time, and anything else no further than the row that is wanted. */
export function objectSource(rows: Rows<unknown>, live: boolean, firstLine: number = 1): Source {
  return {
    live,
    open(receiver) {
      const batcher = new ObjectBatcher();
      let line = firstLine;
      if (!Array.isArray(rows))
        return cursorOver(iteratorOf(rows), { push: (row) => batcher.feedOne(receiver, row, line++) });
      return cursorOver(slicesOf(rows), {
        push(slice): void {
          line = batcher.feed(receiver, slice, line);
        },
      });
    },
  };
}
