import { type Distribution, emptyDistribution } from "../../stats/quantiles/distribution.js";

function tally(sorted: Float64Array): Distribution {
  const { values, weights } = emptyDistribution(sorted.length);
  let size = 0;
  for (const x of sorted) {
    if (size === 0 || values[size - 1] !== x) values[size++] = x;
    weights[size - 1]++;
  }
  return { values: values.subarray(0, size), weights: weights.subarray(0, size) };
}

/**
 * Makes a function that gives the sum of squares about their mean of the values from `start` to before `end`, in a
 * unit of its own. The running sums grow outwards from the middle value, so that a far one blurs no run that it is not in.
 */
export function runCost(values: Float64Array, weights?: Float64Array): (start: number, end: number) => number {
  const middle = values.length >> 1;
  const origin = values[middle];
  const unit = Math.max(origin - values[0], values[values.length - 1] - origin) || 1;
  const [counts, sums, squares] = [0, 1, 2].map((power) => {
    const term = (i: number): number => (weights?.[i] ?? 1) * ((values[i] - origin) / unit) ** power;
    const running = new Float64Array(values.length + 1);
    for (let i = middle; i < values.length; i++) running[i + 1] = running[i] + term(i);
    for (let i = middle - 1; i >= 0; i--) running[i] = running[i + 1] - term(i);
    return running;
  });
  return (start, end) => {
    const sum = sums[end] - sums[start];
    return squares[end] - squares[start] - (sum * sum) / (counts[end] - counts[start]);
  };
}

/**
 * The rising centres that leave the least sum of squares: `clusters` of them, or one for each distinct value.
 *
 * Dynamic programming over runs of the sorted values. The start of the last run never falls as its end rises, so divide
 * and conquer fills each layer in O(n log n) (Grønlund and others, "Fast exact k-means ... in 1D", 2017).
 */
export function optimalCenters(sorted: Float64Array, clusters: number): number[] {
  const { values, weights } = tally(sorted);
  const size = values.length;
  if (size <= clusters) return Array.from(values);
  const cost = runCost(values, weights);
  // Every run needs a value, so run r ends after r + 1 + `slack` values, for a slack below this.
  const slacks = size - clusters + 1;
  const earlierSlack = [new Int32Array(slacks)];
  let least = Float64Array.from({ length: slacks }, (_, slack) => cost(0, slack + 1));
  for (let run = 1; run < clusters; run++) {
    const before = least;
    const chosen = new Int32Array(slacks);
    least = new Float64Array(slacks).fill(Infinity);
    const fill = (first: number, last: number, from: number, to: number): void => {
      if (first > last) return;
      const slack = (first + last) >>> 1;
      for (let earlier = from; earlier <= Math.min(to, slack); earlier++) {
        const total = before[earlier] + cost(run + earlier, run + 1 + slack);
        if (total >= least[slack]) continue;
        least[slack] = total;
        chosen[slack] = earlier;
      }
      fill(first, slack - 1, from, chosen[slack]);
      fill(slack + 1, last, chosen[slack], to);
    };
    fill(0, slacks - 1, 0, slacks - 1);
    earlierSlack.push(chosen);
  }

  const centers: number[] = [];
  for (let run = clusters - 1, end = size; run >= 0; run--) {
    const start = run + earlierSlack[run][end - run - 1];
    let count = 0;
    let offset = 0;
    for (let i = start; i < end; i++) {
      count += weights[i];
      offset += weights[i] * (values[i] - values[start]);
    }
    centers.push(values[start] + offset / count);
    end = start;
  }
  return centers.reverse();
}
