import { sortRows } from "../dataset.js";
import { completePairs, withoutGaps } from "../gaps.js";
import { center } from "../standardize.js";
import { dot } from "../vectors.js";

export const CORRELATIONS = ["pearson", "spearman", "kendall"] as const;
type Correlation = (typeof CORRELATIONS)[number];

/** From 1, with ties given their mean rank. */
function ranks(values: Float64Array): Float64Array {
  const rows = sortRows(values);
  const result = new Float64Array(values.length);
  for (let start = 0, end = 0; start < rows.length; start = end) {
    while (end < rows.length && values[rows[end]] === values[rows[start]]) end++;
    for (let i = start; i < end; i++) result[rows[i]] = (start + end + 1) / 2;
  }
  return result;
}

/** Centred and of length 1, or all 0 if the values are constant. */
function direction(values: Float64Array): Float64Array {
  const { deviations } = center(values);
  const length = Math.sqrt(dot(deviations, deviations));
  return length > 0 ? deviations.map((deviation) => deviation / length) : deviations;
}

/** The same of the values that are present. Gaps stay. */
function directionWithGaps(values: Float64Array): Float64Array {
  const present = direction(withoutGaps(values));
  let next = 0;
  return values.map((x) => (Number.isNaN(x) ? x : present[next++]));
}

export function pearson(x: Float64Array, y: Float64Array): number {
  return dot(direction(x), direction(y));
}

/** Of two roughly centred columns, in one pass over the rows that have both. NaN if that is not accurate. */
function pearsonWithGaps(x: Float64Array, y: Float64Array): number {
  let [count, sumX, sumY, squaresX, squaresY, products] = [0, 0, 0, 0, 0, 0];
  for (let i = 0; i < x.length; i++) {
    const product = x[i] * y[i];
    if (Number.isNaN(product)) continue;
    count++;
    sumX += x[i];
    sumY += y[i];
    squaresX += x[i] * x[i];
    squaresY += y[i] * y[i];
    products += product;
  }
  const [spreadX, spreadY] = [squaresX - (sumX * sumX) / count, squaresY - (sumY * sumY) / count];
  // Where the shared rows lie close together and far from the mean, these sums have lost too many digits.
  if (!(spreadX > 1e-3 * squaresX && spreadY > 1e-3 * squaresY)) return Number.NaN;
  return (products - (sumX * sumY) / count) / Math.sqrt(spreadX * spreadY);
}

/** Counts the whole numbers from 1 to `size` that it is given (Fenwick 1994). */
class RankCounts {
  private readonly sums: Int32Array;

  constructor(size: number) {
    this.sums = new Int32Array(size + 1);
  }

  add(rank: number): void {
    for (let at = rank; at < this.sums.length; at += at & -at) this.sums[at]++;
  }

  upTo(rank: number): number {
    let total = 0;
    for (let at = rank; at > 0; at -= at & -at) total += this.sums[at];
    return total;
  }
}

function untiedPairs(ranked: Float64Array): number {
  const seen = new Int32Array(ranked.length + 1);
  return ranked.reduce((total, rank, i) => total + i - seen[rank]++, 0);
}

/** Kendall's tau-b, in n log n steps, of ranks that are whole numbers. */
function tauB(x: Float64Array, y: Float64Array): number {
  const rows = sortRows(x);
  const earlier = new RankCounts(y.length);
  let balance = 0;
  for (let start = 0, end = 0; start < rows.length; start = end) {
    for (; end < rows.length && x[rows[end]] === x[rows[start]]; end++) {
      const rank = y[rows[end]];
      balance += earlier.upTo(rank - 1) - (start - earlier.upTo(rank));
    }
    for (let i = start; i < end; i++) earlier.add(y[rows[i]]);
  }
  return balance === 0 ? 0 : balance / Math.sqrt(untiedPairs(x) * untiedPairs(y));
}

interface Method {
  prepare(values: Float64Array): Float64Array;
  compare(x: Float64Array, y: Float64Array): number;
}

const METHODS: Record<Correlation, Method> = {
  pearson: { prepare: direction, compare: dot },
  spearman: { prepare: (values) => direction(ranks(values)), compare: dot },
  kendall: { prepare: (values) => ranks(values).map(Math.floor), compare: tauB },
};

/**
 * The size of the correlation of any two of these columns, over the rows where both are present;
 * 0 if either is constant there. A column without gaps is ranked and centred once, not once a pair.
 */
export function correlationSizes(
  columns: readonly Float64Array[],
  method: Correlation,
): (a: number, b: number) => number {
  const { prepare, compare } = METHODS[method];
  const prepared = columns.map((column) => (column.some(Number.isNaN) ? undefined : prepare(column)));
  const directions = method === "pearson" && columns.map((column, j) => prepared[j] ?? directionWithGaps(column));
  return (a, b) => {
    const [first, second] = [prepared[a], prepared[b]];
    const quick = directions && !(first && second) ? pearsonWithGaps(directions[a], directions[b]) : Number.NaN;
    if (!Number.isNaN(quick)) return Math.min(1, Math.abs(quick));
    const [x, y] = first && second ? [first, second] : completePairs(columns[a], columns[b]).map(prepare);
    return Math.min(1, Math.abs(compare(x, y)));
  };
}
