import { defineOperator, RowVector, type StepContext, targetOptions } from "../../src/core/contract/index.js";
import { covarianceOf, discriminants } from "../../src/models/decomposition/covariance.js";
import { addScaled } from "../../src/models/vectors.js";
import { CoMoments } from "../../src/stats/moments/co-moments.js";
import { type LinearFit, linearProjection } from "./linear-projection.js";
import { overColumns, PROJECTION_NOTES, projectionOptions, requireRows } from "./projection.js";

function fitDiscriminants(step: StepContext, classes: readonly CoMoments[]): LinearFit {
  const present = classes.filter(({ count }) => count > 0);
  const all = new CoMoments(classes[0].width);
  for (const moments of present) all.merge(moments);
  requireRows(step, present.length, 2, "classes with a complete row");
  requireRows(step, all.count, present.length + 1, `complete rows for its ${present.length} classes`);
  const center = all.mean;
  const scatter = covarianceOf(all, 0);
  const [within, between] = [0, 1].map(() => scatter.map((row) => new Float64Array(row.length)));
  for (const moments of present) {
    const offset = moments.mean.map((x, i) => x - center[i]);
    for (const [i, row] of covarianceOf(moments, 0).entries()) {
      addScaled(within[i], row, moments.count / (all.count - present.length));
      addScaled(between[i], offset, (offset[i] * moments.count) / all.count);
    }
  }
  const found = discriminants(within, between).slice(0, present.length - 1);
  if (found.length === 0) step.fail("no column varies within a class, so there is no spread to measure by.");
  const total = found.reduce((sum, { ratio }) => sum + ratio, 0);
  return {
    center,
    scatter,
    weights: found.map(({ weights }) => weights),
    shares: found.map(({ ratio }) => ratio / total),
  };
}

export const lda = defineOperator({
  name: "LDA",
  summary: "Projects the columns on the directions that best tell the target's classes apart.",
  notes: `Fisher's linear discriminants, in units of the standard deviation within a class. There are no more of them than columns,
nor than one less than the classes, whatever \`nComponents\` is: two classes give only \`lda_0\`. A column that is constant within
every class is left out.

${PROJECTION_NOTES}`,
  learns: "sketch",
  options: { ...projectionOptions("lda"), ...targetOptions },
  supervision: () => ({ as: "classes" }),
  example: {
    params: { target: "kind" },
    input: ["x,y,kind", "1,5,a", "2,2,a", "3,5,a", "7,5,b", "8,2,b", "9,5,b"],
    output: ["kind,lda_0", "a,-4", "a,-3", "a,-2", "b,2", "b,3", "b,4"],
  },
  create: (step, options) =>
    overColumns(step, (columns) => {
      const { target } = step;
      const vector = new RowVector(columns);
      const classes = (target.classes ?? []).map((_, i) => step.learnt(`class ${i}`, new CoMoments(columns.length)));
      const nComponents = Math.min(options.nComponents, classes.length - 1, columns.length);
      const projection = linearProjection(
        step,
        columns,
        { ...options, nComponents },
        {
          learn(row) {
            if (vector.read(row)) classes[target.at(row)].add(vector.values);
          },
          fit: () => fitDiscriminants(step, classes),
        },
      );
      return { ...projection, labelParameters: () => columns.length };
    }),
});
