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

/** A class's points in the order that NearMiss would keep them, by their distances to the smallest class (Mani and Zhang 2003). */
export function nearMissOrder(own: Cloud, smallest: Cloud, version: number, count: number): Point[] {
  if (smallest.points.length === 0) return [...own.points];
  const measure = version === 2 ? meanToFarthest : meanToNearest;
  const order = Array.from(sortRows(Float64Array.from(own.points, (point) => measure(point, smallest, count))));
  if (version < 3) return order.map((place) => own.points[place]);
  const shortlist = new Set(
    smallest.points.flatMap((point) => {
      const found = own.nearest(point, count);
      return Array.from(found.rows.subarray(0, found.count));
    }),
  );
  const listed = order.filter((place) => shortlist.has(place)).reverse();
  return [...listed, ...order.filter((place) => !shortlist.has(place))].map((place) => own.points[place]);
}
