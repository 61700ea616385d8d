import { countBelow } from "../../stats/search.js";
import { optimalCenters } from "./optimal-k-means.js";

const MAX_ROUNDS = 100;
/** EM ends when a round moves the mean log-likelihood by less than this. */
const TOLERANCE = 1e-3;
/** Of values scaled to a range of 1. It keeps a component that sits on one value from an infinite likelihood. */
const LEAST_VARIANCE = 1e-24;

/** One normal curve, with the sums from which its next estimate follows. */
class Component {
  private logHeight = 0;
  private halfPrecision = 0;
  private weight = 0;
  private sum = 0;
  private squares = 0;

  constructor(public mean: number) {}

  /** Up to a constant that all components share. */
  logDensity(x: number): number {
    return this.logHeight - this.halfPrecision * (x - this.mean) * (x - this.mean);
  }

  claim(x: number, share: number): void {
    const deviation = x - this.mean;
    this.weight += share;
    this.sum += share * deviation;
    this.squares += share * deviation * deviation;
  }

  /** Moves to what it has claimed. Returns whether that was anything. */
  update(): boolean {
    const { weight, sum, squares } = this;
    const variance = Math.max(0, squares / weight - (sum / weight) ** 2) + LEAST_VARIANCE;
    this.mean += sum / weight;
    this.logHeight = Math.log(weight) - Math.log(variance) / 2;
    this.halfPrecision = 0.5 / variance;
    this.weight = this.sum = this.squares = 0;
    return weight > 0;
  }
}

/** Shares each value out among the components, and returns the mean log-likelihood. */
function shareOut(values: Float64Array, components: readonly Component[]): number {
  const densities = new Float64Array(components.length);
  let logLikelihood = 0;
  for (const x of values) {
    let peak = -Infinity;
    for (let c = 0; c < densities.length; c++) {
      densities[c] = components[c].logDensity(x);
      peak = Math.max(peak, densities[c]);
    }
    let total = 0;
    for (let c = 0; c < densities.length; c++) {
      densities[c] = Math.exp(densities[c] - peak);
      total += densities[c];
    }
    for (let c = 0; c < densities.length; c++) components[c].claim(x, densities[c] / total);
    logLikelihood += peak + Math.log(total);
  }
  return logLikelihood / values.length;
}

/**
 * The rising means of a mixture of at most `count` normal curves, each with its own variance: EM (Dempster, Laird and
 * Rubin 1977), from the optimal k-means clusters.
 */
export function mixtureMeans(values: Float64Array, count: number): number[] {
  const low = values.reduce((a, b) => Math.min(a, b));
  const range = values.reduce((a, b) => Math.max(a, b)) - low || 1;
  const scaled = values.map((x) => (x - low) / range);
  const centers = optimalCenters(scaled.toSorted(), count);
  const borders = centers.slice(1).map((center, i) => (centers[i] + center) / 2);
  let components = centers.map((mean) => new Component(mean));
  for (const x of scaled) components[countBelow(borders, x)].claim(x, 1);
  components = components.filter((component) => component.update());
  for (let round = 0, previous = -Infinity; round < MAX_ROUNDS; round++) {
    const logLikelihood = shareOut(scaled, components);
    components = components.filter((component) => component.update());
    if (Math.abs(logLikelihood - previous) < TOLERANCE) break;
    previous = logLikelihood;
  }
  return components.map(({ mean }) => low + mean * range).sort((a, b) => a - b);
}
