import * as z from "zod";
import { count } from "../core/contract/options.js";
import { parseOptions } from "../core/spec/parse-options.js";
import { settingsSchema } from "../core/spec/settings.js";
import { INPUT_FORMATS } from "../formats/reader.js";
import { OUTPUT_FORMATS } from "../formats/write/writer.js";
import { metricsFlag } from "./metrics/server.js";

// The flags that several commands share. An option `fooBar` is the flag `--foo-bar`.

export const file = z.string().min(1).optional();
const text = z.string().optional();
const toggle = z.boolean().optional();

export const operatorsFlag = {
  operators: z.array(z.string()).optional().describe("A module that exports operators of your own; may be repeated."),
};

export const pipelineFlags = {
  pipeline: file.describe("A pipeline file, in JSON or YAML. Steps that are typed come after its own."),
  ...operatorsFlag,
  ...settingsSchema.shape,
};

const { target, labelDelay, labelTime, labelId, maxPending, ...unlabelled } = pipelineFlags;
const { key, time, lateness, idle, maxJump, maxKeys, keyTtl, ...generalFlags } = unlabelled;

/** How a command that takes a pipeline groups its flags in its help. */
export const pipelineGroups = {
  Pipeline: generalFlags,
  "Keys and time": { key, time, lateness, idle, maxJump, maxKeys, keyTtl },
  Labels: { target, labelDelay, labelTime, labelId, maxPending },
};

const inputFlags = {
  in: z
    .array(z.string())
    .optional()
    .describe("A file to read, or a folder of Parquet or Arrow parts; may be repeated. Default: standard input."),
  from: z.enum(INPUT_FORMATS).optional().describe("The input's format. Default: detected, also if gzipped."),
  encoding: text.describe("The input's encoding, such as utf-16le or windows-1252."),
  jsonPath: text.describe("Where the records are in a JSON document, such as data.items."),
  logFormat: text.describe("An nginx log_format or an Apache LogFormat, by which to read each line."),
  pattern: text.describe("A regular expression by which to read each line; its named groups are the columns."),
  year: z.int().min(1).max(9999).optional().describe("The year of a syslog's first line, if its times have none."),
  maxRecordSize: count.optional().describe("The longest record, in bytes. Default: 16 MiB."),
  maxDepth: count.optional().describe("The deepest nesting of JSON. Default: 100."),
};

const csvFlags = {
  delimiter: text.describe("The character between cells, or tab."),
  decimalMark: z.enum([".", ","]).optional().describe("The mark before the decimals, also in JSON strings."),
  thousandsMark: text.describe('The mark between groups of digits; "" for none.'),
  header: toggle.describe("The first row names the columns. With --no-header they are column1, column2 and so on."),
  headerRows: count.optional().describe("How many rows the header takes; all but the first are left out."),
  skipRows: z.int().min(0).optional().describe("How many lines stand above the table."),
  comment: text.describe('What a comment line starts with; "" for none.'),
  quote: toggle.describe("With --no-quote, a double quote is a character like any other."),
  relaxQuotes: toggle.describe("Accept a cell that goes on after its closing quote."),
  emptyRows: z.enum(["keep", "skip"]).optional().describe("What to do with a row that has no value."),
  keepTotals: toggle.describe("Read last rows that look like totals or notes as data."),
};

/** How every command that reads rows groups these in its help. */
export const readingFlags = { Input: inputFlags, "CSV input, where detection is not enough": csvFlags };

export const outputFlags = {
  out: file.describe("The file to write; with {column} in its name, one for each value. Default: standard output."),
  to: z.enum(OUTPUT_FORMATS).optional().describe("The output's format. Default: by its extension, else the input's."),
  precision: z
    .int()
    .min(0)
    .max(20)
    .optional()
    .describe("The most decimals of a computed number. Default: all that it needs."),
  escapeFormulas: toggle.describe(
    "With --no-escape-formulas, CSV text that a spreadsheet would run gets no leading '.",
  ),
  safeNames: toggle.describe("Write flat column names without the punctuation that LightGBM and XGBoost refuse."),
  namesOut: file.describe("With libsvm, write which indices each column has here, as CSV or .json."),
  targetOut: file.describe("Write the target column to this file, and leave it out of the output."),
};

export const reportFlags = {
  rejects: file.describe("Skip bad rows, and write each here with its line and the reason."),
  dropped: file.describe("Write the rows that steps drop here, as they came in."),
  quiet: toggle.describe("Print no progress, warnings or summary."),
};

export const streamFlags = {
  ...metricsFlag,
  follow: toggle.describe("Keep reading the files of -i as they grow, and through their rotation."),
  threads: count
    .max(64)
    .optional()
    .describe("Share a long job among up to this many threads, if the pipeline is frozen and has no history."),
  checkpoint: file.describe("Save the run's state here as it goes, and go on from it at the start."),
  carryOver: toggle.describe(
    "If the pipeline has changed, take from the checkpoint the state of each step that has not.",
  ),
  checkpointEvery: count.optional().describe("Save once this many more rows have come. Default: every ten seconds."),
};

const jobSchema = z.object({ ...inputFlags, ...csvFlags, ...outputFlags, ...reportFlags, ...streamFlags });

/** The flags that are about files and the terminal, rather than the pipeline. */
export type JobFlags = z.output<typeof jobSchema>;

/** The given flags that a shape declares. */
export function flagsIn(shape: z.ZodRawShape, flags: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(flags).filter(([name]) => Object.hasOwn(shape, name)));
}

/** The same, checked and with defaults. */
export function checkFlags<Shape extends z.ZodRawShape>(
  shape: Shape,
  flags: Record<string, unknown>,
): z.output<z.ZodObject<Shape>> {
  return parseOptions(z.object(shape), flagsIn(shape, flags), "");
}

export function jobFlags(flags: Record<string, unknown>): JobFlags {
  return checkFlags(jobSchema.shape, flags);
}
