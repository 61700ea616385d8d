import * as z from "zod";
import * as packages from "#lazy";
import { count, defineOperator, is } from "../../src/core/contract/index.js";
import { linspace } from "../../src/stats/linspace.js";
import { Quantiles } from "../../src/stats/quantiles/quantiles.js";
import { countBelow, countUpTo } from "../../src/stats/search.js";
import { scaleColumns, scalerOptions } from "./scaler.js";

/** How near to 0 and 1 a rank may be, for its normal quantile to be finite. */
const MARGIN = 1e-7;

/** By way of percentages, as scikit-learn has them: the last bit decides whether a landmark is part of a run of ties. */
function landmarkRanks(landmarks: number): number[] {
  return linspace(0, 1, landmarks).map((rank) => (rank * 100) / 100);
}

function rankOf(x: number, landmarks: readonly number[]): number {
  const last = landmarks.length - 1;
  if (last < 0) return Number.NaN;
  if (x <= landmarks[0]) return 0;
  if (x >= landmarks[last]) return 1;
  const next = countBelow(landmarks, x);
  if (landmarks[next] === x) return (next + countUpTo(landmarks, x) - 1) / 2 / last;
  return (next - (landmarks[next] - x) / (landmarks[next] - landmarks[next - 1])) / last;
}

function valueAt(rank: number, landmarks: readonly number[]): number {
  const place = Math.min(Math.max(rank, 0), 1) * (landmarks.length - 1);
  const below = landmarks[Math.floor(place)];
  return below + (place % 1) * (landmarks[Math.ceil(place)] - below);
}

export const quantileTransformer = defineOperator({
  name: "QuantileTransformer",
  summary: "Replaces a value by its rank among the values seen, from 0 to 1 or as a normal score.",
  notes:
    "The rank is interpolated between `nQuantiles` evenly spaced quantiles. A value that several of them share " +
    "takes the middle of their ranks. Normal scores stay within ±5.2.",
  learns: "sketch",
  options: {
    ...scalerOptions,
    output: z.enum(["uniform", "normal"]).default("uniform").describe("The distribution of the result."),
    nQuantiles: count.min(2).default(1000).describe("How many quantiles describe the distribution."),
  },
  example: {
    params: {},
    input: ["bytes", "200", "1", "40000", "30", "5000"],
    output: ["bytes", "0.5", "0", "1", "0.25", "0.75"],
  },
  create(step, { output, nQuantiles }) {
    const normal = output === "normal" ? packages.distributions().normal : undefined;
    return scaleColumns(step, {
      summary: () => new Quantiles(),
      fit: (seen) => ({ landmarks: seen.quantiles(landmarkRanks(Math.min(nQuantiles, seen.count))) }),
      form: is.record({ landmarks: is.list(is.finite) }),
      refresh: "periodic",
      apply(x, { landmarks }) {
        const rank = rankOf(x, landmarks);
        return normal?.inv(Math.min(Math.max(rank, MARGIN), 1 - MARGIN), 0, 1) ?? rank;
      },
      invert(y, { landmarks }) {
        const rank = normal?.cdf(y, 0, 1) ?? y;
        return valueAt(normal && Math.min(rank, 1 - rank) < 1.01 * MARGIN ? Math.round(rank) : rank, landmarks);
      },
    });
  },
});
