import { BATCH_ROWS, type Batch, RowBatch, Shape } from "../data/batch.js";

/** The steps are fitted on this row before they transform it. */
export const WARMUP = 0;
/** The steps transform this row and then learn from it. */
export const ONLINE = 1;
/** No step learns from this row. */
export const ASIDE = 2;

const NO_ROWS = new RowBatch([
  { shape: new Shape([], { typed: true, fixed: false, unit: "row" }), cells: [], line: 0 },
]);

/**
 * The batch in hand. A row keeps its index in every column's buffer from the first step to the last:
 * to drop it is only to take it out of `rows`.
 */
export class Frame {
  batch: Batch = NO_ROWS;
  /** The first `count` of these are the rows still in the stream. */
  readonly rows = new Int32Array(BATCH_ROWS);
  count = 0;
  readonly roles = new Uint8Array(BATCH_ROWS);
  /** Each row's place in the input. */
  readonly numbers = new Float64Array(BATCH_ROWS);
  readonly late = new Uint8Array(BATCH_ROWS);
  /** 1 for a row that has been counted as having no key. */
  readonly unkeyed = new Uint8Array(BATCH_ROWS);
  /** 1 for a row that a resampler made. It follows its parent, and has its number. */
  readonly copies = new Uint8Array(BATCH_ROWS);
  /** The last row has more copies than a batch holds. */
  cutsCopies = false;
  /** Rows that a step has taken out on purpose. */
  readonly dropped = new Uint8Array(BATCH_ROWS);
  /** Where `hasFloors`: how far the clock had come when each row was let out by the step that held it. */
  readonly floors = new Float64Array(BATCH_ROWS);
  hasFloors = false;
  /** Counts the batches. */
  serial = 0;

  load(batch: Batch, firstNumber: number, role: number): void {
    this.batch = batch;
    this.count = batch.length;
    this.cutsCopies = false;
    this.hasFloors = false;
    this.serial++;
    for (let row = 0; row < batch.length; row++) {
      this.rows[row] = row;
      this.roles[row] = role;
      this.numbers[row] = firstNumber + row;
      this.late[row] = 0;
      this.unkeyed[row] = 0;
      this.copies[row] = 0;
      this.dropped[row] = 0;
    }
  }

  /** Returns what takes back the marks that steps put on a row. */
  remember(row: number): () => void {
    const marks = [this.roles, this.late, this.unkeyed, this.dropped];
    const before = marks.map((mark) => mark[row]);
    return () => {
      for (let i = 0; i < marks.length; i++) marks[i][row] = before[i];
    };
  }

  /** Returns what puts back all that is known of the rows, once their batch is loaded again. */
  keep(): () => void {
    const { count, cutsCopies, hasFloors, batch } = this;
    const lists = [
      this.rows,
      this.roles,
      this.numbers,
      this.late,
      this.unkeyed,
      this.copies,
      this.dropped,
      this.floors,
    ];
    const kept = lists.map((list) => list.slice(0, batch.length));
    return () => {
      Object.assign(this, { count, cutsCopies, hasFloors });
      for (const [i, list] of lists.entries()) list.set(kept[i]);
    };
  }

  hasRole(role: number): boolean {
    const { rows, roles, count } = this;
    for (let i = 0; i < count; i++) if (roles[rows[i]] === role) return true;
    return false;
  }

  isCopyOf(row: number, other: number): boolean {
    return this.copies[row] === 1 && this.numbers[row] === this.numbers[other];
  }
}
