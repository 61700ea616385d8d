import * as z from "zod";
import { NOWHERE } from "../../core/data/layout.js";
import { DataError, PipelineError } from "../../core/errors.js";
import { takeSnapshot } from "../../core/saved/save-and-load.js";
import type { Command } from "../command.js";
import { checkFlags, file, jobFlags, pipelineFlags, readingFlags, reportFlags } from "../flags.js";
import { checkWritable, writeDocument } from "../io/documents.js";
import { Job } from "../job/job.js";
import { planFrom } from "../plans.js";

const { warmup: _, warmupTimeout: __, ...settings } = pipelineFlags;

const ownFlags = {
  out: file.describe("The model file to write. Default: standard output."),
  warmup: z.enum(["all"]).optional().describe("A model is always fitted on all rows."),
};

export const command: Command = {
  summary: "Learns from the whole input and saves a model.",
  usage: "[OPTIONS] [STEP [STEP OPTIONS] [then STEP ...]]",
  flags: {
    Pipeline: settings,
    ...readingFlags,
    Output: { ...ownFlags, ...reportFlags },
  },
  words: "steps",
  examples: [
    "fe-stream fit -p pipeline.json -i train.csv -o model.json",
    "fe-stream fit standard-scaler < train.csv > model.json",
  ],
  async run({ flags, steps }) {
    const { out } = checkFlags(ownFlags, flags);
    const plan = planFrom({ flags, steps });
    if (plan.steps.length === 0)
      throw new PipelineError("there are no steps to fit. Type some, or name a pipeline file with -p.");
    checkWritable(out);
    const job = new Job(plan, jobFlags(flags), { sink: NOWHERE, wholeInput: true });
    await job.run();
    if (job.engine.chain === undefined) throw new DataError("there are no rows to fit on.");
    job.engine.becomeModel();
    // That this run skipped bad rows is no reason for the model's users to.
    const byFlag = flags.rejects !== undefined || flags.onError !== undefined;
    const saved = byFlag ? { ...plan, settings: { ...plan.settings, onError: "fail" as const } } : plan;
    await writeDocument(out, `${JSON.stringify(takeSnapshot(job.engine, undefined, saved))}\n`);
  },
};
