import type { Sampling } from "../../stats/saveable.js";
import type { StepContext } from "./context.js";

/** A fit on the whole input stands for a batch library's, so a step that saw only a sample of it must say so. */
export function warnOfSampling(step: StepContext, samples: readonly (Sampling | undefined)[]): void {
  if (!step.wholeInput) return;
  const partial = samples.flatMap((sample) => (sample !== undefined && sample.size < sample.seen ? [sample] : []));
  if (partial.length === 0) return;
  const { size, seen } = partial.reduce((most, sample) => (sample.seen > most.seen ? sample : most));
  step.warn(
    `it is fitted on a random ${size} of the ${seen} rows. To fit on all, raise sampleSize (--sample-size ${seen}).`,
  );
}
