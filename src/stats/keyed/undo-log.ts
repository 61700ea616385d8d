/** Numbers in an array that may be replaced by a larger one. */
interface HasCells {
  readonly cells: Float64Array | Int32Array;
}

/** What it takes to put state back as it was, after a row that was only tried. */
export class UndoLog {
  /** While this is set, whatever changes state must first note here how to change it back. */
  isActive = false;
  private readonly steps: (() => void)[] = [];
  private readonly owners: HasCells[] = [];
  /** For each run of cells: its values, its length and its start. It is never shortened, to spare the allocator. */
  private readonly numbers: number[] = [Number.NaN];
  private used = 0;

  add(step: () => void): void {
    this.steps.push(step);
  }

  keep(owner: HasCells, at: number, length: number): void {
    const { numbers } = this;
    const { cells } = owner;
    for (let i = 0; i < length; i++) numbers[this.used++] = cells[at + i];
    numbers[this.used++] = length;
    numbers[this.used++] = at;
    this.owners.push(owner);
  }

  /** Cells go back first, and then the steps are taken, the latest first. */
  undo(): void {
    const { numbers, owners, steps } = this;
    this.isActive = false;
    for (let owner = owners.pop(); owner !== undefined; owner = owners.pop()) {
      const { cells } = owner;
      const at = numbers[--this.used];
      for (let i = numbers[--this.used] - 1; i >= 0; i--) cells[at + i] = numbers[--this.used];
    }
    for (let step = steps.pop(); step !== undefined; step = steps.pop()) step();
  }
}
