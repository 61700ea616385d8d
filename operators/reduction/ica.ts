import { defineOperator, type StepContext, sampleOptions, sampleRows } from "../../src/core/contract/index.js";
import { type Columns, rowsOf } from "../../src/models/dataset.js";
import { covarianceOf, principalAxes, whitened } from "../../src/models/decomposition/covariance.js";
import { combine } from "../../src/models/decomposition/eigen.js";
import { fastIca } from "../../src/models/decomposition/fast-ica.js";
import { centered } from "../../src/models/vectors.js";
import { CoMoments } from "../../src/stats/moments/co-moments.js";
import { Random } from "../../src/stats/sampling/random.js";
import { type LinearFit, linearProjection } from "./linear-projection.js";
import { overColumns, PROJECTION_NOTES, projectionOptions, requireRows } from "./projection.js";

function unmix(step: StepContext, columns: Columns, count: number): LinearFit {
  const moments = new CoMoments(columns.length);
  for (const row of rowsOf(columns)) moments.add(row);
  requireRows(step, moments.count, 2);
  const scatter = covarianceOf(moments, 0);
  const whitening = principalAxes(scatter, count)
    .filter(({ value }) => value > 0)
    .map(whitened);
  const deviations = columns.map(centered);
  const white = whitening.map((weights) => combine(deviations, weights));
  const { rotation, converged } = fastIca(white, new Random(step.seed));
  if (!converged)
    step.warn("the components did not settle, as happens with normally distributed data. Ask for fewer, or use PCA.");
  return { center: moments.mean, scatter, weights: rotation.map((row) => combine(whitening, row)) };
}

export const ica = defineOperator({
  name: "ICA",
  summary: "Separates columns that are mixtures of independent signals into those signals.",
  notes: `FastICA with the log cosh contrast turns the leading principal components until they are as far from normal as can be.
The results have mean 0 and variance 1, and come in no particular order.

${PROJECTION_NOTES}`,
  learns: "sample",
  options: { ...projectionOptions("ica"), ...sampleOptions() },
  example: {
    params: {},
    input: ["left,right", "4,3", "2,-1", "-2,1", "-4,-3"],
    output: ["ica_0,ica_1", "1,1", "1,-1", "-1,1", "-1,-1"],
  },
  create: (step, options) =>
    overColumns(step, (columns) => {
      const { learn, data } = sampleRows(step, "sample", columns, options);
      return linearProjection(step, columns, options, {
        learn,
        fit: () => unmix(step, data().columns, options.nComponents),
      });
    }),
});
