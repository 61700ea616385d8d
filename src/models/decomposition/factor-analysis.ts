import { factorize, solveFactored } from "./cholesky.js";
import { correlationOf, principalAxes } from "./covariance.js";
import type { Eigenpair, Square } from "./eigen.js";

/** A column's own noise keeps this share of its variance, where the likelihood would take it to 0 (a Heywood case). */
const LEAST_LOG_NOISE = Math.log(1e-6);
const LONGEST_STEP = 1;
const MOST_STEPS = 500;
const TOLERANCE = 1e-7;

/** The best factors for given noise variances, which are kept as logarithms. */
interface Profile {
  readonly logNoise: Float64Array;
  /** Of the correlations in units of the noise. An axis of variance 1 or less is no factor. */
  readonly axes: readonly Eigenpair[];
  /** Twice the negative log-likelihood of a row, up to a constant. */
  readonly loss: number;
  readonly gradient: Float64Array;
}

function profile(correlation: Square, logNoise: Float64Array, count: number): Profile {
  const scales = logNoise.map((x) => Math.exp(-x / 2));
  const scaled = correlation.map((row, i) => row.map((x, j) => x * scales[i] * scales[j]));
  const axes = principalAxes(scaled, count).filter(({ value }) => value > 1);
  const loss =
    logNoise.reduce((total, x, i) => total + x + scaled[i][i], 0) -
    axes.reduce((total, { value }) => total + value - Math.log(value) - 1, 0);
  const gradient = logNoise.map((_, i) =>
    axes.reduce((total, { value, vector }) => total + (value - 1) * vector[i] ** 2, 1 - scaled[i][i]),
  );
  return { logNoise, axes, loss, gradient };
}

/** A damped step of Fisher scoring in the `free` noise variances. */
function advance({ logNoise, axes, gradient }: Profile, free: readonly number[], damping: number): Float64Array {
  const unexplained = (i: number, j: number): number =>
    axes.reduce((rest, { vector }) => rest - vector[i] * vector[j], Number(i === j));
  const information = free.map((i, place) =>
    Float64Array.from(free.slice(0, place + 1), (j) => unexplained(i, j) ** 2 + (i === j ? damping : 0)),
  );
  factorize(information, damping);
  const step = solveFactored(
    information,
    Float64Array.from(free, (i) => -gradient[i]),
  );
  const shrink = LONGEST_STEP / Math.max(LONGEST_STEP, ...step.map(Math.abs));
  const next = logNoise.slice();
  for (const [place, i] of free.entries()) next[i] = Math.max(next[i] + shrink * step[place], LEAST_LOG_NOISE);
  return next;
}

/**
 * Factor analysis by maximum likelihood (Jöreskog 1967), which needs tens of steps where EM needs thousands. Returns,
 * for at most `count` factors, the weights that give a factor's expected value from a centred row.
 */
export function factorWeights(covariance: Square, count: number): Float64Array[] {
  const { matrix, unscale } = correlationOf(covariance);
  let fit = profile(matrix, new Float64Array(matrix.length).fill(Math.log(0.5)), count);
  for (let steps = 0, damping = 1; steps < MOST_STEPS && damping < 1e6; steps++) {
    const { logNoise, gradient } = fit;
    const free = [...matrix.keys()].filter((i) => logNoise[i] > LEAST_LOG_NOISE || gradient[i] < 0);
    if (free.every((i) => Math.abs(gradient[i]) < TOLERANCE)) break;
    const trial = profile(matrix, advance(fit, free, damping), count);
    damping = trial.loss < fit.loss ? Math.max(damping / 4, 1e-9) : damping * 8;
    if (trial.loss < fit.loss) fit = trial;
  }
  return fit.axes.map(({ value, vector }) =>
    unscale(vector.map((x, i) => (x * Math.sqrt(value - 1) * Math.exp(-fit.logNoise[i] / 2)) / value)),
  );
}
