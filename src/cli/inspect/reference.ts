// `profile --reference`: rows against training data, or against what a model remembers of that.
import { closeSync, openSync, readSync, statSync } from "node:fs";
import { basename } from "node:path";
import { NOWHERE } from "../../core/data/layout.js";
import { DataError, PipelineError, quote } from "../../core/errors.js";
import { fullProfiler } from "../../core/profile/input-profile.js";
import { unpackState } from "../../core/saved/check-state.js";
import { loading } from "../../core/saved/snapshot.js";
import { type Plan, planPipeline, withSettings } from "../../core/spec/plan.js";
import { Registry } from "../../core/spec/registry.js";
import type { Drift, Reference } from "../../report/drift/comparison.js";
import { listed } from "../../report/words.js";
import type { JobFlags } from "../flags.js";
import { inFile, readModel } from "../io/documents.js";
import { attempting } from "../io/system-error.js";
import { Job } from "../job/job.js";

/** Whether a file starts as saved state does, also with its keys sorted. A pipe can only be looked at once, and is data. */
function isSaved(path: string): boolean {
  if (!statSync(path).isFile()) return false;
  const head = Buffer.alloc(256);
  const fd = openSync(path, "r");
  try {
    return /"format"\s*:\s*"fe-stream"/.test(head.toString("latin1", 0, readSync(fd, head)).replaceAll("\0", ""));
  } finally {
    closeSync(fd);
  }
}

function fromModel(path: string, given: Plan): [Reference, Plan] {
  const { pipeline, state, version } = readModel(path);
  const { chain, profile } = inFile(path, () => loading(() => unpackState(state)));
  if (chain === undefined || profile === undefined) {
    const cause =
      version === 1
        ? "it is of format 1, which kept none"
        : "only `fit` keeps one, and not with --no-profile or from fe-stream/core";
    throw new DataError(`${path} has no profile of its input: ${cause}. Fit it again, or name the training data.`);
  }
  const { target, nullValues, dateFormat } = pipeline;
  const spec = withSettings(
    { target, nullValues, dateFormat, steps: [] },
    { ...given.spec, onError: given.settings.onError },
  );
  return [{ name: basename(path), columns: chain.columns, profile }, planPipeline(spec, new Registry([]))];
}

async function fromData(path: string, plan: Plan, flags: JobFlags): Promise<Reference> {
  const own = { ...flags, in: [path], from: undefined, rejects: undefined, dropped: undefined, quiet: true };
  const job = new Job(plan, own, { sink: NOWHERE, wholeInput: true, profiler: fullProfiler });
  await job.run();
  const { chain, profile } = job.engine;
  if (chain === undefined || profile === undefined) throw new DataError(`${path} has no rows to compare with.`);
  return { name: basename(path), columns: chain.environment.intake.columns, profile };
}

/** The reference, and the plan by which to read the rows: for a model, with its own way of reading them. */
export async function loadReference(path: string, plan: Plan, flags: JobFlags): Promise<[Reference, Plan]> {
  if (plan.steps.length > 0)
    throw new PipelineError(
      "--reference compares inputs, and takes no steps. To compare features, write both out first.",
    );
  if (path === "-") throw new PipelineError("--reference takes a file. Give the rows to compare on standard input.");
  return attempting("read", path, () => isSaved(path))
    ? fromModel(path, plan)
    : [await fromData(path, plan, flags), plan];
}

export function checkDrift({ columns }: Drift, limit: number): void {
  const above = columns.flatMap(({ name, psi }) =>
    psi !== null && psi > limit ? `${quote(name)} (${psi.toFixed(3)})` : [],
  );
  if (above.length > 0) throw new DataError(`the PSI is above ${limit} in ${listed(above, 5)}.`);
}
