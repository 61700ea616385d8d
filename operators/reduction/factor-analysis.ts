import { defineOperator } from "../../src/core/contract/index.js";
import { covarianceOf } from "../../src/models/decomposition/covariance.js";
import { factorWeights } from "../../src/models/decomposition/factor-analysis.js";
import { momentProjection } from "./linear-projection.js";
import { PROJECTION_NOTES, projectionOptions } from "./projection.js";

export const factorAnalysis = defineOperator({
  name: "FactorAnalysis",
  summary: "Estimates hidden factors that the columns share, leaving out each column's own noise.",
  notes: `Each column is modelled as a weighted sum of the factors plus noise of its own, by maximum likelihood and with no rotation.
A row gets the factors' expected values. One factor takes 3 columns to pin down, two take 5, and three 6; with fewer, many
solutions fit equally well.

${PROJECTION_NOTES}`,
  learns: "sketch",
  options: projectionOptions("factor"),
  example: {
    params: { nComponents: 1 },
    input: ["algebra,geometry,logic", "8,8,8", "8,6,6", "6,8,6", "6,6,8", "2,2,2", "2,4,4", "4,2,4", "4,4,2"],
    output: ["factor_0", "1.385", "0.769", "0.769", "0.769", "-1.385", "-0.769", "-0.769", "-0.769"],
  },
  create: (step, options) =>
    momentProjection(step, options, (moments) => {
      const scatter = covarianceOf(moments, 0);
      return { center: moments.mean, scatter, weights: factorWeights(scatter, options.nComponents) };
    }),
});
