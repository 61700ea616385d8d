import type { Column, RowFunction, StepContext } from "../../src/core/contract/index.js";
import { Moments } from "../../src/stats/moments/moments.js";

export interface GapCount {
  readonly column: Column;
  isGap(row: number): boolean;
  /** Of the rows learnt from, the share that had a gap here. */
  share(): number;
}

/** Counts the gaps of each of the step's columns. */
export function countGaps(step: StepContext): { counts: GapCount[]; learn: RowFunction } {
  const counts = step.choose("any").map((column) => {
    const gaps = step.learnt(column.name, new Moments());
    // The running mean of 0s and 1s is off by rounding, which would matter at a threshold; their sum is an integer.
    const share = (): number => Math.round(gaps.mean * gaps.count) / gaps.count;
    return { column, gaps, isGap: step.gaps(column), share };
  });
  return {
    counts,
    learn(row) {
      for (const { gaps, isGap } of counts) gaps.add(Number(isGap(row)));
    },
  };
}
