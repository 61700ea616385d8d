import { basename } from "node:path";
import * as z from "zod";
import { NOWHERE } from "../../core/data/layout.js";
import { DataError, PipelineError, quote } from "../../core/errors.js";
import type { Chain } from "../../core/run/chain.js";
import { startsWarmup } from "../../core/run/later-warmup.js";
import type { Plan } from "../../core/spec/plan.js";
import { type BadRows, badRowsOf } from "../../report/bad-rows.js";
import { Comparison, type Reference } from "../../report/drift/comparison.js";
import { gather } from "../../report/gather.js";
import { Taps } from "../../report/taps.js";
import { listed } from "../../report/words.js";
import type { Command } from "../command.js";
import { checkFlags, file, jobFlags, pipelineFlags, readingFlags, reportFlags } from "../flags.js";
import { json } from "../inspect/json.js";
import { checkDrift, loadReference } from "../inspect/reference.js";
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

const driftFlags = {
  reference: file.describe("Hold each column against this training data, or against what this model was fitted on."),
  failAbove: z.number().min(0).optional().describe("Exit with 1 if a column's PSI is above this, such as 0.25."),
};

type Format = NonNullable<z.output<typeof ownFlags.to>>;

/** What has been watching the rows. */
interface Watch {
  document(bad: BadRows | undefined): string;
  warning?(): string | undefined;
  /** Called once the document is written. It may fail the run. */
  check?(): void;
}

/** Starts to watch the rows of a fitted chain. */
type Author = (chain: Chain) => Watch;

function formatOf(path: string = ""): Format {
  if (/\.html?$/i.test(path)) return "html";
  return /\.json$/i.test(path) ? "json" : "text";
}

function tapping(write: (taps: Taps, chain: Chain) => Watch["document"]): Author {
  return (chain) => {
    const taps = new Taps(chain);
    const warning = (): string | undefined => {
      const late = listed(Array.from(taps.lateColumns, quote), 5);
      return late === "" ? undefined : `the profile lacks what came after the warm-up: ${late}. Pass --warmup all.`;
    };
    return { document: write(taps, chain), warning };
  };
}

async function authorOf(format: Format, plan: Plan, title: string, head: number): Promise<Author> {
  if (format === "html") {
    const { reportPage } = await import("../../report/page/page.js");
    return tapping((taps, chain) => {
      const report = gather(taps, chain, plan, head);
      return (bad) => reportPage(report(), title, bad);
    });
  }
  const { profileText } = await import("../inspect/text.js");
  return tapping((taps) => {
    const profile = taps.output.watchAll(head);
    return (bad) =>
      format === "json" ? json({ ...profile(), badRows: bad }) : profileText(profile(), textWidth(), bad);
  });
}

async function comparerOf(format: Format, reference: Reference, title: string, limit?: number): Promise<Author> {
  const { driftPage } = format === "html" ? await import("../../report/page/page.js") : {};
  const { driftText } = await import("../inspect/text.js");
  return (chain) => {
    const { settings, frame } = chain.environment;
    const comparison = new Comparison(reference, settings);
    chain.tap = (index) => void (index === 0 && comparison.add(frame.batch));
    return {
      document(bad) {
        const drift = comparison.drift();
        if (driftPage !== undefined) return driftPage(drift, title, bad);
        return format === "json" ? json({ ...drift, badRows: bad }) : driftText(drift, textWidth(), bad);
      },
      check: () => void (limit === undefined || checkDrift(comparison.drift(), limit)),
    };
  };
}

export const command: Command = {
  summary: "Sums up each column, as a table, JSON or an HTML report.",
  usage: "[OPTIONS] [STEP [STEP OPTIONS] [then STEP ...]]",
  flags: {
    Pipeline: pipelineFlags,
    ...readingFlags,
    Output: { ...ownFlags, ...reportFlags },
    Drift: driftFlags,
  },
  words: "steps",
  examples: [
    "fe-stream profile -i data.csv",
    "fe-stream profile -i data.csv --to json",
    "fe-stream profile -i data.csv -p pipeline.json -o report.html",
    "fe-stream profile -i today.csv --reference model.json --fail-above 0.25",
  ],
  async run({ flags, steps }) {
    const { out, to = formatOf(out), head } = checkFlags(ownFlags, flags);
    const { reference: path, failAbove } = checkFlags(driftFlags, flags);
    if (path === undefined && failAbove !== undefined) throw new PipelineError("--fail-above needs --reference FILE.");
    if (path !== undefined && flags.head !== undefined)
      throw new PipelineError("--head cannot go with --reference, which shows no rows.");
    const given = planFrom({ flags, steps });
    // Bad rows are among the things that a profile is asked for, so they stop it only on request.
    const lenient =
      given.spec.onError === undefined
        ? { ...given, settings: { ...given.settings, onError: "skip" as const } }
        : given;
    checkWritable(out);
    const options = jobFlags({ ...flags, to: undefined });
    const [reference, plan = lenient] = path === undefined ? [] : await loadReference(path, lenient, options);
    const title =
      listed(options.in?.filter((name) => name !== "-").map((name) => basename(name)) ?? [], 2) || "Standard input";
    const author = await (reference ? comparerOf(to, reference, title, failAbove) : authorOf(to, plan, title, head));
    // The rows before a later warm-up ends would pass unseen.
    const hasLaterWarmup = plan.steps.some((_, place) => startsWarmup(plan.steps, place));
    const job = new Job(plan, options, { sink: NOWHERE, ...(hasLaterWarmup && { wholeInput: true }) });
    let watch: Watch | undefined;
    job.engine.onFitted = (chain) => {
      watch = author(chain);
    };
    // A stream that never ends is profiled up to the interruption.
    const interruption = await job.run().catch((error) => {
      if (error instanceof Interrupted) return error;
      throw error;
    });
    if (watch === undefined) throw interruption ?? new DataError("there are no rows to profile.");
    const warning = watch.warning?.();
    if (warning !== undefined && !options.quiet) say(`warning: ${warning}`);
    await writeDocument(out, watch.document(badRowsOf(job.engine.summary.rejected, job.reports.firstRejections)));
    if (interruption) throw interruption;
    watch.check?.();
  },
};
