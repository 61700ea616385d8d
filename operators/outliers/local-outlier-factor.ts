import { count, defineOperator, sampleOptions } from "../../src/core/contract/index.js";
import { areLocalDensities, fitLocalDensities, outlierFactor } from "../../src/models/neighbors/local-density.js";
import { actionOptions, checkAction } from "./actions.js";
import { contaminationOption, scoreRows, WHOLE_ROWS } from "./scores.js";

export const localOutlierFactor = defineOperator({
  name: "LocalOutlierFactor",
  summary: "Finds the rows that lie in a sparser place than their nearest neighbours do.",
  notes: `Whatever the action, it appends \`outlier_score\`: about 1 for an ordinary row, and more for a lonely one. Distances are
Euclidean, so scale the columns first. Every row is scored as a newcomer: one that is also in the sample meets itself
there, and tends to score a little lower. A saved model holds the sample.

${WHOLE_ROWS}`,
  learns: "sample",
  options: {
    ...actionOptions("flag"),
    nNeighbors: count.default(20).describe("How many neighbours a row is compared with."),
    ...contaminationOption(0.1),
    ...sampleOptions(2000),
  },
  validate: checkAction,
  example: {
    params: { nNeighbors: 2, contamination: 0.25 },
    input: ["x", "0", "1", "2", "3", "20"],
    output: ["x,outlier,outlier_score", "0,0,1", "1,0,1", "2,0,0.667", "3,0,1", "20,1,6.333"],
  },
  create: (step, options) =>
    scoreRows(step, options, (width) => ({
      fit(columns) {
        const others = columns[0].length - 1;
        if (others < options.nNeighbors)
          step.warn("the sample has too few rows for nNeighbors, so each row is compared with all the others.");
        return fitLocalDensities(columns, Math.min(options.nNeighbors, others));
      },
      form: areLocalDensities(width),
      scorer: outlierFactor,
      leastRows: 2,
      appendsScore: true,
    })),
});
