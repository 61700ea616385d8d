import { emptyTally, type Tally } from "../../core/run/journal.js";

/** What the blocks that were written add up to. */
export type Totals = Tally & { bytes: number; lines: number; escapedFormulas: number };

const FIELDS = Object.keys({ ...emptyTally(), bytes: 0, lines: 0, escapedFormulas: 0 }) as (keyof Totals)[];

const CLAIMED = 0;
const TURN = 1;
/** In place of a block's number: no more are to be written. */
const CLOSED = -1;
const PATIENCE_MS = 50;

/** Deals a file's blocks to threads in order, and lets each write only when all before it are written. */
export class BlockQueue {
  private readonly counters: Int32Array;
  /** Only the thread whose turn it is touches these. */
  private readonly sums: Float64Array;

  constructor(readonly memory: SharedArrayBuffer = new SharedArrayBuffer(8 + 8 * FIELDS.length)) {
    this.counters = new Int32Array(memory, 0, 2);
    this.sums = new Float64Array(memory, 8);
  }

  get totals(): Totals {
    return Object.fromEntries(FIELDS.map((field, i) => [field, this.sums[i]])) as Totals;
  }

  get isClosed(): boolean {
    return Atomics.load(this.counters, TURN) === CLOSED;
  }

  claim(): number {
    return Atomics.add(this.counters, CLAIMED, 1);
  }

  /** Whether `waitFor` would return at once. */
  isDue(block: number): boolean {
    return Atomics.load(this.counters, TURN) === block || this.isClosed;
  }

  /** Returns false if the block's turn will never come. `check` is called during a long wait, and may throw. */
  async waitFor(block: number, check: () => void): Promise<boolean> {
    for (;;) {
      const turn = Atomics.load(this.counters, TURN);
      if (turn === block || turn === CLOSED) return turn === block;
      if (Atomics.wait(this.counters, TURN, turn, PATIENCE_MS) !== "timed-out") continue;
      await new Promise(setImmediate);
      check();
    }
  }

  /** Ends a turn in which a block was written. */
  pass(block: number, totals: Totals): void {
    for (const [i, field] of FIELDS.entries()) this.sums[i] += totals[field];
    this.set(block + 1);
  }

  /** Ends a turn, and all later ones. */
  close(): void {
    this.set(CLOSED);
  }

  private set(turn: number): void {
    Atomics.store(this.counters, TURN, turn);
    Atomics.notify(this.counters, TURN);
  }
}
