import { type Column, quote, type RowFunction, type StepContext } from "../../src/core/contract/index.js";
import { Moments } from "../../src/stats/moments/moments.js";

export interface GapCount {
  readonly column: Column;
  isGap(row: number): boolean;
  /** Of the rows learnt from, the share that had a gap here. */
  share(): number;
}

/** Warns of the first gap in any of the columns that the step leaves alone for having had none. */
export function lateGapWatch(step: StepContext, ignored: readonly GapCount[], remedy: string): RowFunction {
  let watched = ignored;
  return (row) => {
    for (let i = 0; i < watched.length; i++) {
      if (!watched[i].isGap(row)) continue;
      step.warn(
        `column ${quote(watched[i].column.name)} had no gap in fitting, so the gaps that it has now are ignored. ${remedy}`,
      );
      watched = [];
    }
  };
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
