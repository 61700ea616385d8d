import { type Needs, needsAny, type Part } from "./window-summary.js";

export type Cells = Float64Array | number[];

/**
 * The statistics that take a few numbers whatever the number of values, laid out in a run of cells that the caller owns.
 * The first cell is the count, and a run of zeros is empty. Each offset is 0 for a part that is not kept.
 */
export class Totals {
  /** The sum, and what it lost to rounding. */
  readonly sum: number;
  /** The running mean, what it lost to rounding, and the sum of the squared deviations from it. */
  readonly moments: number;
  /** The sums of the third and fourth powers of the deviations. */
  readonly shape: number;
  /** The same three cells as `moments` for the second values, and the sum of the products of the deviations. */
  readonly pairs: number;
  readonly min: number;
  readonly max: number;
  readonly width: number;

  constructor(needs: Needs) {
    let width = 1;
    const cellsFor = (cells: number, ...parts: Part[]): number => {
      if (!needsAny(needs, ...parts)) return 0;
      width += cells;
      return width - cells;
    };
    this.sum = cellsFor(2, "sum", "mean");
    this.moments = cellsFor(3, "variance", "shape", "pairs");
    this.shape = cellsFor(2, "shape");
    this.pairs = cellsFor(4, "pairs");
    this.min = cellsFor(1, "min", "mean");
    this.max = cellsFor(1, "max", "mean");
    this.width = width;
  }

  /** `x` is not NaN. */
  add(cells: Cells, at: number, x: number, y: number): void {
    const { sum, moments, shape, pairs, min, max } = this;
    const before = cells[at]++;
    if (sum) addToSum(cells, at + sum, x);
    if (min && (before === 0 || x < cells[at + min])) cells[at + min] = x;
    if (max && (before === 0 || x > cells[at + max])) cells[at + max] = x;
    if (!moments) return;
    if (shape && before > 0) addToShape(cells, at + shape, at + moments, before, x);
    const deviation = include(cells, at + moments, before, x, 0, 1);
    if (pairs)
      cells[at + pairs + 3] += deviation * include(cells, at + pairs, before, y, 0, 1) * (before / (before + 1));
  }

  /** Takes in the values of another run. */
  merge(cells: Cells, at: number, other: Cells, from: number): void {
    const { sum, moments, shape, pairs, min, max } = this;
    const before = cells[at];
    const added = other[from];
    if (added === 0) return;
    cells[at] += added;
    if (sum) {
      addToSum(cells, at + sum, other[from + sum]);
      cells[at + sum + 1] += other[from + sum + 1];
    }
    if (min && (before === 0 || other[from + min] < cells[at + min])) cells[at + min] = other[from + min];
    if (max && (before === 0 || other[from + max] > cells[at + max])) cells[at + max] = other[from + max];
    if (!moments) return;
    if (shape) this.mergeShape(cells, at, before, other, from);
    const deviation = include(cells, at + moments, before, other[from + moments], other[from + moments + 1], added);
    cells[at + moments + 2] += other[from + moments + 2];
    if (!pairs) return;
    const second = include(cells, at + pairs, before, other[from + pairs], other[from + pairs + 1], added);
    cells[at + pairs + 2] += other[from + pairs + 2];
    cells[at + pairs + 3] += other[from + pairs + 3] + deviation * second * ((before * added) / (before + added));
  }

  /** Pébay's formulas (2008) for two sets of `a` and `b` values, from their moments before the merge. */
  private mergeShape(cells: Cells, at: number, a: number, other: Cells, from: number): void {
    const { moments, shape } = this;
    const b = other[from];
    const step = a === 0 ? 0 : (other[from + moments] - cells[at + moments]) / (a + b);
    const gain = step * step * (a + b) * a * b;
    const [squaresA, squaresB] = [cells[at + moments + 2], other[from + moments + 2]];
    const [cubesA, cubesB] = [cells[at + shape], other[from + shape]];
    cells[at + shape] += cubesB + step * (gain * (a - b) + 3 * (a * squaresB - b * squaresA));
    cells[at + shape + 1] +=
      other[from + shape + 1] +
      step * step * (gain * (a * a - a * b + b * b) + 6 * (a * a * squaresB + b * b * squaresA)) +
      4 * step * (a * cubesB - b * cubesA);
  }
}

/** Neumaier's compensated sum (1974). */
function addToSum(cells: Cells, at: number, x: number): void {
  const before = cells[at];
  const after = before + x;
  cells[at] = after;
  cells[at + 1] += Math.abs(before) >= Math.abs(x) ? before - after + x : x - after + before;
}

/** Welford's update, for `weight` values at the point `centre + residue`. Returns how far that was from the mean. */
function include(cells: Cells, at: number, before: number, centre: number, residue: number, weight: number): number {
  if (before === 0) {
    cells[at] = centre;
    cells[at + 1] = residue;
    return 0;
  }
  const mean = cells[at];
  const deviation = centre - mean + (residue - cells[at + 1]);
  const step = deviation * (weight / (before + weight));
  const owed = cells[at + 1] + step;
  cells[at] = mean + owed;
  cells[at + 1] = owed - (cells[at] - mean);
  cells[at + 2] += before * step * deviation;
  return deviation;
}

/** Pébay's update for one value, from the moments of those before it. */
function addToShape(cells: Cells, at: number, moments: number, before: number, x: number): void {
  const n = before + 1;
  // By way of the variance, whose rounding is part of results that have been released.
  const squares = (cells[moments + 2] / before) * before;
  const step = (x - cells[moments]) / n;
  const gain = step * step * n * before;
  cells[at + 1] += step * (step * (gain * (n * n - 3 * n + 3) + 6 * squares) - 4 * cells[at]);
  cells[at] += step * (gain * (n - 2) - 3 * squares);
}
