import * as z from "zod";
import { columnNames, count } from "../../../src/core/contract/options.js";
import { PipelineError, quote } from "../../../src/core/errors.js";
import type { Alias, OurStep, Params } from "../aliases.js";
import { take } from "./parameters.js";

const BINNERS = {
  equal_width: "EqualWidthBinning",
  uniform: "EqualWidthBinning",
  equal_frequency: "EqualFrequencyBinning",
  quantile: "EqualFrequencyBinning",
  kmeans: "KMeansBinning",
};

const WRITING = { closed: "right", outOfRange: "missing", suffix: "_binned" };

const writingRules = {
  output_suffix: "suffix",
  include_lowest: "includeEnds",
  label_format: { to: "output", values: { ordinal: "index", bin_index: "index", range: "interval" } },
  drop_original: {
    does: "adds a drop-columns step, or without `columns` leaves the bins under the columns' own names",
  },
  missing_strategy: { does: 'set to `label` writes `missing_label`, "Missing" by default, for a gap' },
};

/** Makes a step for each binner that is given, under the options that say how bins are written. */
function binning(params: Params, binners: readonly OurStep[]): OurStep[] {
  const [{ drop_original, missing_strategy, missing_label, precision, suffix, columns }, rest] = take(params, {
    drop_original: z.boolean().default(false),
    missing_strategy: z.enum(["keep", "label"]).default("keep"),
    missing_label: z.unknown().default("Missing"),
    precision: z.int().optional(),
    suffix: z.string(),
    columns: columnNames.optional(),
  });
  const steps = binners.map(([binner, own]): OurStep => {
    const options: Params = { ...(columns && { columns }), ...rest, ...own };
    if (suffix !== "" && (options.columns !== undefined || !drop_original)) options.suffix = suffix;
    if (missing_strategy === "label") options.missingLabel = missing_label;
    if (options.output === "interval" && precision !== undefined) options.precision = precision;
    return [binner, options];
  });
  const dropped = drop_original ? steps.flatMap(([, options]) => (options.suffix ? options.columns : [])) : [];
  return dropped.length === 0 ? steps : [...steps, ["DropColumns", { columns: dropped }]];
}

const inOrder = (edges: readonly number[]): number[] => edges.toSorted((a, b) => a - b);
const edgeList = (): z.ZodType<number[]> =>
  z.array(z.custom<number>((edge) => typeof edge === "number", "expected a number"));

function generalBinning(params: Params): OurStep[] {
  const fitted = z.enum(Object.keys(BINNERS) as (keyof typeof BINNERS)[]);
  const [given, rest] = take(params, {
    strategy: z.enum([...fitted.options, "kbins", "custom"]).default("equal_width"),
    nBins: count,
    equal_width_bins: count.optional(),
    equal_frequency_bins: count.optional(),
    kbins_n_bins: count.optional(),
    kbins_strategy: fitted.default("quantile"),
    custom_bins: z.record(z.string(), edgeList()).default({}),
    custom_labels: z.record(z.string(), z.array(z.unknown())).default({}),
  });
  const { strategy, custom_bins, custom_labels } = given;
  if (strategy !== "custom") {
    const own: Params = {
      equal_width: given.equal_width_bins,
      equal_frequency: given.equal_frequency_bins,
      kbins: given.kbins_n_bins,
    };
    const binner = BINNERS[strategy === "kbins" ? given.kbins_strategy : strategy];
    return binning(rest, [[binner, { nBins: own[strategy] ?? given.nBins }]]);
  }
  const [{ columns = Object.keys(custom_bins) }] = take(rest, { columns: columnNames.optional() });
  if (columns.length === 0) throw new PipelineError("the strategy custom needs custom_bins.");
  const binners = columns.map((column): OurStep => {
    if (!Object.hasOwn(custom_bins, column)) throw new PipelineError(`custom_bins has no edges for ${quote(column)}.`);
    const labels = Object.hasOwn(custom_labels, column) && { output: "label", labels: custom_labels[column] };
    return ["ManualBinning", { columns: [column], edges: inOrder(custom_bins[column]), ...labels }];
  });
  return binning(rest, binners);
}

export const BINNING: readonly Alias[] = [
  {
    names: ["GeneralBinning"],
    ours: "EqualWidthBinning",
    defaults: { nBins: 5, ...WRITING },
    rules: {
      strategy: { does: "picks the binner, or with `kbins` leaves that to `kbins_strategy`" },
      equal_width_bins: { does: "is `nBins` for its strategy, as are `equal_frequency_bins` and `kbins_n_bins`" },
      custom_bins: { does: "and `custom_labels` give a manual-binning step for each column" },
      duplicates: { needless: "equal edges become one, with a warning" },
      ...writingRules,
    },
    steps: generalBinning,
  },
  {
    names: ["KBinsDiscretizer"],
    ours: "EqualFrequencyBinning",
    defaults: { nBins: 5, ...WRITING },
    rules: { strategy: { does: "picks the binner" }, ...writingRules },
    steps: (params) => generalBinning({ ...params, strategy: params.strategy ?? "quantile" }),
  },
  {
    names: ["CustomBinning"],
    ours: "ManualBinning",
    defaults: WRITING,
    rules: { bins: "edges", ...writingRules },
    steps(params) {
      const [{ edges }, rest] = take(params, { edges: edgeList() });
      return binning(rest, [["ManualBinning", { edges: inOrder(edges) }]]);
    },
  },
];
