import { count, defineOperator, sampleOptions } from "../../src/core/contract/index.js";
import {
  fitIsolationTrees,
  type IsolationTrees,
  isIsolationForest,
  isolationScore,
} from "../../src/models/trees/isolation-forest.js";
import { Random } from "../../src/stats/sampling/random.js";
import { actionOptions, checkAction } from "./actions.js";
import { contaminationOption, scoreRows, WHOLE_ROWS } from "./scores.js";

export const isolationForest = defineOperator({
  name: "IsolationForest",
  summary: "Finds the rows that a few random cuts are enough to set apart from the rest.",
  notes: `Each tree is grown on up to 256 rows of the sample. Whatever the action, it appends \`outlier_score\`, from 0 to 1: about
0.5 or less is ordinary. The columns' units do not matter.

${WHOLE_ROWS}`,
  learns: "sample",
  options: {
    ...actionOptions("flag"),
    nEstimators: count.max(10_000).default(100).describe("How many trees."),
    ...contaminationOption(0.1),
    ...sampleOptions(),
  },
  validate: checkAction,
  example: {
    params: {},
    input: ["logins,failures", "3,0", "3,0", "3,0", "90,85"],
    output: ["logins,failures,outlier,outlier_score", "3,0,0,0.438", "3,0,0,0.438", "3,0,0,0.438", "90,85,1,0.688"],
  },
  create: (step, options) =>
    scoreRows<IsolationTrees>(step, options, (width) => ({
      fit: (columns) => ({ model: fitIsolationTrees(columns, options.nEstimators, new Random(step.seed)) }),
      form: isIsolationForest(width),
      scorer: (trees) => (row) => isolationScore(trees, row),
      leastRows: 2,
      appendsScore: true,
    })),
});
