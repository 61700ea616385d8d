import { type Batch, batchesOf, type InputRow } from "../core/data/batch.js";
import { DataError, PipelineError } from "../core/errors.js";
import { Survey } from "../core/input/survey.js";
import type { PipelineSpec } from "../core/spec/plan.js";
import type { Check } from "./budget.js";
import { fitAndTransform, type Wanted } from "./matrix.js";
import type { Sample } from "./sample.js";

const batches = (rows: readonly InputRow[]): Batch[] => [...batchesOf(rows)];

/**
 * Whether a stream's warm-up sees enough to fit this pipeline, which makes `width` columns when fitted on the sample.
 * In an input that is sorted, the first rows may lack a class, a column, or many of the categories.
 */
export function headSuffices(spec: PipelineSpec, sample: Sample, width: number, check: Check, wanted: Wanted): boolean {
  const head = batches(sample.head);
  const survey = new Survey(sample.reader, sample.settings);
  for (const batch of head) survey.add(batch);
  const types = new Map(survey.columns().map(({ name, type }) => [name, type]));
  if (sample.columns().some(({ name, type }) => types.get(name) !== type)) return false;
  try {
    return fitAndTransform(spec, head, [], check, wanted).train.length >= 0.9 * width;
  } catch (error) {
    if (error instanceof PipelineError || error instanceof DataError) return false;
    throw error;
  }
}
