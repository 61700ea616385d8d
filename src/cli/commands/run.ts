import type { Command } from "../command.js";
import { jobFlags, outputFlags, pipelineGroups, readingFlags, reportFlags, streamFlags } from "../flags.js";
import { Job } from "../job/job.js";
import { planFrom } from "../plans.js";

export const command: Command = {
  summary: "Fits steps on a warm-up, then transforms rows as they come.",
  usage: "[OPTIONS] [STEP [STEP OPTIONS] [then STEP ...]]",
  flags: {
    ...pipelineGroups,
    ...readingFlags,
    Output: outputFlags,
    Running: { ...reportFlags, ...streamFlags },
  },
  words: "steps",
  examples: [
    "cat data.csv | fe-stream simple-imputer then standard-scaler",
    "fe-stream -p pipeline.json -i data.csv -o features.ndjson",
    "fe-stream -i events.json --to csv",
    "# One row for each path and minute (see help aggregate)",
    "fe-stream -i hits.csv --key path --time at aggregate --every 1m 'n = rows()'",
    "# Follow a log, and go on after a restart",
    "fe-stream -p logs.yaml -i access.log --follow --checkpoint state.json",
    "# From backfill to live, with the same windows (see help apply)",
    "fe-stream fit -p features.yaml -i past.csv -o model.json --keep-history",
    "tail -F events.ndjson | fe-stream apply model.json --checkpoint live.json",
  ],
  run: (invocation) => new Job(planFrom(invocation), jobFlags(invocation.flags)).run(),
};
