import * as is from "../../stats/forms.js";
import type { Saveable } from "../../stats/saveable.js";
import { checkShape } from "../../stats/shape.js";
import type { RowFunction } from "../contract/context.js";
import type { Emitter, FreshRoles } from "../contract/event-time.js";
import { BATCH_ROWS, type Batch, Shape } from "../data/batch.js";
import type { Cell } from "../data/cell.js";
import type { Column, Output, Value } from "../data/column.js";
import { TRAITS } from "../data/column-types.js";
import { WARMUP } from "./frame.js";
import type { Environment } from "./schema.js";

/** What the position of a fresh row counts. Its `raw` is undefined, since no text was read for it. */
export const FRESH_UNIT = "window";

/** Fresh rows as they left their step, for a later one that rejects, drops or holds them. */
class FreshBatch implements Batch {
  constructor(
    readonly shape: Shape,
    private readonly outputs: readonly Output[],
    private readonly first: number,
    readonly length: number,
  ) {}

  cell(column: number, row: number): Cell {
    const output = this.outputs[column];
    const value = output.get(row);
    return typeof value === "number" ? TRAITS[output.type].toCell(value) : (value ?? null);
  }

  line(row: number): number {
    return this.first + row + 1;
  }

  raw(): undefined {
    return undefined;
  }
}

interface SavedFreshRows {
  gone: number;
  warmupEnd: number;
  waiting: Value[][];
}

/** The rows that a step has made and that have yet to go on. They wait here for the warm-up of the later steps, too. */
export class FreshRows implements Emitter, Saveable<SavedFreshRows> {
  roles: FreshRoles = {};
  /** How many have gone on. */
  private gone = 0;
  /** The later steps were fitted on the rows before this one. */
  private warmupEnd = 0;
  /** Rows whose values are worked out, and after them those that have only been emitted. */
  private waiting: Value[][] = [];
  private fills: RowFunction[] = [];
  private nextFill = 0;
  private outputs: readonly Output[] = [];
  private shape = new Shape([], { typed: true, fixed: false, unit: FRESH_UNIT });

  constructor(private readonly environment: Environment) {}

  get size(): number {
    return this.waiting.length + this.fills.length - this.nextFill;
  }

  get floor(): number {
    return this.roles.earliest?.() ?? Number.NEGATIVE_INFINITY;
  }

  bind(columns: readonly Column[]): void {
    this.outputs = columns.map(({ store }) => store as Output);
    this.shape = new Shape(
      columns.map(({ path }) => path),
      this.shape.dialect,
    );
    if (this.waiting.some(({ length }) => length !== columns.length)) throw new Error("a row does not fit its columns");
  }

  emit(fill: RowFunction): void {
    this.environment.journal.tally.added++;
    this.fills.push(fill);
  }

  /** Loads the next batch into the frame, as rows of this role unless they are a warm-up's. Returns false if there are none. */
  reload(role: number): boolean {
    const { waiting, fills, gone } = this;
    const inWarmup = gone < this.warmupEnd;
    const length = Math.min(waiting.length || this.size, BATCH_ROWS, inWarmup ? this.warmupEnd - gone : BATCH_ROWS);
    if (length === 0) return false;
    if (waiting.length > 0) this.show(waiting.splice(0, length), gone, inWarmup ? WARMUP : role);
    else {
      this.environment.frame.load(new FreshBatch(this.shape, this.outputs, gone, length), gone, role);
      for (let row = 0; row < length; row++) fills[this.nextFill++](row);
      if (this.nextFill === fills.length) this.forgetFills();
    }
    this.gone += length;
    return true;
  }

  /** Makes the first rows a warm-up. The function loads them into the frame, a batch for each visit, as often as it is called. */
  startWarmup(most: number): (visit: () => void) => void {
    this.workOut();
    const rows = this.waiting.slice(0, most);
    this.warmupEnd = this.gone + rows.length;
    return (visit) => {
      for (let start = 0; start < rows.length; start += BATCH_ROWS) {
        this.show(rows.slice(start, start + BATCH_ROWS), this.gone + start, WARMUP);
        visit();
      }
    };
  }

  /** Whether rows of the warm-up have yet to go on. */
  get isInWarmup(): boolean {
    return this.gone < this.warmupEnd;
  }

  /** Works out the values of the rows that have been emitted. It uses the step's buffers, so call it between batches. */
  workOut(): void {
    for (const fill of this.fills.slice(this.nextFill)) {
      fill(0);
      this.waiting.push(this.outputs.map((output) => output.get(0)));
    }
    this.forgetFills();
  }

  save(): SavedFreshRows {
    this.workOut();
    return { gone: this.gone, warmupEnd: this.warmupEnd, waiting: [...this.waiting] };
  }

  load(saved: SavedFreshRows): void {
    const waiting = is.list(is.list(is.optional(is.present)));
    checkShape("its fresh rows", saved, { gone: is.count, warmupEnd: is.count, waiting });
    [this.gone, this.warmupEnd, this.waiting] = [saved.gone, saved.warmupEnd, [...saved.waiting]];
    this.forgetFills();
  }

  private show(rows: readonly Value[][], first: number, role: number): void {
    const { outputs } = this;
    this.environment.frame.load(new FreshBatch(this.shape, outputs, first, rows.length), first, role);
    for (const [row, values] of rows.entries()) for (let i = 0; i < outputs.length; i++) outputs[i].set(row, values[i]);
  }

  private forgetFills(): void {
    [this.fills, this.nextFill] = [[], 0];
  }
}
