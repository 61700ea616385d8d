import { labelSteps } from "../labels/label-queue.js";
import { modelProfiler } from "../profile/input-profile.js";
import { Recording } from "../run/recording.js";
import * as carrying from "../saved/carry-over.js";
import { mergeSnapshots } from "../saved/merge.js";
import type { Extras } from "./extras.js";

export const ALL_EXTRAS: Extras = {
  labelSteps,
  carrying: () => carrying,
  merge: mergeSnapshots,
  profiler: modelProfiler,
  record: (chain) => new Recording(chain),
};
