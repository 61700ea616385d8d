import * as z from "zod";
import { columnNames } from "../../../src/core/contract/options.js";
import { PipelineError } from "../../../src/core/errors.js";
import type { OtherLibrary } from "../../../src/core/spec/equivalents.js";
import { isPlainObject } from "../../../src/core/spec/parse-options.js";
import { type Alias, entryFor, type OurStep, type Params, rowsOf } from "../aliases.js";
import { BINNING } from "./binning.js";
import { FEATURES } from "./features.js";
import { SEED, TARGET, take } from "./parameters.js";
import { SELECTION } from "./selection.js";

const same = (name: string, rules?: Alias["rules"], difference?: string): Alias => ({
  names: [name],
  ours: name,
  ...(rules && { rules }),
  ...(difference && { difference }),
});

/** As pandas pairs them. */
function replacements({ to_replace: old, value = null, ...rest }: Params): OurStep[] {
  if (old === undefined) return [["ValueReplacement", rest]];
  if (isPlainObject(old)) return [["ValueReplacement", { ...rest, mapping: old }]];
  const olds = [old].flat();
  if (Array.isArray(value) && value.length !== olds.length)
    throw new PipelineError(`to_replace has ${olds.length} values, and value has ${value.length}.`);
  const pairs = olds.map((item, i) => ({ old: item, new: Array.isArray(value) ? value[i] : value }));
  return [["ValueReplacement", { ...rest, replacements: pairs }]];
}

function dropMissingColumns(params: Params): OurStep[] {
  const [{ columns = [], threshold = 0 }, rest] = take(params, {
    columns: z.array(z.string()).optional(),
    threshold: z.number().optional(),
  });
  const named: OurStep[] = columns.length > 0 ? [["DropColumns", { columns }]] : [];
  return threshold > 0 ? [...named, ["DropMissingColumns", { ...rest, threshold }]] : named;
}

const DTYPES: readonly (readonly [RegExp, string])[] = [
  [/^(?:float\d*|double|numeric)$/i, "number"],
  [/^u?int\d*$/i, "integer"],
  [/^bool$/i, "boolean"],
  [/^(?:str|text|object|category|categorical)$/i, "string"],
  [/^(?:date|datetime64.*)$/i, "datetime"],
];

function casting({ type, types, ...rest }: Params): OurStep[] {
  const ours = (dtype: unknown): unknown => DTYPES.find(([theirs]) => theirs.test(String(dtype)))?.[1] ?? dtype;
  const each = isPlainObject(types)
    ? Object.fromEntries(Object.entries(types).map(([name, dtype]) => [name, ours(dtype)]))
    : types;
  return [
    ["Cast", { ...rest, ...(type !== undefined && { type: ours(type) }), ...(each !== undefined && { types: each }) }],
  ];
}

function resampling(ours: string, rules: Alias["rules"], aliases: readonly string[]): Omit<Alias, "names"> {
  return {
    ours,
    defaults: { seed: 42 },
    rules: {
      ...TARGET,
      ...SEED,
      sampling_strategy: { does: "is `ratio`, or as a mapping `classSizes`" },
      ...rules,
      n_jobs: { needless: "it only sets the number of threads" },
    },
    steps({ sampling_strategy: aim = "auto", ...rest }) {
      const isAuto = aliases.includes(String(aim));
      return [[ours, { ...(isAuto ? {} : isPlainObject(aim) ? { classSizes: aim } : { ratio: aim }), ...rest }]];
    },
  };
}

const DROP = { action: "drop" };

/** Every node of Skyulf's. This one table translates its steps, and makes their help and their rows in the manual. */
export const skyulfNodes: readonly Alias[] = [
  {
    names: ["TrainTestSplitter"],
    ours: "TrainTestSplit",
    defaults: { seed: 42 },
    rules: { ...TARGET, ...SEED },
    steps(params, implied) {
      implied.target ??= params.target;
      if (entryFor(params, "shuffle") === false) implied.warmup = "all";
      return [["TrainTestSplit", params]];
    },
    difference:
      "Ours marks the rows in a column. The target becomes the pipeline's, if that has none, and without `shuffle` its warm-up `all`.",
  },
  {
    ...same("FeatureTargetSplit", TARGET),
    names: ["feature_target_split"],
    steps(params, implied) {
      implied.target ??= params.target;
      return [["FeatureTargetSplit", params]];
    },
  },
  same("TextCleaning"),
  {
    ...same("ValueReplacement", {
      to_replace: { does: "gives the old values" },
      value: { does: "gives the new ones" },
    }),
    steps: replacements,
  },
  same("AliasReplacement", {
    mode: { to: "aliasType", values: { normalize_boolean: "boolean", canonicalize_country_codes: "country" } },
    custom_pairs: "customMap",
  }),
  same("InvalidValueReplacement", {
    rule: { values: { negative_to_nan: "negative" } },
    mode: { to: "rule", values: { negative_to_nan: "negative", zero_to_nan: "zero" } },
  }),
  same("Deduplicate", { subset: "columns", keep: { values: { false: "none" } } }),
  {
    ...same("DropMissingColumns", { missing_threshold: { to: "threshold", isPercent: true } }),
    steps: dropMissingColumns,
    difference:
      "Beside `missing_threshold`, `columns` are dropped outright, as theirs are. Alone, they are the columns to judge: use drop-columns.",
  },
  {
    names: ["DropMissingRows"],
    ours: "DropMissingData",
    defaults: { missingOnly: false },
    rules: { subset: "columns", threshold: "minPresent" },
    steps: ({ how, ...rest }) => [["DropMissingData", rest.minPresent === undefined ? { how, ...rest } : rest]],
  },
  same("MissingIndicator"),
  same("SimpleImputer", { strategy: { values: { mode: "most_frequent" } } }),
  same("KNNImputer"),
  same("IterativeImputer", SEED),
  same("OneHotEncoder", { handle_unknown: { to: "unknown", values: { ignore: "default" } } }),
  { names: ["DummyEncoder"], ours: "OneHotEncoder", defaults: { maxCategories: 100_000 } },
  same("OrdinalEncoder", { handle_unknown: { to: "unknown", values: { use_encoded_value: "default" } } }),
  {
    names: ["LabelEncoder"],
    ours: "OrdinalEncoder",
    steps(params, { target }) {
      const [{ columns = target }, rest] = take(params, { columns: columnNames.optional() });
      if (columns !== undefined) return [["OrdinalEncoder", { ...rest, columns }]];
      throw new PipelineError(
        "without columns it encodes the target, and none is named. Give the pipeline file a target.",
      );
    },
    difference: "Without `columns`, it encodes the target that the file or an earlier step names.",
  },
  same("TargetEncoder", { smooth: "smoothing" }),
  same("HashEncoder", {}, "Ours makes a flag for each bucket."),
  ...["StandardScaler", "MinMaxScaler", "RobustScaler", "MaxAbsScaler", "PowerTransformer"].map((name) => same(name)),
  { names: ["IQR"], ours: "IQROutliers", defaults: DROP, rules: { multiplier: "k" } },
  { names: ["ZScore"], ours: "ZScoreOutliers", defaults: DROP },
  {
    names: ["Winsorize"],
    ours: "Winsorizer",
    rules: { lower_percentile: { to: "lower", isPercent: true }, upper_percentile: { to: "upper", isPercent: true } },
  },
  same("ManualBounds", {}, "Theirs drops the rows. Ours caps the values, unless `action` is `drop`."),
  same("EllipticEnvelope", {}, "Theirs drops the rows. Ours flags them, unless `action` is `drop`."),
  ...BINNING,
  {
    names: ["Casting"],
    ours: "Cast",
    rules: {
      column_types: "types",
      target_type: "type",
      coerce_on_error: { to: "onError", values: { true: "missing", false: "error" } },
    },
    steps: casting,
    difference: "The dtypes of pandas are read as our five types.",
  },
  ...FEATURES,
  ...SELECTION,
  { names: ["Oversampling"], ...resampling("Oversample", {}, ["auto", "not majority", "all"]) },
  {
    names: ["Undersampling"],
    ...resampling("Undersample", { method: { values: { random_under_sampling: "random" } } }, ["auto", "not minority"]),
  },
  same("DatasetProfile"),
  same("DataSnapshot", { n_rows: "rows" }),
];

export const skyulf: OtherLibrary = {
  name: "Skyulf",
  notes: `Its steps run as they are written, in a pipeline file or in \`Pipeline.fromSpec\`, and may have our options too. They are
turned into ours, which is what messages and models show. Under a name that only Skyulf has, its defaults apply; under one
that is also ours, ours do. A step that is typed at the command takes our names alone.`,
  rows: rowsOf(skyulfNodes),
  isAccepted: true,
};
