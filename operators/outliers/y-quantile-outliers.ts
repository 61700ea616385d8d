import * as z from "zod";
import {
  columnOptions,
  defineOperator,
  is,
  optionalNumbers,
  sampleOptions,
  sampleRows,
  targetOption,
} from "../../src/core/contract/index.js";
import { Quantiles } from "../../src/stats/quantiles/quantiles.js";
import { quantileEdges } from "../binning/bins.js";
import { binCount } from "../binning/options.js";
import { binAmong, binsBetween } from "../binning/placing.js";
import { actionOptions, actOnBounds, around, type Bounds, checkAction, tailOption } from "./actions.js";
import { iqrBounds, iqrOptions, madBounds, madOptions } from "./fences.js";

const UNBOUNDED = around(0, Infinity);
const OPTIONS_OF = { mad: madOptions, iqr: iqrOptions };

/** A bin that got no row has no bounds. */
const FIT = is.record<{ edges: number[]; bins: unknown[] }>(
  { edges: is.rising, bins: is.list(is.record({ lower: is.number, upper: is.number, median: is.finiteOrGap })) },
  ({ edges, bins }) => bins.length === binsBetween(edges),
);

function rule(detector: "mad" | "iqr", given: object): (seen: Quantiles) => Bounds {
  const options = z.object({ ...madOptions, ...iqrOptions }).parse(given);
  return (seen) => (detector === "mad" ? madBounds : iqrBounds)(seen, options);
}

export const yQuantileOutliers = defineOperator({
  name: "YQuantileOutliers",
  summary: "Finds the labels that are unusual among the rows with a similar value in one column.",
  notes: `The column is cut at its quantiles, and within each bin the target gets bounds of its own, as from MADOutliers or
IQROutliers. The action falls on the target: the flag is \`{target}_outlier\`, and \`median\` writes that of the bin. A row
that lacks either value passes.`,
  learns: "sample",
  options: {
    ...actionOptions("flag"),
    ...columnOptions("the numeric one, if there is just one besides the target"),
    ...targetOption,
    nBins: binCount.default(5).describe("How many bins of equal frequency."),
    detector: z.enum(["mad", "iqr"]).default("mad").describe("The rule within each bin."),
    detectorOptions: z
      .object({
        threshold: madOptions.threshold.unwrap().optional(),
        k: iqrOptions.k.unwrap().optional(),
        intervalLength: iqrOptions.intervalLength.unwrap().optional(),
        method: iqrOptions.method.unwrap().optional(),
      })
      .optional()
      .describe("For mad, threshold; for iqr, k, intervalLength and method. Default: as in those operators."),
    ...tailOption,
    ...sampleOptions(),
  },
  validate(options) {
    const { detector, detectorOptions = {} } = options;
    const known = Object.keys(OPTIONS_OF[detector]);
    const foreign = Object.keys(detectorOptions).find((name) => !known.includes(name));
    if (foreign === undefined) return checkAction(options);
    return `the detector ${detector} has no option ${foreign}. It takes ${known.join(", ")}.`;
  },
  supervision: () => ({ as: "number" }),
  example: {
    params: { target: "rent", nBins: 2 },
    input: ["area,rent", "20,500", "25,520", "30,1500", "80,1480", "85,1500", "90,1530"],
    output: ["area,rent,rent_outlier", "20,500,0", "25,520,0", "30,1500,1", "80,1480,0", "85,1500,0", "90,1530,0"],
  },
  create(step, options) {
    const { nBins, sampleSize, detector, detectorOptions = {} } = options;
    const columns = step.numbers();
    if (columns.length !== 1)
      step.fail(`it bins by one numeric column, and has ${columns.length}. Name one with its columns option.`);
    const [x] = columns;
    const target = optionalNumbers(step, step.target.name);
    const sample = sampleRows(step, "sample", columns, { sampleSize, labelled: true });
    const boundsOf = rule(detector, detectorOptions);
    const fitted = step.fitted(
      "bins",
      () => {
        const {
          columns: [values],
          target: labels,
          rows,
        } = sample.data();
        if (rows === 0) step.fail("no row to fit on has both a value and a label. Use a longer warm-up.");
        const edges = quantileEdges(Quantiles.of(values), nBins);
        const groups = Array.from({ length: binsBetween(edges) }, () => new Quantiles());
        for (const [i, value] of values.entries()) groups[binAmong(edges, "left", value)].add(labels[i]);
        return { edges, bins: groups.map((seen) => ({ ...boundsOf(seen), median: seen.quantile(0.5) })) };
      },
      FIT,
    );
    const binOf = (row: number): Bounds & { median: number } =>
      fitted.value.bins[binAmong(fitted.value.edges, "left", x.values[row])];
    const bounds = (row: number): Bounds => (Number.isNaN(x.values[row]) ? UNBOUNDED : binOf(row));
    return {
      learn: sample.learn,
      bind: actOnBounds(target, options, bounds, (row) => binOf(row).median),
      describe: () => ({ [x.name]: fitted.value }),
    };
  },
});
