import { enlarged } from "./enlarged.js";

/** Numbers in an array that may be replaced by a larger one. */
interface HasCells {
  readonly cells: Float64Array | Int32Array;
}

/** What it takes to put state back as it was, after a row that was only tried. Its lists never shrink, to spare the allocator. */
export class UndoLog {
  /** While this is set, whatever changes state must first note here how to change it back. */
  isActive = false;
  private readonly steps: ((() => void) | undefined)[] = [];
  private stepCount = 0;
  private readonly owners: HasCells[] = [];
  private ownerCount = 0;
  /** For each owner's run of cells: its values, its length and its start. */
  private numbers = new Float64Array(0);
  private used = 0;

  add(step: () => void): void {
    this.steps[this.stepCount++] = step;
  }

  keep(owner: HasCells, at: number, length: number): void {
    if (length === 0) return;
    const { used } = this;
    this.used += length + 2;
    this.numbers = enlarged(this.numbers, this.used);
    const { numbers } = this;
    const { cells } = owner;
    for (let i = 0; i < length; i++) numbers[used + i] = cells[at + i];
    numbers[used + length] = length;
    numbers[used + length + 1] = at;
    this.owners[this.ownerCount++] = owner;
  }

  /** Cells go back first, and then the steps are taken, the latest first. */
  undo(): void {
    const { numbers, owners, steps } = this;
    this.isActive = false;
    while (this.ownerCount > 0) {
      const { cells } = owners[--this.ownerCount];
      const at = numbers[this.used - 1] | 0;
      const length = numbers[this.used - 2] | 0;
      const from = this.used - length - 2;
      for (let i = 0; i < length; i++) cells[at + i] = numbers[from + i];
      this.used = from;
    }
    while (this.stepCount > 0) {
      steps[--this.stepCount]?.();
      steps[this.stepCount] = undefined;
    }
  }
}
