import * as z from "zod";
import { defineOperator } from "../../src/core/contract/index.js";
import { covarianceOf, principalAxes, whitened } from "../../src/models/decomposition/covariance.js";
import { momentProjection } from "./linear-projection.js";
import { PROJECTION_NOTES, projectionOptions } from "./projection.js";

export const pca = defineOperator({
  name: "PCA",
  summary: "Projects the columns on the directions in which they vary most.",
  notes: `The directions are eigenvectors of the sample covariance, which is all that the step keeps. \`explain\` shows their weights
and the share of the variance that each holds. With \`whiten\`, a component that has no variance is 0.

${PROJECTION_NOTES}`,
  learns: "sketch",
  options: {
    ...projectionOptions("pca"),
    whiten: z.boolean().default(false).describe("Scale each component to a variance of 1."),
  },
  example: {
    params: {},
    input: ["x,y", "16,28", "4,12", "14,17", "6,23"],
    output: ["pca_0,pca_1", "10,0", "-10,0", "0,5", "0,-5"],
  },
  create: (step, options) =>
    momentProjection(step, options, (moments) => {
      const scatter = covarianceOf(moments, 1);
      const axes = principalAxes(scatter, options.nComponents);
      return {
        center: moments.mean,
        scatter,
        weights: axes.map((axis) => (options.whiten ? whitened(axis) : axis.vector)),
      };
    }),
});
