import { modelSupervision } from "../../operators/selection/modelling.js";
import { TRAITS } from "../core/data/column-types.js";
import { PipelineError, quote } from "../core/errors.js";
import type { Dataset } from "../models/dataset.js";
import { compareText } from "../stats/order.js";
import type { Options } from "./options.js";
import type { TableColumn } from "./table.js";

export type Labels = Omit<Dataset, "columns">;

const MOST_CLASSES = 100;

/** The target as numbers. Text, booleans and two numbers are classes, as they are for the selectors. */
export function labelsOf(
  { name, type, values }: TableColumn,
  options: Options,
  warn: (message: string) => void,
): Labels {
  const fail = (problem: string): never => {
    throw new PipelineError(`the target ${quote(name)} ${problem}`);
  };
  const distinct = [...new Set(values)];
  if (distinct.length === 0) fail("has no label in any row.");
  if (distinct.length === 1) fail("has the same value in every sampled row, so there is nothing to predict.");
  if (TRAITS[type].isTime) fail("holds dates. Make a number of it first, such as with datetime-subtraction.");
  const { estimator, scoring, cv } = options;
  const { as } = modelSupervision({ estimator, scoring: typeof scoring === "string" ? scoring : undefined });
  if (TRAITS[type].isNumeric && as === "auto" && distinct.length > 2)
    return { target: Float64Array.from(values, Number), classes: 0 };
  if (distinct.length > MOST_CLASSES) {
    const remedy = TRAITS[type].isNumeric ? "Use an estimator and a scoring for numbers." : "Is it the right column?";
    fail(`has ${distinct.length} different values, too many to be classes. ${remedy}`);
  }
  distinct.sort((a, b) => (typeof a === "number" ? a - Number(b) : compareText(String(a), String(b))));
  const target = Float64Array.from(values, (value) => distinct.indexOf(value));
  const folds = typeof cv === "number" ? cv : 2;
  const rare = distinct.filter((_, code) => target.filter((label) => label === code).length < folds);
  if (rare.length > 0) {
    const more = rare.length > 1 ? `, as do ${rare.length - 1} more` : "";
    warn(`class ${quote(String(rare[0]))} has fewer sampled rows than there are folds${more}.`);
  }
  return { target, classes: distinct.length };
}
