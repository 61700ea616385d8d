import { type Column, defineOperator, sampleOptions, targetOptions } from "../../src/core/contract/index.js";
import { readRow } from "../../src/models/dataset.js";
import type { Estimator } from "../../src/models/validation/estimators.js";
import { argMax, sum } from "../../src/models/vectors.js";
import { type Binning, binningOptions, fitBins } from "./bins.js";
import { modelSupervision, scoresAlone, scoreThresholdOption, scoringOptions } from "./modelling.js";
import { keepFrom } from "./ranking.js";
import { selectBySample } from "./sampled.js";
import { anySelection } from "./selector.js";

/** Returns what gives the mean of `values` in a bin, or over all the rows for a bin that has none. */
function meansByBin(bins: Float64Array, values: Float64Array): (bin: number) => number {
  const [totals, sizes]: number[][] = [[], []];
  for (const [row, bin] of bins.entries()) {
    totals[bin] = (totals[bin] ?? 0) + values[row];
    sizes[bin] = (sizes[bin] ?? 0) + 1;
  }
  const overall = sum(values) / values.length;
  return (bin) => (sizes[bin] > 0 ? totals[bin] / sizes[bin] : overall);
}

function targetMeans(column: Column, binning: Binning): Estimator {
  return {
    fit({ columns: [training], target, classes }) {
      const binOf = fitBins(column, training, binning);
      const bins = training.map(binOf);
      const isOfClass = (label: number): Float64Array => target.map((own) => Number(own === label));
      const outcomes = classes > 2 ? Array.from({ length: classes }, (_, label) => isOfClass(label)) : [target];
      const means = outcomes.map((outcome) => meansByBin(bins, outcome));
      return {
        predict([values]) {
          const predicted = means.map((meanOf) => values.map(binOf).map(meanOf));
          if (classes <= 2) return { values: predicted[0] };
          const shares = new Float64Array(classes);
          return { values: values.map((_, row) => argMax(readRow(predicted, row, shares))), probabilities: predicted };
        },
        importances: () => Float64Array.of(1),
      };
    },
  };
}

export const selectByTargetMeanPerformance = defineOperator({
  name: "SelectByTargetMeanPerformance",
  summary: "Keeps the columns whose bins or categories predict the target by its mean in each.",
  notes:
    "It needs no model, and takes text as it is. Each fold is predicted with the bins and the means of the others, " +
    "and a bin that they lack gets their overall mean. With more than two classes, the prediction is each class's " +
    "share of the bin. Gaps are left out.",
  learns: "once",
  options: {
    ...anySelection,
    ...targetOptions,
    ...binningOptions({ nBins: 5, strategy: "equal_width" }),
    ...scoringOptions(3),
    ...scoreThresholdOption,
    ...sampleOptions(),
  },
  supervision: modelSupervision,
  example: {
    params: { target: "late", cv: 2 },
    input: ["sky,gate,late", "storm,4,1", "clear,4,0", "storm,9,1", "clear,9,0"],
    output: ["sky,late", "storm,1", "clear,0", "storm,1", "clear,0"],
  },
  create(step, options) {
    const columns = step.values();
    return selectBySample(step, options, {
      columns,
      labelled: true,
      decide: (data) =>
        keepFrom(
          scoresAlone(step, data, options, (i) => targetMeans(columns[i], options)),
          options.threshold,
        ),
    });
  },
});
