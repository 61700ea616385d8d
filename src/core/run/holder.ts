import type { HeldRow, Holder, RowFunction } from "../contract/context.js";
import { batchEnd, RowBatch, rowOf } from "../data/batch.js";
import { Output } from "../data/column.js";
import type { BoundStep } from "./bound-step.js";

/** Where the batch that starts at `start` ends: if it can be helped, not between a row and its copies. */
function wholeFamilies(rows: readonly HeldRow[], start: number): number {
  const end = batchEnd(rows, start);
  let parent = end;
  while (parent > start && rows[parent]?.isCopy) parent--;
  return parent > start ? parent : end;
}

/**
 * Takes rows out of the frame, and later puts them back in. By then every earlier step is done with the frame,
 * so released rows use the same buffers, and later steps cannot tell that they were ever held.
 */
export class RowHolder implements Holder {
  private readonly outputs: readonly Output[];
  private released: HeldRow[] = [];
  private fills: (RowFunction | undefined)[] = [];
  private floors: number[] = [];
  private next = 0;
  /** Gives the time before which no row that is in order is still to come. */
  earliest: (() => number) | undefined;

  constructor(private readonly step: BoundStep) {
    this.outputs = step.schema.columns.flatMap(({ store }) => (store instanceof Output ? [store] : []));
  }

  get floor(): number {
    return this.earliest?.() ?? Number.NEGATIVE_INFINITY;
  }

  hold(row: number): HeldRow {
    const { batch, numbers, roles, copies } = this.step.environment.frame;
    const { shape, cells, line, raw } = rowOf(batch, row);
    const values = this.outputs.map((output) => output.get(row));
    const held = { shape, cells, line, raw, values, number: numbers[row], role: roles[row] };
    return copies[row] === 1 ? { ...held, isCopy: true } : held;
  }

  release(row: HeldRow, fill?: RowFunction): void {
    // It may have come from a saved file.
    if (row.cells.length !== row.shape.names.length) throw new RangeError("a held row does not fit its columns");
    this.released.push(row);
    this.fills.push(fill);
    this.floors.push(this.floor);
  }

  add(like: HeldRow, fill?: RowFunction): void {
    this.step.environment.journal.tally.added++;
    this.release({ ...like, isCopy: true }, fill);
  }

  drop(row: HeldRow): void {
    this.step.environment.journal.drop(() => row, row.number, this.step.step.label);
  }

  /** Loads the next batch of released rows into the frame. Returns false if there are none. */
  reload(): boolean {
    const { released, fills, next: start } = this;
    if (start === released.length) {
      if (start > 0) this.forget();
      return false;
    }
    const { frame, intake } = this.step.environment;
    this.next = wholeFamilies(released, start);
    const rows = released.slice(start, this.next);
    frame.load(new RowBatch(rows), 0, 0);
    frame.cutsCopies = released[this.next]?.isCopy === true;
    frame.hasFloors = true;
    // These rows were decoded once already, so none has a fault.
    intake.decode(frame.batch, new Map());
    for (const [row, { values, number, role, isCopy }] of rows.entries()) {
      frame.numbers[row] = number;
      frame.roles[row] = role;
      frame.floors[row] = this.floors[start + row];
      if (isCopy) frame.copies[row] = 1;
      for (let i = 0; i < values.length; i++) this.outputs[i].set(row, values[i]);
      fills[start + row]?.(row);
    }
    return true;
  }

  forget(): void {
    [this.released, this.fills, this.floors, this.next] = [[], [], [], 0];
  }
}
