import type { Distribution } from "./distribution.js";
import type { Quantiles } from "./quantiles.js";

/** Bins of equal width. Each holds its lower edge and not its upper, unless that is the greatest value. */
export interface Histogram {
  readonly edges: readonly number[];
  readonly counts: readonly number[];
  /** How many values lie beyond the edges. */
  readonly below: number;
  readonly above: number;
}

/** What the values are, which decides where edges look natural. */
type Grain = "decimal" | "whole" | "milliseconds";

const MOST_BINS = 48;
/** A day, an hour, a minute, a second, a millisecond. */
const TIME_STEPS = [86_400_000, 3_600_000, 60_000, 1000, 1];

/** All the values, unless far outliers would squeeze the rest into a few bins. */
export function bulkOf(seen: Quantiles): [low: number, high: number] {
  const [low, high] = seen.quantiles([0.01, 0.99]);
  const span = high - low;
  if (span === 0 || seen.max - seen.min <= 1.5 * span) return [seen.min, seen.max];
  return [Math.max(seen.min, low - span / 10), Math.min(seen.max, high + span / 10)];
}

function roundWidth(least: number, grain: Grain): number {
  if (grain === "milliseconds") {
    const unit = TIME_STEPS.find((step) => step <= 2 * least) ?? 1;
    return Math.max(1, Math.ceil(least / unit)) * unit;
  }
  const power = 10 ** Math.floor(Math.log10(least));
  const width = power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
  return grain === "whole" ? Math.max(1, width) : width;
}

/** Bins that are a little narrower than the steps between rounded values would draw a comb. */
function leastWidth(low: number, high: number, known: Float64Array = new Float64Array()): number {
  const least = high / MOST_BINS - low / MOST_BINS;
  const step = known.reduce((least, x, i) => (i === 0 ? least : Math.min(least, x - known[i - 1])), Infinity);
  return step > least && step < 4 * least ? 0.999 * step : least;
}

function edgesFor(low: number, high: number, width: number, grain: Grain): number[] {
  // A bin for each whole number has that number in its middle.
  const shift = grain === "whole" && width === 1 ? -0.5 : 0;
  const first = Math.floor(low / width);
  const bins = Math.floor(high / width) - first + 1;
  // Rounded, so that 0.3 falls in the bin from 0.3 and not below 3 * 0.1.
  const edges = Array.from({ length: bins + 1 }, (_, i) => Number(((first + i) * width + shift).toPrecision(15)));
  const rising = edges.every((edge, i) => Number.isFinite(edge) && (i === 0 || edge > edges[i - 1]));
  return rising && edges.length > 1 && edges[0] <= low && edges[bins] >= high ? edges : [low, high];
}

/** How many values are below x, found by bisecting the estimated quantiles. */
export function estimatedRank(seen: Quantiles, x: number): number {
  if (x <= seen.min || x > seen.max) return x <= seen.min ? 0 : seen.count;
  let [low, high] = [0, 1];
  while ((high - low) * seen.count > 0.5) {
    const middle = (low + high) / 2;
    if (seen.quantile(middle) < x) low = middle;
    else high = middle;
  }
  return Math.round(high * seen.count);
}

function exactRank({ values, weights }: Distribution, x: number): number {
  let rank = 0;
  for (let i = 0; i < values.length && values[i] < x; i++) rank += weights[i];
  return rank;
}

/** The histogram of at least one value, on round edges. Its counts are exact as long as the quantiles are. */
export function histogramOf(seen: Quantiles, grain: Grain): Histogram {
  const [low, high] = bulkOf(seen);
  const known = Number.isNaN(seen.distinct) ? undefined : seen.distribution();
  const width = roundWidth(leastWidth(low, high, known?.values), grain);
  const edges = low === high ? [low, high] : edgesFor(low, high, width, grain);
  const ranks = edges.map((edge, i) => {
    if (i === edges.length - 1 && edge >= seen.max) return seen.count;
    return known ? exactRank(known, edge) : estimatedRank(seen, edge);
  });
  const counts = ranks.slice(1).map((rank, i) => rank - ranks[i]);
  return { edges, counts, below: ranks[0], above: seen.count - ranks[counts.length] };
}
