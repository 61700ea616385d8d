import * as z from "zod";
import { PipelineError } from "../../core/errors.js";
import type { Command } from "../command.js";
import { checkFlags, jobFlags, outputFlags, pipelineFlags, readingFlags, reportFlags, streamFlags } from "../flags.js";
import { Job } from "../job/job.js";
import { loadModel } from "../plans.js";
import { tablesFlag } from "../tables.js";

const { operators, onError, lateness, types, nullValues, dateFormat, maxKeys, keyTtl, maxColumns } = pipelineFlags;
const freezeFlag = { freeze: z.boolean().optional().describe("A model is always frozen.") };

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
    return new Job(plan, jobFlags(flags), { model }).run();
  },
};
