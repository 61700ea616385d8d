import { Random } from "../../stats/sampling/random.js";
import { firstIndex } from "../../stats/search.js";
import { sortRows, take } from "../dataset.js";
import { NeighborHeap } from "../neighbors/neighbors.js";
import { fitStandardization, standardizeColumns } from "../standardize.js";

const NEIGHBORS = 3;
/** The estimators take values to be distinct, so ties are broken by noise of this size. */
const JITTER = 1e-10;

/** The digamma function at 1 to `most`, less the constant that cancels in both estimators. */
function digammas(most: number): Float64Array {
  const table = new Float64Array(most + 1);
  for (let n = 2; n <= most; n++) table[n] = table[n - 1] + 1 / (n - 1);
  return table;
}

/** Standardised, with ties broken; undefined if the values are constant. */
function spreadOut(values: Float64Array, random: Random): Float64Array | undefined {
  const standardization = fitStandardization([values]);
  if (!(standardization.scales[0] > 0)) return undefined;
  return standardizeColumns(standardization, [values])[0].map((x) => x + JITTER * random.normal());
}

/** How many of the rising values lie less than `radius` from `x`, which is one of them. */
function countWithin(sorted: Float64Array, x: number, radius: number): number {
  const start = firstIndex(sorted.length, (i) => x - sorted[i] < radius);
  return Math.max(1, firstIndex(sorted.length, (i) => sorted[i] - x >= radius) - start);
}

/** For points in rising order of `x`, the distance from each to its `k`th neighbour, by the greater of the two differences. */
function neighborRadii(x: Float64Array, y: Float64Array, k: number): Float64Array {
  const heap = new NeighborHeap();
  return x.map((_, i) => {
    heap.clear(k);
    for (let left = i - 1, right = i + 1; left >= 0 || right < x.length; ) {
      const j = right === x.length || (left >= 0 && x[i] - x[left] <= x[right] - x[i]) ? left-- : right++;
      const across = Math.abs(x[j] - x[i]);
      if (across >= heap.reach) break;
      heap.offer(j, Math.max(across, Math.abs(y[j] - y[i])));
    }
    return heap.reach;
  });
}

/** Of two numeric columns, in nats: the first estimator of Kraskov, Stögbauer and Grassberger (2004). */
export function mutualInformation(first: Float64Array, second: Float64Array, seed: number): number {
  const random = new Random(seed);
  // The search runs along one column, and is slow among its ties.
  const pair = new Set(first).size >= new Set(second).size ? [first, second] : [second, first];
  const [along, other] = pair.map((values) => spreadOut(values, random));
  const n = first.length;
  if (along === undefined || other === undefined || n <= NEIGHBORS) return 0;
  const rows = sortRows(along);
  const [x, y, sortedY] = [take(along, rows), take(other, rows), other.toSorted()];
  const psi = digammas(n);
  const crowding = neighborRadii(x, y, NEIGHBORS).reduce(
    (total, radius, i) => total + psi[countWithin(x, x[i], radius)] + psi[countWithin(sortedY, y[i], radius)],
    0,
  );
  return Math.max(0, psi[n] + psi[NEIGHBORS] - crowding / n);
}

/** Of a numeric column and classes, in nats (Ross 2014). A class of one row is left out. */
export function classMutualInformation(values: Float64Array, labels: Float64Array, seed: number): number {
  const spread = spreadOut(values, new Random(seed));
  if (spread === undefined) return 0;
  const members: number[][] = [];
  for (const row of sortRows(spread)) {
    members[labels[row]] ??= [];
    members[labels[row]].push(spread[row]);
  }
  const classes = members.filter(({ length }) => length > 1);
  if (classes.length < 2) return 0;
  const all = Float64Array.from(classes.flat()).sort();
  const psi = digammas(all.length);
  let total = 0;
  for (const own of classes) {
    const x = Float64Array.from(own);
    const k = Math.min(NEIGHBORS, x.length - 1);
    for (const [i, radius] of neighborRadii(x, x, k).entries()) {
      total += psi[k] - psi[x.length] - psi[countWithin(all, x[i], radius)];
    }
  }
  return Math.max(0, psi[all.length] + total / all.length);
}
