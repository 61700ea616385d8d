import { type Dataset, sequence, sortRows } from "../dataset.js";

/** Row numbers, rising, or in order of time. Neither side is empty: with too few rows there are fewer folds, and with one row none. */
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

/** A fold for each name. A row without one is in no fold's test, as in scikit-learn's PredefinedSplit. */
export function namedFolds(names: readonly unknown[]): Fold[] {
  const distinct: unknown[] = [...new Set(names)].filter((name) => name !== undefined);
  return toFolds(
    names.map((name) => distinct.indexOf(name)),
    distinct.length,
  );
}

/**
 * Cuts the rows in order of time into one part more than there are folds. A fold tests on a part and trains on all
 * before it, as in scikit-learn's TimeSeriesSplit. The rows of one instant stay together.
 */
export function timeFolds(times: Float64Array, count: number): Fold[] {
  const rows = sortRows(times);
  const size = Math.floor(rows.length / (count + 1));
  const cuts = Array.from({ length: count + 1 }, (_, fold) => {
    let cut = rows.length - (count - fold) * size;
    while (cut > 0 && times[rows[cut - 1]] === times[rows[cut]]) cut--;
    return cut;
  });
  return cuts
    .slice(1)
    .map((end, fold) => ({ train: rows.slice(0, cuts[fold]), test: rows.slice(cuts[fold], end) }))
    .filter(({ train, test }) => train.length > 0 && test.length > 0);
}

/** Stratified folds for classes, else consecutive ones. */
export function foldsFor({ target, classes }: Omit<Dataset, "columns">, count: number): Fold[] {
  return classes > 0 ? stratifiedFolds(target, count) : consecutiveFolds(target.length, count);
}
