import * as z from "zod";
import { defineOperator, targetOptions } from "../../src/core/contract/index.js";
import type { Dataset } from "../../src/models/dataset.js";
import { withoutGaps } from "../../src/models/gaps.js";
import { fitStandardization } from "../../src/models/standardize.js";
import { correlationOptions, dropCorrelated } from "./correlated.js";
import { estimatorOption, modelSupervision, scoresAlone, scoringOptions, withEstimator } from "./modelling.js";
import { bestFirst } from "./ranking.js";
import { selectBySample } from "./sampled.js";

const MERITS = {
  missing_values: (present: Float64Array): number => present.length,
  cardinality: (present: Float64Array): number => new Set(present).size,
  variance: (present: Float64Array): number => fitStandardization([present]).scales[0] ** 2,
};

const BY_MODEL = { selectBy: ["model_performance"] };

export const smartCorrelatedSelection = defineOperator({
  name: "SmartCorrelatedSelection",
  summary: "Keeps the best column of each correlated group.",
  notes:
    "The columns are ranked by their scores: how many values they have, how many different ones, their variance, " +
    "or how well each predicts the target alone. Going down the ranking, a column is dropped if it is correlated " +
    "with one that has stayed, which `correlatedWith` names. Only `model_performance` needs a target.",
  learns: "once",
  options: {
    ...correlationOptions,
    selectBy: z
      .enum(["missing_values", "cardinality", "variance", "model_performance"])
      .default("missing_values")
      .describe("Prefer the fewest gaps, the most different values, the greatest variance or the best score alone."),
    ...targetOptions,
    ...estimatorOption,
    ...scoringOptions(3),
  },
  supervision: (options) => (options.selectBy === "model_performance" ? modelSupervision(options) : undefined),
  onlyWith: { estimator: BY_MODEL, scoring: BY_MODEL, cv: BY_MODEL },
  example: {
    params: {},
    settings: { target: "late" },
    input: ["miles,km,late", "100,161,0", ",483,0", "500,805,1", "900,1448,1"],
    output: ["km,late", "161,0", "483,0", "805,1", "1448,1"],
  },
  create(step, options) {
    const { selectBy } = options;
    const columns = step.numbers();
    const merits = (data: Dataset): number[] =>
      selectBy === "model_performance"
        ? withEstimator(step, options.estimator, (estimator) => scoresAlone(step, data, options, () => estimator))
        : data.columns.map(withoutGaps).map(MERITS[selectBy]);
    return selectBySample(step, options, {
      columns,
      labelled: selectBy === "model_performance",
      decide(data) {
        const scores = merits(data);
        return { ...dropCorrelated(columns, data, bestFirst(scores), options), scores };
      },
    });
  },
});
