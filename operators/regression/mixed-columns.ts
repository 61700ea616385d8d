import {
  type Column,
  columnNames,
  type NumberColumn,
  type StepContext,
  type TextColumn,
} from "../../src/core/contract/index.js";

export const categoricalOption = {
  categorical: columnNames.optional().describe("Columns to use as categories, whatever their type."),
};

/** A step's numeric columns and its categorical ones, and the row in hand as one reused list of their cells. */
export class MixedColumns {
  readonly columns: readonly (NumberColumn | TextColumn)[];
  readonly cells: (number | string)[];

  constructor(step: StepContext, chosen: readonly Column[], categorical: readonly Column[]) {
    this.columns = [...new Set([...chosen, ...categorical])].map(
      (column) => (categorical.includes(column) ? step.categories([column]) : step.numbers([column]))[0],
    );
    this.cells = this.columns.map(() => 0);
  }

  get names(): string[] {
    return this.columns.map(({ name }) => name);
  }

  /** Returns whether the row has no gap. */
  read(row: number): boolean {
    const { columns, cells } = this;
    for (let i = 0; i < cells.length; i++) {
      const cell = columns[i].values[row];
      if (cell === undefined || Number.isNaN(cell)) return false;
      cells[i] = cell;
    }
    return true;
  }
}
