import type { InputRow, Shape } from "../data/batch.js";
import type { Cell } from "../data/cell.js";
import type { Column } from "../data/column.js";
import { matchColumns } from "../input/match-columns.js";
import type { PlannedStep } from "../spec/plan.js";
import type { Settings } from "../spec/settings.js";

/** Whether labels are known only some time after their rows. */
export function hasLateLabels({ labelDelay, labelTime, labelId }: Settings): boolean {
  return (labelDelay ?? labelTime ?? labelId) !== undefined;
}

const isEmpty = (cell: Cell): boolean => cell === null || cell === undefined || cell === "";

/** Returns a test for a row that is only an earlier one's label: it has the id, the target, and at most a time besides. */
export function labelRowTest({ labelId, target, time, labelTime }: Settings): (row: InputRow) => boolean {
  if (labelId === undefined || target === undefined) return () => false;
  const wanted = [labelId, target, ...[time, labelTime].filter((name) => name !== undefined)];
  const places = new WeakMap<Shape, number[]>();
  return ({ shape, cells }) => {
    const own = places.get(shape) ?? matchColumns(wanted, shape.names);
    places.set(shape, own);
    return (
      !isEmpty(cells[own[0]]) && !isEmpty(cells[own[1]]) && cells.every((cell, at) => own.includes(at) || isEmpty(cell))
    );
  };
}

/** The label, and what steps work out from it row by row. What a step has learnt from labels, or kept of them, is not. */
export class LabelColumns {
  private readonly stores = new Set<Column["store"]>();

  constructor(target: Column) {
    this.stores.add(target.store);
  }

  has({ store }: Column): boolean {
    return this.stores.has(store);
  }

  isReadBy({ read }: { readonly read: ReadonlyMap<string, Column> }): boolean {
    return [...read.values()].some((column) => this.has(column));
  }

  isMadeFromLabel({ lineage }: Column): boolean {
    return lineage?.from.some((source) => this.has(source)) ?? false;
  }

  /** Notes the columns that a step has made, unless it keeps a history. */
  follow(columns: readonly Column[], { label, learns }: PlannedStep): void {
    for (const column of learns === "history" ? [] : columns)
      if (column.lineage?.step === label && this.isMadeFromLabel(column)) this.stores.add(column.store);
  }
}
