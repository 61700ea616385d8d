import * as z from "zod";
import { NOWHERE } from "../../core/data/layout.js";
import { DataError, PipelineError } from "../../core/errors.js";
import { kebabCase } from "../../core/names.js";
import { modelProfiler } from "../../core/profile/input-profile.js";
import { snapshotInPlace } from "../../core/saved/save-and-load.js";
import type { Command } from "../command.js";
import { checkFlags, file, jobFlags, outputFlags, pipelineGroups, readingFlags, reportFlags } from "../flags.js";
import { checkWritable, writeDocument } from "../io/documents.js";
import { Job } from "../job/job.js";
import { planFrom } from "../plans.js";
import { nameTablesFrom } from "../tables.js";

const { warmup: _, warmupTimeout: __, ...settings } = pipelineGroups.Pipeline;

const { out: ___, ...styleFlags } = outputFlags;

const featureFlags = {
  featuresOut: file.describe(
    "Also write the rows' features here, each made without its own label; with {column} in its name, one file for each value.",
  ),
  ...styleFlags,
};

const ownFlags = {
  out: file.describe("The model file to write. Default: standard output."),
  keepHistory: z
    .boolean()
    .default(false)
    .describe("Keep the lags and windows in the model, so that apply goes on from the last row."),
  profile: z
    .boolean()
    .default(true)
    .describe("Keep a small profile of the input in the model, for profile --reference."),
  warmup: z.enum(["all"]).optional().describe("A model is always fitted on all rows."),
};

export const command: Command = {
  summary: "Learns from the whole input and saves a model.",
  usage: "[OPTIONS] [STEP [STEP OPTIONS] [then STEP ...]]",
  flags: {
    ...pipelineGroups,
    Pipeline: settings,
    ...readingFlags,
    Output: { ...ownFlags, ...reportFlags },
    "Features to train on": featureFlags,
  },
  words: "steps",
  examples: [
    "fe-stream fit -p pipeline.json -i train.csv -o model.json",
    "fe-stream fit -p pipeline.json -i train.csv -o model.json --features-out features.csv",
    "fe-stream fit -p pipeline.json -i history.parquet -o model.json --keep-history",
    "fe-stream fit standard-scaler < train.csv > model.json",
  ],
  async run({ flags, steps }) {
    const { out, profile, keepHistory } = checkFlags(ownFlags, flags);
    const { featuresOut } = checkFlags(featureFlags, flags);
    const idle = Object.keys(styleFlags).find((name) => flags[name] !== undefined);
    if (featuresOut === undefined && idle !== undefined)
      throw new PipelineError(`--${kebabCase(idle)} is for the features, so it needs --features-out FILE.`);
    const plan = planFrom({ flags, steps });
    if (plan.steps.length === 0)
      throw new PipelineError("there are no steps to fit. Type some, or name a pipeline file with -p.");
    checkWritable(out);
    const sink = featuresOut === undefined ? NOWHERE : undefined;
    const job = new Job(plan, jobFlags({ ...flags, out: featuresOut }), {
      ...(sink && { sink }),
      wholeInput: true,
      keepHistory,
      profiler: profile ? modelProfiler : undefined,
    });
    await job.run();
    if (job.engine.chain === undefined) throw new DataError("there are no rows to fit on.");
    job.engine.becomeModel(keepHistory);
    // That this run skipped bad rows is no reason for the model's users to.
    const byFlag = flags.rejects !== undefined || flags.onError !== undefined;
    const saved = byFlag ? { ...plan, settings: { ...plan.settings, onError: "fail" as const } } : plan;
    nameTablesFrom(out, plan.steps);
    await writeDocument(out, snapshotInPlace(job.engine, undefined, saved));
  },
};
