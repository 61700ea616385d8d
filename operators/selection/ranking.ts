import { meanOfDefined } from "../../src/models/validation/metrics.js";
import type { Verdict } from "./selector.js";

/** Scores that agree to this many digits tie: the order of a sum must not choose between two like columns. */
const DIGITS = 12;

function rounded(score: number): number {
  return Number.isNaN(score) ? Number.NEGATIVE_INFINITY : Number(score.toPrecision(DIGITS));
}

/** The columns' places, best first. Ties go to the earlier, and a column without a score comes last. */
export function bestFirst(scores: readonly number[]): number[] {
  const keys = scores.map(rounded);
  return [...keys.keys()].sort((a, b) => keys[b] - keys[a] || a - b);
}

export function keepBest(scores: readonly number[], count: number): Verdict {
  const kept = new Set(bestFirst(scores).slice(0, count));
  return { scores, keeps: (column) => kept.has(column) };
}

/** Keeps the scores that reach a threshold, by default their mean. */
export function keepFrom(scores: readonly number[], threshold: number = meanOfDefined(scores)): Verdict {
  return { scores, keeps: (column) => rounded(scores[column]) >= rounded(threshold), details: { threshold } };
}
