import { Budget } from "../../auto/budget.js";
import { Design } from "../../auto/design.js";
import { autoFlags, parseAutoOptions } from "../../auto/options.js";
import { limiter } from "../auto/limiter.js";
import { pipelineText } from "../auto/pipeline-text.js";
import { readSample } from "../auto/read-sample.js";
import { Report } from "../auto/report.js";
import type { Command } from "../command.js";
import { file, flagsIn, jobFlags, readingFlags, reportFlags } from "../flags.js";
import { checkWritable, writeDocument } from "../io/documents.js";
import { openInputs } from "../io/inputs.js";
import { clearStatus } from "../terminal.js";

export const command: Command = {
  summary: "Searches for a pipeline that suits the data.",
  usage: "[--target COLUMN] [OPTIONS]",
  flags: {
    Search: autoFlags,
    ...readingFlags,
    Output: {
      out: file.describe("The pipeline file to write: YAML if it ends in .yaml or .yml. Default: standard output."),
      quiet: reportFlags.quiet,
    },
  },
  words: { least: 0, most: 0 },
  examples: [
    "fe-stream auto --target price -i houses.csv -o pipeline.json",
    "fe-stream auto --target ill --group patient --time-budget 5m < visits.csv",
    "fe-stream auto --target fraud --estimator gradient_boosting --key card --time at -i payments.csv",
    "fe-stream auto -i data.csv -o defaults.yaml",
  ],
  async run({ flags }) {
    const options = parseAutoOptions(flagsIn(autoFlags, flags));
    const job = jobFlags(flags);
    const out = job.out === "-" ? undefined : job.out;
    const inputs = openInputs(job.in);
    checkWritable(out);
    const budget = new Budget(options.timeBudget, limiter);
    const report = job.quiet ? undefined : new Report(budget, options);
    try {
      const sample = await readSample(inputs, job, options, budget);
      const result = await new Design(sample, options, budget).run((progress) => report?.progress(progress));
      clearStatus();
      await writeDocument(out, pipelineText(result.spec, out));
      report?.conclude(result, out);
    } finally {
      clearStatus();
    }
  },
};
