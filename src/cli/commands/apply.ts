import * as z from "zod";
import { registry } from "../../../operators/index.js";
import { PipelineError } from "../../core/errors.js";
import type { Chain } from "../../core/run/chain.js";
import type { Snapshot } from "../../core/saved/snapshot.js";
import { type Plan, planPipeline } from "../../core/spec/plan.js";
import { Run } from "../../driver/run.js";
import type { Command } from "../command.js";
import {
  checkFlags,
  type JobFlags,
  jobFlags,
  outputFlags,
  pipelineFlags,
  readingFlags,
  reportFlags,
  streamFlags,
} from "../flags.js";
import { Inverter } from "../job/inverting.js";
import { Job } from "../job/job.js";
import { loadModel } from "../plans.js";
import { tablesFlag } from "../tables.js";

const { operators, onError, lateness, types, nullValues, dateFormat, maxKeys, keyTtl, maxColumns } = pipelineFlags;
const freezeFlag = { freeze: z.boolean().optional().describe("A model is always frozen.") };

const inverseFlag = {
  inverse: z.boolean().optional().describe("Take the model's output back to its input, if every step has an inverse."),
};

function invert(model: Snapshot, plan: Plan, flags: JobFlags): Promise<void> {
  if (flags.checkpoint !== undefined || (flags.threads ?? 1) > 1)
    throw new PipelineError(
      "--inverse runs on one thread and keeps no checkpoint. Leave out --threads and --checkpoint.",
    );
  const inverter = new Inverter(new Run(plan).apply(model).engine.chain as Chain, plan, flags.precision);
  const { onError, nullValues } = plan.settings;
  return new Job(planPipeline({ onError, nullValues, steps: [] }, registry), flags, { inverter }).run();
}

export const command: Command = {
  summary: "Transforms rows with a saved model.",
  usage: "MODEL [OPTIONS]",
  flags: {
    Pipeline: {
      operators,
      ...tablesFlag,
      onError,
      lateness,
      types,
      nullValues,
      dateFormat,
      maxKeys,
      keyTtl,
      maxColumns,
      ...freezeFlag,
      ...inverseFlag,
    },
    ...readingFlags,
    Output: outputFlags,
    Running: { ...reportFlags, ...streamFlags },
  },
  words: { least: 1, most: 1 },
  examples: ["fe-stream apply model.json -i new.csv --to ndjson"],
  run({ flags, operands: [path] }) {
    if (checkFlags(freezeFlag, flags).freeze === false)
      throw new PipelineError("apply learns nothing. To go on learning, run the steps with --checkpoint.");
    const { model, plan } = loadModel(path, flags);
    if (checkFlags(inverseFlag, flags).inverse) return invert(model, plan, jobFlags(flags));
    return new Job(plan, jobFlags(flags), { model }).run();
  },
};
