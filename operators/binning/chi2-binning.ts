import * as z from "zod";
import * as packages from "#lazy";
import { defineOperator, targetOptions } from "../../src/core/contract/index.js";
import { joinNeighbors } from "../../src/models/clustering/join-neighbors.js";
import { chiSquareOfPair } from "../../src/models/dependence/significance.js";
import { sum } from "../../src/models/vectors.js";
import { binBySample, equalSteps } from "./bins.js";
import { binCount, checkWriting, maxBinsOption, sampledBinOptions } from "./options.js";
import { binAmong, binsBetween } from "./placing.js";

/** A bin's lower edge, and its rows of each class. */
interface Tally {
  readonly low: number;
  readonly counts: Float64Array;
}

export const chi2Binning = defineOperator({
  name: "Chi2Binning",
  summary: "Starts from narrow bins, and joins the neighbours whose classes a chi-square test cannot tell apart.",
  notes: `This is ChiMerge (Kerber 1992). An empty bin is part of the one below it. Then the two neighbours that are most alike
by Pearson's statistic become one, again and again, until every pair differs at the level \`alpha\` and no more than
\`maxBins\` are left, or only \`minBins\` are. The test has one degree of freedom fewer than the target has classes.`,
  learns: "sample",
  options: {
    ...sampledBinOptions,
    ...targetOptions,
    ...maxBinsOption,
    minBins: binCount.default(2).describe("Joining stops at this many bins."),
    alpha: z.number().gt(0).lt(1).default(0.05).describe("The significance level: the lower, the fewer bins."),
    initialBins: binCount.default(20).describe("How many bins of equal width to start from."),
  },
  validate: (options) =>
    options.minBins > Math.min(options.maxBins, options.initialBins)
      ? "minBins must not be above maxBins or initialBins."
      : checkWriting(options),
  supervision: () => ({ as: "classes" }),
  example: {
    params: { target: "passed", initialBins: 4, suffix: "_bin" },
    input: ["hours,passed", "0,no", "3,no", "5,no", "7,yes", "8,yes"],
    output: ["hours,passed,hours_bin", "0,no,0", "3,no,0", "5,no,0", "7,yes,1", "8,yes,1"],
  },
  create(step, options) {
    const { initialBins, minBins, maxBins, alpha, closed } = options;
    const classes = step.target.classes?.length ?? 0;
    return binBySample(step, options, {
      labelled: true,
      cut({ values, labels, seen }) {
        const edges = equalSteps(seen.min, seen.max, initialBins);
        const tallies = edges.slice(0, binsBetween(edges)).map((low) => ({ low, counts: new Float64Array(classes) }));
        for (const [i, x] of values.entries()) tallies[binAmong(edges, closed, x)].counts[labels[i]]++;
        const critical = packages.distributions().chisquare.inv(1 - alpha, classes - 1);
        const filled = tallies.filter(({ counts }) => sum(counts) > 0);
        const joined = joinNeighbors<Tally>(filled, {
          cost: (left, right) => chiSquareOfPair(left.counts, right.counts),
          join: (left, right) => ({ low: left.low, counts: left.counts.map((rows, i) => rows + right.counts[i]) }),
          proceed: (statistic, bins) => bins > minBins && (bins > maxBins || statistic < critical),
        });
        return { inner: joined.slice(1).map(({ low }) => low) };
      },
    });
  },
});
