/** What an empty bin counts for, so that the index stays finite. */
const LEAST_SHARE = 0.0001;

/** The population stability index of two distributions, each given as the shares of the same bins. */
export function stabilityIndex(bins: Iterable<readonly number[]>): number {
  let total = 0;
  for (const pair of bins) {
    const [p, q] = pair.map((share) => share || LEAST_SHARE);
    total += (p - q) * Math.log(p / q);
  }
  return total;
}
