import * as z from "zod";
import { count, defineOperator, sampleOptions, targetOptions } from "../../src/core/contract/index.js";
import { type Dataset, takeRows } from "../../src/models/dataset.js";
import { type Estimator, filledFor } from "../../src/models/validation/estimators.js";
import { foldsFor } from "../../src/models/validation/folds.js";
import { defaultScoring, meanOfDefined, type Scoring, score } from "../../src/models/validation/metrics.js";
import { Random } from "../../src/stats/sampling/random.js";
import { estimatorOption, modelSupervision, scoringOptions, withEstimator } from "./modelling.js";
import { keepFrom } from "./ranking.js";
import { selectBySample } from "./sampled.js";
import { numberSelection } from "./selector.js";

const DRAWS = {
  normal: (random: Random): number => random.normal(),
  binomial: (random: Random): number => random.int(2),
  uniform: (random: Random): number => random.next(),
};

/** Each column's importance and the model's score, as means over the folds. */
function assess(
  estimator: Estimator,
  data: Dataset,
  cv: number,
  scoring: Scoring = defaultScoring(data.classes),
): { importances: number[]; modelScore: number } {
  const fits = foldsFor(data, cv).map(({ train, test }) => {
    const model = estimator.fit(takeRows(data, train));
    const held = takeRows(data, test);
    return { importances: model.importances(), score: score(scoring, held, model.predict(held.columns, test.length)) };
  });
  return {
    importances: data.columns.map((_, column) => meanOfDefined(fits.map(({ importances }) => importances[column]))),
    modelScore: meanOfDefined(fits.map((fit) => fit.score)),
  };
}

export const probeFeatureSelection = defineOperator({
  name: "ProbeFeatureSelection",
  summary: "Drops the columns that matter less to a model than random ones do.",
  notes:
    "The model is fitted on the columns and the probes together, once a fold. " +
    "Any but `gradient_boosting` sees a gap as the column's mean. " +
    "The scores are mean importances, and `threshold` is the probes'. `scoring` does not change the choice: it gives " +
    "`modelScore`, which tells whether the model is good enough for its importances to be trusted.",
  learns: "once",
  options: {
    ...numberSelection,
    ...targetOptions,
    ...estimatorOption,
    ...scoringOptions(5),
    nProbes: count.default(1).describe("How many random columns of each distribution."),
    distribution: z
      .enum(["normal", "binomial", "uniform", "all"])
      .default("normal")
      .describe("What the probes are drawn from; binomial is 0 or 1."),
    ...sampleOptions(),
  },
  supervision: modelSupervision,
  example: {
    params: { target: "late", cv: 3, nProbes: 3 },
    input: ["rain,gate,late", "0,4,0", "9,4,1", "1,7,0", "8,7,1", "2,1,0", "7,1,1"],
    output: ["rain,late", "0,0", "9,1", "1,0", "8,1", "2,0", "7,1"],
  },
  create(step, options) {
    const { distribution, nProbes, cv, scoring } = options;
    const draws = distribution === "all" ? Object.values(DRAWS) : [DRAWS[distribution]];
    return selectBySample(step, options, {
      columns: step.numbers(),
      labelled: true,
      decide(data) {
        const random = new Random(step.seed);
        const probes = draws.flatMap((draw) =>
          Array.from({ length: nProbes }, () => data.target.map(() => draw(random))),
        );
        const probed = { ...data, columns: [...data.columns, ...probes] };
        const { importances, modelScore } = withEstimator(step, options.estimator, (estimator) =>
          assess(estimator, filledFor(estimator, probed), cv, scoring),
        );
        const threshold = meanOfDefined(importances.splice(data.columns.length));
        return { ...keepFrom(importances, threshold), details: { threshold, modelScore } };
      },
    });
  },
});
