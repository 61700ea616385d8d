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

const { operators, onError, types, nullValues, dateFormat, maxKeys, keyTtl, maxColumns } = pipelineFlags;
const { lateness, idle, maxJump, labelDelay, labelTime, labelId, maxPending } = pipelineFlags;
const toggle = z.boolean().optional();

const ownFlags = {
  keepHistory: toggle.describe("Go on from the lags and windows that were saved. Default: if it was fitted with this."),
  learn: toggle.describe("Go on learning from the rows. With --checkpoint, what is learnt is kept."),
  peek: toggle.describe("Give each row its features, and record none: for retries, quotes and what-ifs."),
  freeze: toggle.describe("A model is frozen, unless it is to --learn."),
  inverse: toggle.describe("Take the model's output back to its input, if every step has an inverse."),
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
    Model: { ...ownFlags, operators, ...tablesFlag },
    Pipeline: { onError, types, nullValues, dateFormat, maxColumns },
    "Keys and time": { lateness, idle, maxJump, maxKeys, keyTtl },
    Labels: { labelDelay, labelTime, labelId, maxPending },
    ...readingFlags,
    Output: outputFlags,
    Running: { ...reportFlags, ...streamFlags },
  },
  words: { least: 1, most: 1 },
  examples: [
    "fe-stream apply model.json -i new.csv --to ndjson",
    "tail -F events.ndjson | fe-stream apply model.json --checkpoint live.json",
    "fe-stream apply live.json --keep-history --peek < quotes.ndjson",
  ],
  run({ flags, operands: [path] }) {
    const { keepHistory, learn, peek, freeze, inverse } = checkFlags(ownFlags, flags);
    if (freeze === false && !learn) throw new PipelineError("apply learns nothing. To go on learning, pass --learn.");
    const rival = Object.entries({ peek, freeze, inverse }).find(([, isGiven]) => isGiven)?.[0];
    if (learn && rival !== undefined) throw new PipelineError(`--learn cannot go with --${rival}.`);
    if (peek && inverse) throw new PipelineError("--peek cannot go with --inverse.");
    const { model, plan } = loadModel(path, flags);
    if (inverse) return invert(model, plan, jobFlags(flags));
    return new Job(plan, jobFlags(flags), { model, keepHistory, peek }).run();
  },
};
