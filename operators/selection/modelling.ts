import * as z from "zod";
import type { StepContext } from "../../src/core/contract/index.js";
import type { Supervision } from "../../src/core/contract/operator.js";
import type { Dataset } from "../../src/models/dataset.js";
import { crossValidate } from "../../src/models/validation/cross-validation.js";
import {
  type CustomEstimator,
  customEstimator,
  isCustomEstimator,
} from "../../src/models/validation/custom-estimator.js";
import {
  ESTIMATOR_NAMES,
  type Estimator,
  type EstimatorName,
  namedEstimator,
} from "../../src/models/validation/estimators.js";
import { foldsFor } from "../../src/models/validation/folds.js";
import { defaultScoring, SCORINGS, type Scoring } from "../../src/models/validation/metrics.js";
import { eachAlone } from "./sampled.js";

/** The user's own estimator. A saved pipeline holds no code, so it notes only that there was one. */
class OwnEstimator {
  constructor(readonly model: CustomEstimator | undefined) {}

  toJSON(): { custom: true } {
    return { custom: true };
  }
}

const ownEstimator = z
  .custom<CustomEstimator>((value) => isCustomEstimator(value) || Object(value).custom === true)
  .transform((value) => new OwnEstimator(isCustomEstimator(value) ? value : undefined));

export const estimatorOption = {
  estimator: z
    .union([z.enum(ESTIMATOR_NAMES), ownEstimator])
    .default("auto")
    .describe("The model; auto is logistic or linear regression. In code, also any object with fit and predict."),
};

export function scoringOptions(folds: number): {
  scoring: z.ZodOptional<z.ZodEnum<{ [Name in Scoring]: Name }>>;
  cv: z.ZodDefault<z.ZodInt>;
} {
  return {
    scoring: z
      .enum(SCORINGS)
      .optional()
      .describe("How predictions are scored. Default: roc_auc for two classes, accuracy for more, else r2."),
    cv: z.int().min(2).default(folds).describe("How many folds: runs of consecutive rows, stratified for classes."),
  };
}

export const scoreThresholdOption = {
  threshold: z.number().optional().describe("A column that scores less is dropped. Default: the mean score."),
};

interface ModelOptions {
  readonly estimator?: EstimatorName | OwnEstimator;
  readonly scoring?: Scoring | undefined;
}

/** An estimator or a score that is for classes makes classes of a numeric target, such as 1, 2 and 3. */
export function modelSupervision({ estimator, scoring }: ModelOptions): Supervision {
  const forClasses = estimator === "logistic_regression" || ["roc_auc", "accuracy", "f1"].includes(scoring ?? "");
  return { as: forClasses ? "classes" : "auto" };
}

/** Does some work with the step's estimator. What the estimator cannot do is the step's failure. */
export function withEstimator<Result>(
  step: StepContext,
  choice: EstimatorName | OwnEstimator,
  work: (estimator: Estimator) => Result,
): Result {
  const lost = (): never =>
    step.fail("its estimator was an object in code, which is not saved. To fit again, build the pipeline in code.");
  const estimator =
    typeof choice === "string" ? namedEstimator(choice, step.seed) : customEstimator(choice.model ?? lost(), step.seed);
  try {
    return work(estimator);
  } catch (error) {
    if (error instanceof RangeError || error instanceof TypeError) step.fail(error.message);
    throw error;
  }
}

/** Each column's cross-validated score as the only input of an estimator. */
export function scoresAlone(
  step: StepContext,
  data: Dataset,
  { scoring = defaultScoring(data.classes), cv }: ModelOptions & { readonly cv: number },
  estimatorFor: (column: number) => Estimator,
): number[] {
  const scores = eachAlone(data).map((alone, i) => crossValidate(estimatorFor(i), alone, foldsFor(alone, cv), scoring));
  if (scores.every(Number.isNaN)) {
    step.fail(`there are too few rows to score any column by ${scoring} in ${cv} folds. Use a longer warm-up.`);
  }
  return scores;
}
