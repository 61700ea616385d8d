import { minimize } from "../minimize.js";

interface Group {
  readonly count: number;
  readonly mean: number;
  /** Of the population. */
  readonly variance: number;
}

interface RandomEffects {
  /** The overall mean, μ. */
  readonly mean: number;
  /** The variance of the noise over that of the groups' effects, σ² / τ². */
  readonly ratio: number;
}

/** Fits y = μ + a group's effect + noise by restricted maximum likelihood, with μ and σ² profiled out. */
export function fitRandomEffects(groups: readonly Group[]): RandomEffects {
  const origin = groups[0]?.mean ?? Number.NaN;
  // Groups of one size have one weight, so the likelihood needs only these sums of their means.
  const bySize = new Map<number, { groups: number; sum: number; squares: number }>();
  let rows = 0;
  let within = 0;
  for (const { count, mean, variance } of groups) {
    const sums = bySize.get(count) ?? { groups: 0, sum: 0, squares: 0 };
    bySize.set(count, {
      groups: sums.groups + 1,
      sum: sums.sum + (mean - origin),
      squares: sums.squares + (mean - origin) ** 2,
    });
    rows += count;
    within += count * variance;
  }
  const profile = (ratio: number): { mean: number; deviance: number } => {
    let [weight, sum, squares, logDeterminant] = [0, 0, 0, 0];
    for (const [size, sums] of bySize) {
      const precision = size / (1 + size / ratio);
      weight += precision * sums.groups;
      sum += precision * sums.sum;
      squares += precision * sums.squares;
      logDeterminant += sums.groups * Math.log1p(size / ratio);
    }
    const residual = within + squares - (sum * sum) / weight;
    return {
      mean: origin + sum / weight,
      deviance: (rows - 1) * Math.log(residual) + logDeterminant + Math.log(weight),
    };
  };
  // With one row a group, effects cannot be told from noise.
  const ratio =
    rows === groups.length
      ? Number.POSITIVE_INFINITY
      : Math.exp(minimize((log) => profile(Math.exp(log)).deviance, -25, 25));
  return { mean: profile(ratio).mean, ratio };
}
