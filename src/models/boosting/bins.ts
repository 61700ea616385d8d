import type { Columns } from "../dataset.js";
import { withoutGaps } from "../gaps.js";

/** A bin of fewer rows only gives noise another place to split. */
const FEWEST_IN_BIN = 3;
const MOST_CATEGORIES = 1000;

/**
 * Columns cut into bins, which are numbered through all the columns. A column's first bin is for its gaps.
 * The rows are also listed without each column's commonest bin, so a one-hot column costs only its 1s.
 */
export interface BinnedColumns {
  /** For each column, the greatest value of every bin between that of the gaps and the last. */
  readonly edges: readonly Float64Array[];
  /** The columns in which each category has a bin. */
  readonly categorical: readonly number[];
  /** For each column, each row's bin. */
  readonly bins: readonly Int32Array[];
  /** Column j has the bins from `firstBin[j]` up to `firstBin[j + 1]`. */
  readonly firstBin: Int32Array;
  readonly commonest: Int32Array;
  /** Row i's other bins are in `entries`, from `firstEntry[i]` up to `firstEntry[i + 1]`. */
  readonly firstEntry: Int32Array;
  readonly entries: Int32Array;
}

/** Bins of about as many rows each. What a much repeated value leaves of them is shared among the later values. */
function edgesOf(column: Float64Array, maxBins: number): Float64Array {
  const sorted = withoutGaps(column).sort();
  const hasFewValues = new Set(sorted).size <= maxBins;
  const edges: number[] = [];
  for (let i = 1, start = 0; i < sorted.length; i++) {
    const [below, above] = [sorted[i - 1], sorted[i]];
    const share = hasFewValues ? 0 : (sorted.length - start) / (maxBins - edges.length);
    if (below === above || i - start < Math.max(FEWEST_IN_BIN, share)) continue;
    const middle = below / 2 + above / 2;
    edges.push(middle < above ? middle : below);
    start = i;
  }
  return Float64Array.from(edges);
}

/** Categories are numbered from 0, and the last bin is for those that there is no room for. */
function edgesOfCategories(column: Float64Array): Float64Array {
  const greatest = withoutGaps(column).reduce((most, code) => Math.max(most, code), 0);
  return new Float64Array(Math.min(greatest + 1, MOST_CATEGORIES)).map((_, code) => code);
}

function binOf(edges: Float64Array, x: number): number {
  if (Number.isNaN(x)) return 0;
  let low = 0;
  for (let high = edges.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (x <= edges[middle]) high = middle;
    else low = middle + 1;
  }
  return low + 1;
}

export function binColumns(
  columns: Columns,
  rowCount: number,
  maxBins: number,
  categorical: readonly number[] = [],
): BinnedColumns {
  const edges = columns.map((column, j) =>
    categorical.includes(j) ? edgesOfCategories(column) : edgesOf(column, maxBins),
  );
  const firstBin = new Int32Array(columns.length + 1);
  const commonest = new Int32Array(columns.length);
  let entryCount = 0;
  const bins = columns.map((column, j) => {
    const counts = new Int32Array(edges[j].length + 2);
    const own = new Int32Array(rowCount);
    for (let row = 0; row < rowCount; row++) {
      const bin = binOf(edges[j], column[row]);
      counts[bin]++;
      own[row] = firstBin[j] + bin;
    }
    const most = Math.max(...counts);
    commonest[j] = firstBin[j] + counts.indexOf(most);
    firstBin[j + 1] = firstBin[j] + counts.length;
    entryCount += rowCount - most;
    return own;
  });
  const firstEntry = new Int32Array(rowCount + 1);
  const entries = new Int32Array(entryCount);
  for (let row = 0, at = 0; row < rowCount; row++) {
    for (let j = 0; j < bins.length; j++) if (bins[j][row] !== commonest[j]) entries[at++] = bins[j][row];
    firstEntry[row + 1] = at;
  }
  return { edges, categorical, bins, firstBin, commonest, firstEntry, entries };
}
