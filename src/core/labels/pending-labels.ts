import * as is from "../../stats/forms.js";
import { Heap } from "../../stats/heap.js";
import type { Saveable } from "../../stats/saveable.js";
import { checkShape } from "../../stats/shape.js";
import { type InputRow, Shape } from "../data/batch.js";
import type { Cell } from "../data/cell.js";
import type { Value } from "../data/column.js";

/** A row that has gone on, and has yet to teach its label. */
export interface Waiting extends InputRow {
  /** Its place in the input. */
  readonly number: number;
  readonly id: string | undefined;
  /** The earliest that its label can be known. */
  readonly from: number;
  /** When it is known, and what it is; NaN and undefined until there is one. */
  due: number;
  label: Cell;
  /** How many stages it went through while it was fit to be learnt from, and what they wrote. */
  passed: number;
  values: Value[];
  form: string;
}

const isWaiting = is.record<Waiting>(
  {
    shape: (shape) => shape instanceof Shape,
    cells: is.list(is.anything),
    line: is.number,
    number: is.count,
    id: is.optional(is.text),
    from: is.limit,
    due: is.number,
    passed: is.limit,
    form: is.text,
    values: is.list(is.optional(is.present)),
  },
  ({ shape, cells }) => cells.length === shape.names.length,
);

interface SavedPending {
  rows: Waiting[];
}

const byDue = (a: Waiting, b: Waiting): number => a.due - b.due || a.number - b.number;

/** The rows whose labels are not known yet: in order of arrival, by id, and by when they will be. */
export class PendingLabels implements Saveable<SavedPending> {
  /** The next row is only tried, so nothing may change. */
  isTrying = false;
  private readonly rows = new Set<Waiting>();
  private readonly byId = new Map<string, Waiting>();
  /** It may still have rows that were forgotten. */
  private queue = new Heap(byDue);
  /** One iterator serves for all, since a new one would step over every row that has gone. */
  private oldest = this.rows.values();

  constructor(private readonly capacity: number) {}

  /** Returns whether the oldest had to go for it. */
  add(row: Waiting): boolean {
    const isFull = this.rows.size >= this.capacity;
    if (isFull) this.remove(this.oldest.next().value as Waiting);
    this.rows.add(row);
    if (row.id !== undefined) this.byId.set(row.id, row);
    if (!Number.isNaN(row.due)) this.queue.push(row);
    if (this.queue.size > 2 * this.capacity) this.load(this.save());
    return isFull;
  }

  /** The latest row of this id, unless it has its label already. */
  find(id: string): Waiting | undefined {
    const row = this.byId.get(id);
    return row !== undefined && Number.isNaN(row.due) ? row : undefined;
  }

  schedule(row: Waiting, label: Cell, due: number): void {
    this.queue.push(Object.assign(row, { label, due }));
  }

  /** Takes out the rows whose labels are known by this time, in order. */
  takeDue(time: number): Waiting[] {
    const due: Waiting[] = [];
    while (this.queue.size > 0 && this.queue.peek().due <= time) {
      const row = this.queue.pop();
      if (this.rows.has(row)) due.push(row);
    }
    for (const row of due) {
      if (this.isTrying) this.queue.push(row);
      else this.remove(row);
    }
    return due;
  }

  remove(row: Waiting): void {
    this.rows.delete(row);
    if (row.id !== undefined && this.byId.get(row.id) === row) this.byId.delete(row.id);
  }

  prepareUndo(): () => void {
    this.isTrying = true;
    return () => {
      this.isTrying = false;
    };
  }

  save(): SavedPending {
    return { rows: [...this.rows] };
  }

  load(saved: SavedPending): void {
    checkShape("the rows that wait for labels", saved, { rows: is.list(isWaiting) });
    this.rows.clear();
    this.byId.clear();
    this.queue = new Heap(byDue);
    this.oldest = this.rows.values();
    for (const row of saved.rows) this.add(row);
  }
}
