import type { Dataset } from "../../src/models/dataset.js";
import { classMutualInformation, mutualInformation } from "../../src/models/dependence/mutual-information.js";
import { fClassif, fRegression, type Significance } from "../../src/models/dependence/significance.js";
import { eachAlone } from "./sampled.js";

/** Each column against the target, over the rows where it is present. */
export function againstTarget<Result>(
  data: Dataset,
  measure: (values: Float64Array, target: Float64Array) => Result,
): Result[] {
  return eachAlone(data).map(({ columns, target }) => measure(columns[0], target));
}

export function fTests(data: Dataset): Significance[] {
  return againstTarget(data, data.classes > 0 ? fClassif : fRegression);
}

export function informations(data: Dataset, seed: number): number[] {
  const measure = data.classes > 0 ? classMutualInformation : mutualInformation;
  return againstTarget(data, (values, target) => measure(values, target, seed));
}
