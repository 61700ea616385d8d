import { basename } from "node:path";
import * as z from "zod";
import { NOWHERE } from "../../core/data/layout.js";
import { DataError, quote } from "../../core/errors.js";
import type { Chain } from "../../core/run/chain.js";
import { startsWarmup } from "../../core/run/later-warmup.js";
import type { Plan } from "../../core/spec/plan.js";
import { type BadRows, badRowsOf } from "../../report/bad-rows.js";
import { gather } from "../../report/gather.js";
import { Taps } from "../../report/taps.js";
import { listed } from "../../report/words.js";
import type { Command } from "../command.js";
import { checkFlags, file, jobFlags, pipelineFlags, readingFlags, reportFlags } from "../flags.js";
import { json } from "../inspect/json.js";
import { checkWritable, writeDocument } from "../io/documents.js";
import { Job } from "../job/job.js";
import { planFrom } from "../plans.js";
import { Interrupted } from "../signals.js";
import { say, textWidth } from "../terminal.js";

const ownFlags = {
  out: file.describe("The file to write. Default: standard output."),
  to: z.enum(["text", "json", "html"]).optional().describe("What to write. Default: by the extension, else text."),
  head: z.int().min(0).max(1000).default(5).describe("How many of the first rows to show."),
};

type Format = NonNullable<z.output<typeof ownFlags.to>>;

/** Sets the taps of a fitted chain to work. The function that it returns makes the document. */
type Author = (taps: Taps, chain: Chain) => (bad: BadRows | undefined) => string;

function formatOf(path: string = ""): Format {
  if (/\.html?$/i.test(path)) return "html";
  return /\.json$/i.test(path) ? "json" : "text";
}

async function authorOf(format: Format, plan: Plan, title: string, head: number): Promise<Author> {
  if (format === "html") {
    const { reportPage } = await import("../../report/page/page.js");
    return (taps, chain) => {
      const report = gather(taps, chain, plan, head);
      return (bad) => reportPage(report(), title, bad);
    };
  }
  const { profileText } = await import("../inspect/text.js");
  return (taps) => {
    const profile = taps.output.watchAll(head);
    return (bad) =>
      format === "json" ? json({ ...profile(), badRows: bad }) : profileText(profile(), textWidth(), bad);
  };
}

export const command: Command = {
  summary: "Sums up each column, as a table, JSON or an HTML report.",
  usage: "[OPTIONS] [STEP [STEP OPTIONS] [then STEP ...]]",
  flags: {
    Pipeline: pipelineFlags,
    ...readingFlags,
    Output: { ...ownFlags, ...reportFlags },
  },
  words: "steps",
  examples: [
    "fe-stream profile -i data.csv",
    "fe-stream profile -i data.csv --to json",
    "fe-stream profile -i data.csv -p pipeline.json -o report.html",
  ],
  async run({ flags, steps }) {
    const { out, to = formatOf(out), head } = checkFlags(ownFlags, flags);
    const given = planFrom({ flags, steps });
    // Bad rows are among the things that a profile is asked for, so they stop it only on request.
    const plan =
      given.spec.onError === undefined
        ? { ...given, settings: { ...given.settings, onError: "skip" as const } }
        : given;
    checkWritable(out);
    const options = jobFlags({ ...flags, to: undefined });
    const title = listed(options.in?.filter((path) => path !== "-").map((path) => basename(path)) ?? [], 2);
    const author = await authorOf(to, plan, title || "Standard input", head);
    // The rows before a later warm-up ends would pass unseen.
    const hasLaterWarmup = plan.steps.some((_, place) => startsWarmup(plan.steps, place));
    const job = new Job(plan, options, { sink: NOWHERE, ...(hasLaterWarmup && { wholeInput: true }) });
    let watch: { readonly taps: Taps; readonly document: ReturnType<Author> } | undefined;
    job.engine.onFitted = (chain) => {
      const taps = new Taps(chain);
      watch = { taps, document: author(taps, chain) };
    };
    // A stream that never ends is profiled up to the interruption.
    const interruption = await job.run().catch((error) => {
      if (error instanceof Interrupted) return error;
      throw error;
    });
    if (watch === undefined) throw interruption ?? new DataError("there are no rows to profile.");
    const late = [...watch.taps.lateColumns].map((name) => quote(name));
    if (late.length > 0 && !options.quiet)
      say(`warning: the profile lacks what came after the warm-up: ${listed(late, 5)}. Pass --warmup all.`);
    await writeDocument(out, watch.document(badRowsOf(job.engine.summary.rejected, job.reports.firstRejections)));
    if (interruption) throw interruption;
  },
};
