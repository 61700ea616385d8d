import { registry } from "../../operators/index.js";
import { PipelineError } from "../core/errors.js";
import { planOf } from "../core/saved/save-and-load.js";
import type { Snapshot } from "../core/saved/snapshot.js";
import { type PipelineSpec, type Plan, planPipeline, withSettings } from "../core/spec/plan.js";
import { type PipelineOptions, settingsSchema } from "../core/spec/settings.js";
import type { Invocation } from "./command.js";
import { flagsIn } from "./flags.js";
import { inFile, readModel, readPipelineFile } from "./io/documents.js";
import { findTablesOfModel, findTablesOfPipeline } from "./tables.js";

/** The settings that the flags give. A file for rejected rows implies that they are skipped. */
function settingsIn(flags: Invocation["flags"]): PipelineOptions {
  const settings = flagsIn(settingsSchema.shape, flags);
  if (flags.rejects === undefined) return settings;
  if (settings.onError === "fail")
    throw new PipelineError("--rejects skips bad rows, so it cannot go with --on-error fail.");
  return { onError: "skip", ...settings };
}

/** The pipeline that a command line describes: the file's steps and then the typed ones, with flags over the file's settings. */
export function planFrom({ flags, steps }: Pick<Invocation, "flags" | "steps">): Plan {
  const settings = settingsIn(flags);
  let written: PipelineSpec = { steps: [] };
  if (flags.pipeline !== undefined) {
    const path = String(flags.pipeline);
    const contents = readPipelineFile(path);
    written = inFile(path, () => planPipeline(contents, registry).spec);
  }
  const plan = planPipeline({ ...withSettings(written, settings), steps: [...written.steps, ...steps] }, registry);
  findTablesOfPipeline(plan, String(flags.pipeline), written.steps.length);
  return plan;
}

/** A saved model, and its pipeline as the flags amend it: frozen, unless it is to `--learn`. */
export function loadModel(path: string, flags: Invocation["flags"] = {}): { model: Snapshot; plan: Plan } {
  const model = readModel(path);
  inFile(path, () => planOf(model, registry));
  const plan = planOf(model, registry, { ...settingsIn(flags), freeze: flags.learn !== true });
  findTablesOfModel(plan, path, flags);
  return { model, plan };
}
