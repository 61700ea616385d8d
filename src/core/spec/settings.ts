import * as z from "zod";
import { columnName, columnNames, count, dateFormat, duration, keyLimits, keyOf, listOf } from "../contract/options.js";
import { DECLARATIONS } from "../data/declared-types.js";

/** The options of a pipeline as a whole. They are also the command's flags and the top level of a pipeline file. */
export const settingsSchema = z.object({
  warmup: z
    .union([count, z.enum(["all"])])
    .default(1000)
    .describe("How many rows to fit on before any come out."),
  warmupTimeout: z
    .union([z.number().min(0), duration])
    .optional()
    .describe("End the warm-up this long after its first row: 5s, or milliseconds."),
  freeze: z.boolean().default(false).describe("Learn nothing after the warm-up."),
  target: columnName.optional().describe("The label column."),
  labelDelay: duration.optional().describe("A row's label is known only this long after its time."),
  labelTime: columnName.optional().describe("The column that says when a row's label became known."),
  labelId: columnName.optional().describe("A later row with only this id and the target is the earlier row's label."),
  maxPending: count.optional().describe("The most rows that wait for their labels. Default: 100000."),
  key: columnNames.optional().describe("The columns that say whose row it is, for lags and windows."),
  time: columnName.optional().describe("The column that holds each row's time."),
  lateness: duration.optional().describe("Hold rows this long, by their time, and sort them."),
  idle: duration
    .optional()
    .describe("Once the input has been quiet this long, its time runs on with the wall clock, and windows close."),
  maxJump: duration.optional().describe("A row whose time is further than this ahead of the stream's is a bad row."),
  seed: z.int().default(0).describe("The seed of all random choices."),
  onError: z
    .enum(["fail", "skip", "report"])
    .default("fail")
    .describe('What to do at a bad row; report puts {"error": ...} in its place.'),
  types: z
    .record(columnName, keyOf(DECLARATIONS))
    .optional()
    .describe("Declare columns, such as ms=number,zip=text,t=epoch_us. Default: found in the warm-up."),
  nullValues: listOf(z.string()).optional().describe("More values that mean a gap, in any column."),
  dateFormat: dateFormat.optional().describe("How the input writes dates, such as %d/%m/%Y. Default: detected."),
  ...keyLimits,
  maxColumns: count.default(10_000).describe("The most columns, in or out."),
});

export type PipelineOptions = z.input<typeof settingsSchema>;
export type Settings = z.output<typeof settingsSchema>;
