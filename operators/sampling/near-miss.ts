import { sortRows } from "../../src/models/dataset.js";
import { NeighborHeap } from "../../src/models/neighbors/neighbors.js";
import { squaredDistance, sum } from "../../src/models/vectors.js";
import type { Cloud, Point } from "./cloud.js";

function meanToNearest(point: Point, cloud: Cloud, count: number): number {
  const found = cloud.nearest(point, count);
  return sum(found.distances.subarray(0, found.count)) / found.count;
}

function meanToFarthest({ values }: Point, { points }: Cloud, count: number): number {
  const heap = new NeighborHeap();
  heap.clear(Math.min(count, points.length));
  // The heap keeps the least.
  for (let place = 0; place < points.length; place++) heap.offer(place, -squaredDistance(values, points[place].values));
  return sum(heap.distances.map((negated) => Math.sqrt(-negated))) / heap.count;
}

interface NearMissOptions {
  readonly version: number;
  readonly nNeighbors: number;
  readonly nNeighborsVer3?: number | undefined;
}

/**
 * Those of a class's points that NearMiss may keep, the best first, by their distances to the smallest class (Mani and
 * Zhang 2003). In version 3 that is only a shortlist.
 */
export function nearMissOrder(own: Cloud, smallest: Cloud, options: NearMissOptions): Point[] {
  const { version, nNeighbors, nNeighborsVer3 = nNeighbors } = options;
  if (smallest.points.length === 0) return [...own.points];
  const measure = version === 2 ? meanToFarthest : meanToNearest;
  const order = Array.from(sortRows(Float64Array.from(own.points, (point) => measure(point, smallest, nNeighbors))));
  if (version < 3) return order.map((place) => own.points[place]);
  const shortlist = new Set(
    smallest.points.flatMap((point) => {
      const found = own.nearest(point, nNeighborsVer3);
      return Array.from(found.rows.subarray(0, found.count));
    }),
  );
  return order.reverse().flatMap((place) => (shortlist.has(place) ? [own.points[place]] : []));
}
