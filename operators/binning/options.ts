import * as z from "zod";
import {
  count,
  listOf,
  literal,
  numberColumns,
  type Options,
  sampleOptions,
  suffixOption,
} from "../../src/core/contract/index.js";

const DEFAULT_PRECISION = 3;

const sides = z.enum(["left", "right"]);
const outOfRange = z.enum(["clip", "missing", "error"]);
export const outputs = z.enum(["index", "interval", "label", "midpoint"]);

export type Side = z.output<typeof sides>;

export function closedOption(byDefault: Side): { closed: z.ZodDefault<typeof sides> } {
  const meaning = "The side on which a bin includes its edge.";
  return { closed: sides.default(byDefault).describe(meaning) };
}

export function outOfRangeOption(byDefault: "clip" | "missing"): { outOfRange: z.ZodDefault<typeof outOfRange> } {
  const meaning = "A value that is in no bin gets the nearest one, a gap, or is a bad row.";
  return { outOfRange: outOfRange.default(byDefault).describe(meaning) };
}

/** How every binner writes a value's bin. */
export const writingOptions = {
  ...numberColumns,
  ...suffixOption,
  ...outOfRangeOption("clip"),
  output: outputs.default("index").describe("How a bin is written: 0, [0.7, 2.167), _0 or 1.433."),
  precision: z.int().min(0).max(20).default(DEFAULT_PRECISION).describe("The decimals of an interval's edges."),
  labels: listOf(literal)
    .optional()
    .describe(
      "The bins' names in order, for the output label. A fit may not find more bins. Default: _0, _1 and so on.",
    ),
  columnLabels: z.record(z.string(), listOf(literal)).optional().describe("For a column, its own labels."),
  missingLabel: literal.optional().describe("What to write for a gap."),
};

/** For bins that lie between edges. */
export const edgeOptions = {
  ...writingOptions,
  ...closedOption("left"),
  includeEnds: z.boolean().default(true).describe("Both outer edges are within the bins, whichever side is closed."),
};

/** For edges that are fitted. */
export const binOptions = {
  ...edgeOptions,
  openEnds: z.boolean().default(false).describe("Write the outer intervals as reaching -inf and inf."),
};
export const sampledBinOptions = { ...binOptions, ...sampleOptions() };

export const binCount = count.max(10_000);
export const nBinsOption = { nBins: binCount.default(10).describe("How many bins.") };
export const maxBinsOption = { maxBins: binCount.default(10).describe("The most bins.") };

export interface WritingOptions extends Omit<Options<typeof writingOptions>, "output"> {
  readonly output: z.output<typeof outputs> | "prediction";
  readonly openEnds?: boolean;
}

export interface BinOptions extends WritingOptions {
  readonly closed: Side;
  readonly includeEnds: boolean;
}

/** Refuses options that would have no effect. */
export function checkWriting(options: WritingOptions): string | undefined {
  const { output, labels, columnLabels, openEnds, outOfRange, precision, missing, missingLabel } = options;
  if ((labels ?? columnLabels) !== undefined && output !== "label")
    return "labels are for the output label. Set that too.";
  if (openEnds && output !== "interval") return "openEnds is for the output interval. Set that too.";
  if (openEnds && outOfRange !== "clip") return "with openEnds, no value is out of range. Leave out one or the other.";
  if (precision !== DEFAULT_PRECISION && output !== "interval")
    return "precision is for the output interval. To round all numbers, give --precision before the first step.";
  if (missingLabel !== undefined && missing === "error")
    return "with missing set to error, no gap is left for missingLabel. Leave one of them out.";
  return undefined;
}

/** The same, where the options tell how many bins there are to be. */
export function checkCounted(options: WritingOptions & { readonly nBins: number }): string | undefined {
  const { nBins, labels } = options;
  if (labels === undefined || labels.length === nBins) return checkWriting(options);
  return checkWriting(options) ?? `there are ${labels.length} labels for ${nBins} bins.`;
}
