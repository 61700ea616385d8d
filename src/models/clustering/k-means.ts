import type { Random } from "../../stats/sampling/random.js";
import { type Columns, type Row, requireRows, rowsOf } from "../dataset.js";
import { drawWeighted, squaredDistance, sum } from "../vectors.js";

interface KMeans {
  /** One point a cluster: fewer than asked for if the rows have fewer distinct values. */
  readonly centers: readonly Float64Array[];
  /** The sum of the squared distances from the rows to their centres. */
  readonly inertia: number;
}

const MAX_ROUNDS = 300;
/** A run ends when a round lowers the inertia by less than this share. */
const TOLERANCE = 1e-6;

/** Lloyd's algorithm, from greedy k-means++ starts (Arthur and Vassilvitskii 2007). */
export function fitKMeans(columns: Columns, clusters: number, random: Random): KMeans {
  requireRows(columns[0]?.length ?? 0);
  const points = rowsOf(columns);
  return refine(points, spreadCenters(points, clusters, random));
}

/** The number of the centre nearest to a row, the first on a tie. */
export function nearestCenter({ centers }: Pick<KMeans, "centers">, row: Row): number {
  let nearest = 0;
  let least = Infinity;
  for (let cluster = 0; cluster < centers.length; cluster++) {
    const distance = squaredDistance(centers[cluster], row);
    if (distance < least) {
      nearest = cluster;
      least = distance;
    }
  }
  return nearest;
}

function spreadCenters(points: readonly Float64Array[], clusters: number, random: Random): Float64Array[] {
  const centers = [points[random.int(points.length)]];
  let costs = Float64Array.from(points, (point) => squaredDistance(centers[0], point));
  const trials = 2 + Math.floor(Math.log(clusters));
  while (centers.length < clusters && sum(costs) > 0) {
    const candidates = Array.from({ length: trials }, () => {
      const center = points[drawWeighted(costs, random)];
      return { center, costs: costs.map((cost, i) => Math.min(cost, squaredDistance(center, points[i]))) };
    });
    const chosen = candidates.reduce((best, next) => (sum(next.costs) < sum(best.costs) ? next : best));
    centers.push(chosen.center);
    costs = chosen.costs;
  }
  return centers;
}

function refine(points: readonly Float64Array[], start: readonly Float64Array[]): KMeans {
  const model = { centers: start, inertia: Infinity };
  for (let round = 1; ; round++) {
    const { centers, inertia: previous } = model;
    const shifts = centers.map((center) => new Float64Array(center.length));
    const sizes = new Int32Array(centers.length);
    let inertia = 0;
    let farthest = points[0];
    let farthestCost = 0;
    for (const point of points) {
      const cluster = nearestCenter(model, point);
      const cost = squaredDistance(centers[cluster], point);
      inertia += cost;
      if (cost > farthestCost) [farthest, farthestCost] = [point, cost];
      sizes[cluster]++;
      for (let j = 0; j < point.length; j++) shifts[cluster][j] += point[j] - centers[cluster][j];
    }
    model.inertia = inertia;
    if (inertia >= previous * (1 - TOLERANCE) || round === MAX_ROUNDS) return model;
    // A centre that has lost all its rows starts again from the row that is worst served.
    model.centers = centers.map((center, cluster) =>
      sizes[cluster] > 0 ? center.map((x, j) => x + shifts[cluster][j] / sizes[cluster]) : farthest.slice(),
    );
  }
}
