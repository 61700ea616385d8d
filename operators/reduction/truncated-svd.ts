import { defineOperator } from "../../src/core/contract/index.js";
import { covarianceOf, principalAxes, trace, varianceAlong } from "../../src/models/decomposition/covariance.js";
import { momentProjection } from "./linear-projection.js";
import { PROJECTION_NOTES, projectionOptions } from "./projection.js";

export const truncatedSVD = defineOperator({
  name: "TruncatedSVD",
  summary: "Projects the columns on their leading singular vectors, without centring them.",
  notes: `This is PCA about the origin, not the mean: a row of zeros stays at zero, which suits counts and one-hot columns.

${PROJECTION_NOTES}`,
  learns: "sketch",
  options: projectionOptions("svd"),
  example: {
    params: {},
    input: ["cats,dogs,tax", "3,4,0", "6,8,0", "0,0,2", "0,0,0"],
    output: ["svd_0,svd_1", "5,0", "10,0", "0,2", "0,0"],
  },
  create: (step, options) =>
    momentProjection(step, options, (moments) => {
      const { mean } = moments;
      const covariance = covarianceOf(moments, 0);
      const scatter = covariance.map((row, i) => row.map((x, j) => x + mean[i] * mean[j]));
      const weights = principalAxes(scatter, options.nComponents).map(({ vector }) => vector);
      const shares = weights.map((axis) => varianceAlong(covariance, axis) / trace(covariance));
      return { center: new Float64Array(mean.length), scatter, weights, shares };
    }),
});
