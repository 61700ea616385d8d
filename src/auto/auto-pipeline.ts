import type * as z from "zod";
import { ObjectBatcher } from "../library/object-source.js";
import { Budget, READING } from "./budget.js";
import { type AutoResult, Design } from "./design.js";
import { type autoSchema, parseAutoOptions } from "./options.js";
import { Sample } from "./sample.js";
import type { AutoProgress } from "./search.js";

export type AutoOptions = z.input<typeof autoSchema> & {
  readonly onProgress?: ((progress: AutoProgress) => void) | undefined;
};

/**
 * Samples the rows, and searches for the steps that raise a cross-validated score. Without a `target`, it gives the
 * defaults for the columns' types. `Pipeline.fromSpec(result.spec)` is the pipeline, not yet fitted.
 */
export async function autoPipeline(
  rows: Iterable<object> | AsyncIterable<object>,
  { onProgress = () => {}, ...given }: AutoOptions = {},
): Promise<AutoResult> {
  const options = parseAutoOptions(given);
  const [sample, source] = [new Sample(options), new ObjectBatcher()];
  const budget = new Budget(options.timeBudget);
  let line = 0;
  for await (const row of rows) {
    source.feedOne(sample, row, ++line);
    budget.isHit = budget.left(READING) <= 0;
    if (budget.isHit) break;
  }
  return new Design(sample, options, budget).run(onProgress);
}
