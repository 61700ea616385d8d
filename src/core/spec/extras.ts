import { PipelineError } from "../errors.js";
import { hasLateLabels } from "../labels/label-rows.js";
import type { ProfilerMaker } from "../profile/input-profile.js";
import type { Chain } from "../run/chain.js";
import type { Recording } from "../run/recording.js";
import type * as carrying from "../saved/carry-over.js";
import type { mergeSnapshots } from "../saved/merge.js";
import type { PlannedStep } from "./plan.js";
import type { Settings } from "./settings.js";

/** The parts of the engine that few pipelines need. They come with the full registry, so that a small bundle has none. */
export interface Extras {
  /** The step that the settings of late labels put before the pipeline's own, if any is set. */
  labelSteps(settings: Settings): PlannedStep[];
  carrying(): typeof carrying;
  readonly merge: typeof mergeSnapshots;
  readonly profiler?: ProfilerMaker;
  /** Spares the fitting of a long pipeline from running its first steps again for each later one. */
  readonly record?: ((chain: Chain) => Recording) | undefined;
}

function lacking(feature: string): never {
  throw new PipelineError(`fe-stream/core has no ${feature}. Import Pipeline from "fe-stream".`);
}

export const NO_EXTRAS: Extras = {
  labelSteps: (settings) => (hasLateLabels(settings) ? lacking("late labels") : []),
  carrying: () => lacking("carryOver"),
  merge: () => lacking("merge"),
};
