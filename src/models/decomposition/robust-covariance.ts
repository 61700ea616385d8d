import * as packages from "#lazy";
import { CoMoments } from "../../stats/moments/co-moments.js";
import { Quantiles } from "../../stats/quantiles/quantiles.js";
import { robustSpread } from "../../stats/quantiles/spread.js";
import type { Random } from "../../stats/sampling/random.js";
import { runCost } from "../clustering/optimal-k-means.js";
import { type Columns, type Row, rowsOf, sequence, sortRows, take } from "../dataset.js";

/** A mean and a covariance matrix. */
interface Ellipsoid {
  readonly center: Float64Array;
  /** The lower Cholesky factor of the covariance, row by row. */
  readonly factor: Float64Array;
}

interface Candidate extends Ellipsoid {
  /** Half the logarithm of the determinant. */
  readonly logVolume: number;
}

/** Added to each variance, as a share of it and of its column's overall one, so that flat data has distances too. */
const RIDGE = 1e-10;
const KEPT_SHARE = 0.975;
/** A value is fitted as if it lay at most this many deviations out, so that no square overflows. */
const FARTHEST = 1e100;

/** Many starts are tried on few rows, and only the best go on to more. */
const STAGES = [
  { rows: 300, steps: 2, survivors: 10 },
  { rows: 1500, steps: 10, survivors: 3 },
  { rows: Infinity, steps: 50, survivors: 1 },
];

/** Makes a function that gives a row's Mahalanobis distance from the centre. */
export function mahalanobis({ center, factor }: Ellipsoid): (row: Row) => number {
  const width = center.length;
  const whitened = new Float64Array(width);
  return (row) => {
    let total = 0;
    for (let i = 0; i < width; i++) {
      let rest = row[i] - center[i];
      for (let j = 0; j < i; j++) rest -= factor[i * width + j] * whitened[j];
      whitened[i] = rest / factor[i * width + i];
      total += whitened[i] * whitened[i];
    }
    // Only an overflow leaves NaN.
    return Number.isNaN(total) ? Infinity : Math.sqrt(total);
  };
}

function distancesOf(points: readonly Row[], ellipsoid: Ellipsoid): Float64Array {
  return new Float64Array(points.map(mahalanobis(ellipsoid)));
}

function enclose(points: readonly Row[], chosen: Int32Array): Candidate {
  const moments = new CoMoments(points[0].length);
  for (const i of chosen) moments.add(points[i]);
  const covariance = moments.covariance();
  for (const [j, row] of covariance.entries()) row[j] += RIDGE * (row[j] + 1);
  const lower = new (packages.matrix().CholeskyDecomposition)(covariance).lowerTriangularMatrix;
  const logVolume = lower.diag().reduce((total, side) => total + Math.log(side), 0);
  const factor = new Float64Array(lower.to1DArray());
  return { center: moments.mean, factor, logVolume: Number.isFinite(logVolume) ? logVolume : Infinity };
}

/** Concentration steps: the `size` rows nearest to an ellipsoid give one that is no larger. */
function concentrate(points: readonly Row[], start: Ellipsoid, size: number, steps: number): Candidate {
  const from = (ellipsoid: Ellipsoid): Candidate =>
    enclose(points, sortRows(distancesOf(points, ellipsoid)).subarray(0, size));
  let best = from(start);
  for (let step = 1; step < steps; step++) {
    const next = from(best);
    if (next.logVolume > best.logVolume - 1e-9) break;
    best = next;
  }
  return best;
}

/** Rousseeuw and Van Driessen, "A fast algorithm for the minimum covariance determinant estimator" (1999). */
function fastMcd(points: readonly Row[], size: number, random: Random): Ellipsoid {
  const width = points[0].length;
  const shuffled = random.shuffle([...points]);
  // A start costs the square of the width, so wide data gets fewer.
  const starts = Math.min(500, Math.max(20, Math.floor(50_000 / width ** 2)));
  let candidates = Array.from({ length: starts }, () =>
    enclose(
      points,
      sequence(width + 1).map(() => random.int(points.length)),
    ),
  );
  for (const { rows, steps, survivors } of STAGES) {
    const some = shuffled.slice(0, Math.max(rows, 10 * width));
    const share = Math.ceil((size * some.length) / points.length);
    candidates = candidates
      .map((candidate) => concentrate(some, candidate, share, steps))
      .sort((a, b) => a.logVolume - b.logVolume)
      .slice(0, survivors);
  }
  return candidates[0];
}

/** In one column, the rows of least variance are neighbours in sorted order. */
function tightestRun(values: Float64Array, size: number): Int32Array {
  const order = sortRows(values);
  const cost = runCost(take(values, order));
  let best = 0;
  for (let start = 1; start + size <= order.length; start++) {
    if (cost(start, start + size) < cost(best, best + size)) best = start;
  }
  return order.subarray(best, best + size);
}

/**
 * The reweighted minimum covariance determinant: the mean and covariance of the rows that lie near the tightest half.
 * `flat` tells that these rows have no spread in some direction.
 */
export function fitRobustEllipsoid(columns: Columns, random: Random): Ellipsoid & { readonly flat: boolean } {
  const [width, count] = [columns.length, columns[0].length];
  const spreads = columns.map((column) => robustSpread(Quantiles.of(column)));
  const units = spreads.map(({ deviation }) => Math.min(deviation || 1, Number.MAX_VALUE));
  const scaled = columns.map((column, j) =>
    column.map((x) => Math.max(-FARTHEST, Math.min((x - spreads[j].median) / units[j], FARTHEST))),
  );
  const points = rowsOf(scaled);
  const size = Math.min(count, Math.ceil((count + width + 1) / 2));
  const raw = width === 1 ? enclose(points, tightestRun(scaled[0], size)) : fastMcd(points, size, random);

  const squares = distancesOf(points, raw).map((distance) => distance * distance);
  const { chisquare } = packages.distributions();
  const reach = (Quantiles.of(squares).quantile(0.5) / chisquare.inv(0.5, width)) * chisquare.inv(KEPT_SHARE, width);
  const near = sequence(count).filter((i) => squares[i] <= reach);
  const { center, factor } = enclose(points, near);
  return {
    center: center.map((x, j) => spreads[j].median + x * units[j]),
    factor: factor.map((x, cell) => x * units[Math.floor(cell / width)]),
    flat: units.some((_, j) => factor[j * width + j] ** 2 < 100 * RIDGE),
  };
}
