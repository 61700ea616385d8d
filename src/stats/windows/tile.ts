import * as is from "../forms.js";
import { isItem, weightOf } from "./frequencies.js";
import type { Item } from "./window-summary.js";

type Counts = Map<Item, number>;

/** The values that a key had in one resolution. It is plain data. */
export interface Tile {
  readonly stamp: number;
  readonly first: Item;
  last: Item;
  /** For quantiles. In a thinned tile, a point also stands for its neighbours. */
  points: Counts | undefined;
  /** For `distinct`, `mode` and `entropy`. A thinned tile has only the most frequent. */
  items: Counts | undefined;
  /** How many occurrences those lack, and their sum of c ln c. */
  forgotten: readonly [count: number, weight: number] | undefined;
}

const isCount: is.Form = (count) => is.count(count) && count !== 0;

export const isTile: is.Form = is.record<Tile>({
  stamp: is.integer,
  first: isItem,
  last: isItem,
  points: is.optional(is.map(is.limit, isCount)),
  items: is.optional(is.map(isItem, isCount)),
  forgotten: is.optional(is.tuple(is.count, is.amount)),
});

export function newTile(stamp: number, first: Item): Tile {
  return { stamp, first, last: first, points: undefined, items: undefined, forgotten: undefined };
}

/** A copy that shares nothing mutable. */
export function savedTile({ stamp, first, last, points, items, forgotten }: Tile): Tile {
  return { stamp, first, last, points: points && new Map(points), items: items && new Map(items), forgotten };
}

/** Changes a count, and returns by how many the counts have grown. */
export function tally(counts: Counts, item: Item, times: number): number {
  const before = counts.size;
  const count = (counts.get(item) ?? 0) + times;
  if (count > 0) counts.set(item, count);
  else counts.delete(item);
  return counts.size - before;
}

/** Leaves at most so many points, each at the middle of those it stands for. As in a t-digest, they are closer at the ends. */
export function spreadPoints(tile: Tile, most: number): void {
  const points = tile.points as Map<number, number>;
  const values = Float64Array.from(points.keys()).sort();
  let total = 0;
  for (const count of points.values()) total += count;
  tile.points = new Map();
  let [at, through, from] = [0, 0, 0];
  for (let point = 1; point <= most; point++) {
    const to = Math.round((total * (1 - Math.cos((Math.PI * point) / most))) / 2);
    if (to === from) continue;
    while (through < (from + to) / 2) through += points.get(values[at++]) ?? 0;
    tally(tile.points, values[at - 1], to - from);
    from = to;
  }
}

/** Leaves so many items. Among equals, those that came first stay. */
export function mostFrequent(tile: Tile, most: number): void {
  const ranked = [...(tile.items ?? [])].sort((a, b) => b[1] - a[1]);
  let [count, weight] = tile.forgotten ?? [0, 0];
  for (let at = most; at < ranked.length; at++) {
    count += ranked[at][1];
    weight += weightOf(ranked[at][1]);
  }
  tile.items = new Map(ranked.slice(0, most));
  // Rounded, so that a window can add and take away such weights without a residue.
  tile.forgotten = [count, Math.round(weight * 1024) / 1024];
}
