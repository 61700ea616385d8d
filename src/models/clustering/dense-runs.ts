/**
 * DBSCAN (Ester, Kriegel, Sander and Xu 1996) on a line: the least and the greatest value of each cluster, rising.
 * A value that two clusters reach goes to the lower.
 */
export function denseRuns(sorted: Float64Array, eps: number, minSamples: number): [low: number, high: number][] {
  const runs: [number, number][] = [];
  let lastCore = -Infinity;
  let claimed = 0;
  // The values within eps of x lie from `start` to before `end`.
  let start = 0;
  let end = 0;
  for (const x of sorted) {
    while (x - sorted[start] > eps) start++;
    while (end < sorted.length && sorted[end] - x <= eps) end++;
    if (end - start < minSamples) continue;
    if (x - lastCore > eps) runs.push([sorted[Math.max(start, claimed)], x]);
    runs[runs.length - 1][1] = sorted[end - 1];
    claimed = end;
    lastCore = x;
  }
  return runs;
}
