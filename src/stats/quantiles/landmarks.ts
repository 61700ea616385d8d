import * as is from "../forms.js";
import { countUpTo } from "../search.js";
import { estimatedRank } from "./histogram.js";
import type { Quantiles } from "./quantiles.js";

/** How many steps of equal frequency part the landmarks. */
const STEPS = 100;

/** A distribution in a few numbers: rising values, and how many lie below each, and at or below it. */
export interface Landmarks {
  readonly values: readonly number[];
  readonly below: readonly number[];
  readonly upTo: readonly number[];
}

export const areLandmarks = /* @__PURE__ */ is.record<Landmarks>(
  { values: is.rising, below: is.list(is.amount), upTo: is.list(is.amount) },
  ({ values, below, upTo }) =>
    below.length === values.length &&
    upTo.length === values.length &&
    below.every((count, at) => count <= upTo[at] && count >= (upTo[at - 1] ?? 0)),
);

export function totalOf({ upTo }: Landmarks): number {
  return upTo.at(-1) ?? 0;
}

/** The first place at or below which lies this share of the values. */
export function placeOf(landmarks: Landmarks, share: number): number {
  // The margin keeps 0.3 of ten values from being more than three.
  const least = share * totalOf(landmarks) * (1 - 1e-12);
  return landmarks.upTo.findIndex((count) => count >= least);
}

function thinned(all: Landmarks): Landmarks {
  if (all.values.length <= STEPS + 1) return all;
  const places = [...new Set(Array.from({ length: STEPS + 1 }, (_, step) => placeOf(all, step / STEPS)))];
  const pick = (numbers: readonly number[]): number[] => places.map((place) => numbers[place]);
  return { values: pick(all.values), below: pick(all.below), upTo: pick(all.upTo) };
}

/** Every distinct value if there are few, and else the percentiles. */
export function landmarksOf(seen: Quantiles): Landmarks {
  if (Number.isNaN(seen.distinct)) {
    const levels = Array.from({ length: STEPS + 1 }, (_, step) => step / STEPS);
    const values = [...new Set(seen.quantiles(levels))].filter(Number.isFinite).sort((a, b) => a - b);
    const justAbove = (x: number): number => x + (Math.abs(x) * Number.EPSILON || Number.MIN_VALUE);
    const rank = (x: number): number => estimatedRank(seen, x);
    return { values, below: values.map(rank), upTo: values.map(justAbove).map(rank) };
  }
  const { values, weights } = seen.distribution();
  let total = 0;
  const upTo = Array.from(weights, (weight) => (total += weight));
  return thinned({ values: Array.from(values), below: upTo.map((_, at) => upTo[at - 1] ?? 0), upTo });
}

/** How many values are below x, or with `inclusive` also at it. Between two landmarks they are taken to lie evenly. */
export function rankIn({ values, below, upTo }: Landmarks, x: number, inclusive: boolean): number {
  const at = countUpTo(values, x) - 1;
  if (at < 0) return 0;
  if (values[at] === x) return inclusive ? upTo[at] : below[at];
  if (at === values.length - 1) return upTo[at];
  return upTo[at] + (below[at + 1] - upTo[at]) * ((x / 2 - values[at] / 2) / (values[at + 1] / 2 - values[at] / 2));
}

export function mergeLandmarks(a: Landmarks, b: Landmarks): Landmarks {
  const values = [...new Set([...a.values, ...b.values])].sort((x, y) => x - y);
  const ranks = (inclusive: boolean): number[] =>
    values.map((x) => Math.round(rankIn(a, x, inclusive) + rankIn(b, x, inclusive)));
  return thinned({ values, below: ranks(false), upTo: ranks(true) });
}
