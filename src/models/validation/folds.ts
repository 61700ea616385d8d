import { type Dataset, sequence } from "../dataset.js";

/** Row numbers, rising. Neither side is empty: with too few rows there are fewer folds, and with one row none. */
export interface Fold {
  readonly train: Int32Array;
  readonly test: Int32Array;
}

function toFolds(foldOfRow: ArrayLike<number>, count: number): Fold[] {
  const rows = sequence(foldOfRow.length);
  return Array.from({ length: Math.min(count, rows.length) }, (_, fold) => ({
    train: rows.filter((row) => foldOfRow[row] !== fold),
    test: rows.filter((row) => foldOfRow[row] === fold),
  })).filter(({ train, test }) => train.length > 0 && test.length > 0);
}

/** The rows of each distinct value, in order of first appearance. */
function rowsByValue(values: ArrayLike<unknown>): number[][] {
  const groups = new Map<unknown, number[]>();
  for (let row = 0; row < values.length; row++) {
    const group = groups.get(values[row]);
    if (group) group.push(row);
    else groups.set(values[row], [row]);
  }
  return [...groups.values()];
}

/** Runs of consecutive rows, the longer ones first, as scikit-learn's KFold. */
export function consecutiveFolds(rowCount: number, count: number): Fold[] {
  return stratifiedFolds(new Float64Array(rowCount), count);
}

/** A run of consecutive rows from each class, as scikit-learn's StratifiedKFold. */
export function stratifiedFolds(target: Float64Array, count: number): Fold[] {
  const foldOfRow = new Int32Array(target.length);
  let dealt = 0;
  for (const rows of rowsByValue(target)) {
    // Dealing the rows out in turn, class after class, settles how many of each class a fold takes.
    const folds = Int32Array.from(rows, () => dealt++ % count).sort();
    for (const [i, row] of rows.entries()) foldOfRow[row] = folds[i];
  }
  return toFolds(foldOfRow, count);
}

/** Keeps each group's rows together: from the largest down, a group joins the fold with the fewest rows. */
export function groupFolds(groups: ArrayLike<unknown>, count: number): Fold[] {
  const foldOfRow = new Int32Array(groups.length);
  const sizes = new Int32Array(count);
  for (const rows of rowsByValue(groups).sort((a, b) => b.length - a.length)) {
    const fold = sizes.indexOf(Math.min(...sizes));
    sizes[fold] += rows.length;
    for (const row of rows) foldOfRow[row] = fold;
  }
  return toFolds(foldOfRow, count);
}

/** Stratified folds for classes, else consecutive ones. */
export function foldsFor({ target, classes }: Omit<Dataset, "columns">, count: number): Fold[] {
  return classes > 0 ? stratifiedFolds(target, count) : consecutiveFolds(target.length, count);
}
