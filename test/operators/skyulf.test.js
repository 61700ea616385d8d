import { describe, expect, test } from "vitest";
import { skyulfNodes } from "../../operators/equivalents/skyulf/index.js";
import { registry } from "../../operators/index.js";
import { helpOn } from "../../src/cli/commands/index.js";
import { readPipelineFile } from "../../src/cli/io/documents.js";
import { foldName } from "../../src/core/names.js";
import { planPipeline } from "../../src/core/spec/plan.js";
import { defineOperator, Pipeline } from "../../src/index.js";
import { workspace } from "../support/command.js";
import { asJson, column, table } from "../support/run.js";

const rows = Array.from({ length: 60 }, (_, i) => ({
  age: i === 59 ? 400 : 20 + ((i * 7) % 41),
  pay: 10 + ((i * 13) % 29) + 20 * Number(i % 4 === 0),
  debt: i % 10 === 3 ? null : (i % 7) - 2,
  city: [" Oslo", "Lima", "Bern"][i % 3],
  ok: ["yes", "No"][i % 2],
  day: `2024-03-${String(1 + (i % 28)).padStart(2, "0")}`,
  y: i % 4 === 0 ? "late" : "early",
}));

const step = (transformer, params) => ({ transformer, params });
const run = (steps, input = rows, settings = {}) =>
  Pipeline.fromSpec({ ...settings, steps: [steps].flat() }).fitTransform(input);

const two = { columns: ["age", "pay"] };
const age = { columns: ["age"] };
const Y = { target_column: "y" };
const y = { target: "y" };
const BINS = { closed: "right", outOfRange: "missing", suffix: "_binned" };

/** Their step, and then ours that must give the same rows. */
const PAIRS = [
  [
    "TrainTestSplitter",
    { test_size: 0.3, stratify: true, ...Y },
    ["TrainTestSplit", { testSize: 0.3, stratify: true, seed: 42, ...y }],
  ],
  ["TrainTestSplitter", { random_state: 7, target_column: null }, ["TrainTestSplit", { seed: 7 }]],
  ["feature_target_split", Y, ["FeatureTargetSplit", y]],
  [
    "TextCleaning",
    { columns: ["city"], operations: [{ op: "trim", mode: "both" }] },
    ["TextCleaning", { columns: ["city"], operations: "trim" }],
  ],
  [
    "ValueReplacement",
    { ...age, to_replace: [400, 20], value: 1 },
    ["ValueReplacement", { ...age, mapping: { 400: 1, 20: 1 } }],
  ],
  [
    "ValueReplacement",
    { ...age, to_replace: 400, value: null },
    ["ValueReplacement", { ...age, mapping: { 400: null } }],
  ],
  [
    "AliasReplacement",
    { columns: ["ok"], mode: "normalize_boolean" },
    ["AliasReplacement", { columns: ["ok"], aliasType: "boolean" }],
  ],
  ["AliasReplacement", { custom_pairs: { lima: "LIM" } }, ["AliasReplacement", { customMap: { lima: "LIM" } }]],
  ["InvalidValueReplacement", { rule: "negative_to_nan" }, ["InvalidValueReplacement", { rule: "negative" }]],
  ["InvalidValueReplacement", { mode: "zero" }, ["InvalidValueReplacement", { rule: "zero" }]],
  ["Deduplicate", { subset: ["age"], keep: false }, ["Deduplicate", { ...age, keep: "none" }]],
  ["DropMissingColumns", { missing_threshold: 10, columns: ["ok"] }, ["DropColumns", { columns: ["ok", "debt"] }]],
  ["DropMissingColumns", { missing_threshold: 0 }],
  ["DropMissingRows", { subset: ["age", "debt"], how: "all", threshold: 2 }, ["Filter", { where: "debt present" }]],
  ["MissingIndicator", {}, ["MissingIndicator", { columns: ["debt"] }]],
  ["SimpleImputer", { strategy: "mode" }, ["SimpleImputer", { strategy: "most_frequent" }]],
  ["KNNImputer", { n_neighbors: 2 }, ["KNNImputer", { nNeighbors: 2 }]],
  [
    "IterativeImputer",
    { estimator: "KNeighbors", random_state: 1 },
    ["IterativeImputer", { estimator: "k_neighbors", seed: 1 }],
  ],
  [
    "OneHotEncoder",
    { columns: ["city"], drop_original: true, handle_unknown: "ignore" },
    ["OneHotEncoder", { columns: ["city"] }],
  ],
  ["DummyEncoder", { ...age, drop_first: true }, ["OneHotEncoder", { ...age, dropFirst: true, maxCategories: 60 }]],
  ["OrdinalEncoder", { handle_unknown: "use_encoded_value", unknown_value: -9 }, ["OrdinalEncoder", {}]],
  ["LabelEncoder", { columns: ["city"] }, ["OrdinalEncoder", { columns: ["city"] }]],
  ["TargetEncoder", { ...y, smooth: 3, target_type: "binary" }, ["TargetEncoder", { ...y, smoothing: 3 }]],
  ["HashEncoder", { n_features: 3 }, ["HashEncoder", { nFeatures: 3 }]],
  ["StandardScaler", { with_mean: false }, ["StandardScaler", { withMean: false }]],
  ["MinMaxScaler", { feature_range: [1, 2] }, ["MinMaxScaler", { featureRange: [1, 2] }]],
  ["RobustScaler", { quantile_range: [10, 90] }, ["RobustScaler", { quantileRange: [10, 90] }]],
  ["MaxAbsScaler", age, ["MaxAbsScaler", age]],
  ["PowerTransformer", { ...age, method: "box-cox" }, ["PowerTransformer", { ...age, method: "box_cox" }]],
  ["IQR", { ...age, multiplier: 3 }, ["Filter", { where: "age<400" }]],
  ["ZScore", age, ["Filter", { where: "age<400" }]],
  ["Winsorize", { lower_percentile: 10, upper_percentile: 80 }, ["Winsorizer", { lower: 0.1, upper: 0.8 }]],
  ["ManualBounds", { bounds: { age: { upper: 99 } }, action: "drop" }, ["Filter", { where: "age<400" }]],
  ["EllipticEnvelope", { ...age, action: "drop" }, ["Filter", { where: "age<400" }]],
  [
    "GeneralBinning",
    { ...age, equal_width_bins: 3, precision: 2 },
    ["EqualWidthBinning", { ...age, nBins: 3, ...BINS }],
  ],
  [
    "GeneralBinning",
    {
      ...two,
      strategy: "equal_frequency",
      duplicates: "drop",
      label_format: "range",
      precision: 0,
      output_suffix: "_b",
      drop_original: true,
    },
    ["EqualFrequencyBinning", { ...two, ...BINS, nBins: 5, output: "interval", precision: 0, suffix: "_b" }],
    ["DropColumns", two],
  ],
  [
    "GeneralBinning",
    { strategy: "kbins", kbins_strategy: "kmeans", kbins_n_bins: 2, missing_strategy: "label", missing_label: -1 },
    ["KMeansBinning", { ...BINS, nBins: 2, missingLabel: -1 }],
  ],
  [
    "GeneralBinning",
    {
      strategy: "custom",
      custom_bins: { age: [99, 0, 40], pay: [0, 20, 99] },
      custom_labels: { age: ["young", "old"] },
    },
    ["ManualBinning", { ...BINS, ...age, edges: [0, 40, 99], output: "label", labels: ["young", "old"] }],
    ["ManualBinning", { ...BINS, edges: { pay: [0, 20, 99] } }],
  ],
  ["KBinsDiscretizer", age, ["EqualFrequencyBinning", { ...age, ...BINS, nBins: 5 }]],
  ["KBinsDiscretizer", { n_bins: 2, strategy: "uniform" }, ["EqualWidthBinning", { ...BINS, nBins: 2 }]],
  [
    "CustomBinning",
    { ...age, bins: [20, 40, Infinity], include_lowest: false },
    ["ManualBinning", { ...age, ...BINS, edges: [20.5, 40, 400] }],
  ],
  [
    "Casting",
    { column_types: { age: "str", pay: "float64" }, coerce_on_error: false },
    ["Cast", { types: { age: "string", pay: "number" } }],
  ],
  ["Casting", { columns: ["city"], target_type: "int64" }, ["Cast", { columns: ["city"], type: "integer" }]],
  [
    "SimpleTransformation",
    { transformations: [{ column: "age", method: "log" }] },
    ["Derive", { expressions: "age = log1p(age)" }],
  ],
  [
    "GeneralTransformation",
    {
      transformations: [
        { column: "age", method: "exponential", clip_threshold: 30 },
        { column: "pay", method: "yeo-johnson" },
      ],
    },
    ["Derive", { expressions: "age = exp(min(age, 30))" }],
    ["PowerTransformer", { columns: ["pay"] }],
  ],
  [
    "PolynomialFeatures",
    { ...two, output_prefix: "p", auto_detect: true },
    ["PolynomialFeatures", { ...two, prefix: "p" }],
  ],
  [
    "PolynomialFeaturesNode",
    { ...age, include_input_features: true },
    ["Derive", { expressions: ["poly_age = age", "`poly_age^2` = age * age"] }],
  ],
  [
    "FeatureGeneration",
    {
      operations: [{ method: "divide", input_columns: ["pay", "debt"], constants: [-2], output_column: "pay" }],
      epsilon: 0.5,
      allow_overwrite: true,
    },
    ["Derive", { expressions: "pay = pay / ((debt ?? 0) == 0 ? 0.5 : debt) / -2" }],
  ],
  [
    "FeatureMath",
    {
      operations: [
        { operation_type: "ratio", input_columns: ["age", "debt"], secondary_columns: ["pay"] },
        { operation_type: "similarity", input_columns: ["city", "ok"] },
      ],
    },
    ["Derive", { expressions: ["ratio_0 = (age + (debt ?? 0)) / pay", "similarity_1 = 100 * similarity(city, ok)"] }],
  ],
  [
    "FeatureGenerationNode",
    {
      operations: [
        { operation_type: "datetime_extract", input_columns: ["day"], datetime_features: ["month", "weekday"] },
      ],
    },
    ["Derive", { expressions: ["day_month = month(day)", "day_weekday = weekday(day)"] }],
  ],
  ["VarianceThreshold", { threshold: 9, drop_columns: true }, ["DropColumns", { columns: ["debt"] }]],
  [
    "CorrelationThreshold",
    { correlation_method: "spearman" },
    ["DropCorrelatedFeatures", { method: "spearman", threshold: 0.95 }],
  ],
  [
    "UnivariateSelection",
    { ...Y, method: "select_k_best", k: 1, problem_type: "classification", random_state: 1 },
    ["DropColumns", { columns: ["age", "debt"] }],
  ],
  [
    "UnivariateSelection",
    { ...Y, method: "generic_univariate_select", mode: "percentile", param: 67, score_func: "mutual_info_classif" },
    ["UnivariateSelection", { ...y, method: "percentile", percentile: 67, scoreFunc: "mutual_info" }],
  ],
  [
    "ModelBasedSelection",
    { ...Y, method: "rfe", n_features_to_select: 1, threshold: "median" },
    ["DropColumns", { columns: ["age", "debt"] }],
  ],
  ["feature_selection", { ...Y, method: "select_fpr" }, ["UnivariateSelection", { ...y, method: "fpr" }]],
  ["feature_selection", { ...Y, method: "select_from_model" }, ["ModelBasedSelection", y]],
  ["feature_selection", { ...Y, method: "variance_threshold", threshold: 9 }, ["DropColumns", { columns: ["debt"] }]],
  [
    "Oversampling",
    { ...Y, ...two, method: "borderline_smote", kind: "borderline-2", n_jobs: -1 },
    ["Oversample", { ...y, ...two, method: "borderline_smote", kind: "borderline_2", seed: 42 }],
  ],
  [
    "Oversampling",
    { ...Y, sampling_strategy: { late: 20 }, random_state: 1 },
    ["Oversample", { ...y, classSizes: { late: 20 }, seed: 1 }],
  ],
  [
    "Undersampling",
    { ...Y, method: "random_under_sampling", sampling_strategy: 0.5 },
    ["Undersample", { ...y, ratio: 0.5, seed: 42 }],
  ],
  [
    "Undersampling",
    { ...Y, method: "nearmiss", version: 2, sampling_strategy: "auto" },
    ["Undersample", { ...y, method: "near_miss", version: 2 }],
  ],
  ["DatasetProfile", {}],
  ["DataSnapshot", { n_rows: 2 }],
];

test.each(PAIRS)("%s %j", (name, params, ...ours) => {
  const theirs = run({ name: "theirs", ...step(name, params) });
  expect(theirs).toEqual(run(ours.map((pair) => step(...pair))));
  expect(theirs.length).toBeGreaterThan(0);
});

test("those steps use every name in the table", () => {
  const names = new Set(PAIRS.map(([name]) => name));
  const parameters = new Set(PAIRS.flatMap(([, params]) => Object.keys(params).map(foldName)));
  expect(skyulfNodes.flatMap((node) => node.names).filter((name) => !names.has(name))).toEqual([]);
  expect(
    skyulfNodes.flatMap(({ rules = {} }) => Object.keys(rules)).filter((name) => !parameters.has(foldName(name))),
  ).toEqual([]);
});

test("a step of ours is left as it is", () => {
  for (const { name, example } of registry.definitions) {
    const { spec, steps } = planPipeline({ steps: [step(name, example.params)] }, registry);
    expect(spec).toEqual({ steps: [step(name, example.params)] });
    const resolved = { steps: [step(name, asJson(steps[0].options))] };
    expect(registry.translate(resolved, registry)).toEqual(resolved);
  }
});

describe("the splitter's target", () => {
  const split = step("TrainTestSplitter", { target_column: "pay", shuffle: false });

  test("is not scaled with the features, and without shuffle the last rows are the test", () => {
    const output = run([split, step("StandardScaler")]);
    expect(column(output, "pay")).toEqual(column(rows, "pay"));
    expect(column(output, "split").indexOf("test")).toBe(48);
  });

  test("is what LabelEncoder encodes, unless the pipeline has its own", () => {
    expect(column(run([split, step("LabelEncoder")], table({ pay: [30, 10, 20, 10, 30] })), "pay")).toEqual([
      2, 0, 1, 0, 2,
    ]);
    expect(run([split, step("LabelEncoder")], rows, y)[0]).toMatchObject({ pay: 30, y: 1 });
    expect(() => run(step("LabelEncoder"))).toThrow("step 1 (LabelEncoder): without columns it encodes the target");
  });
});

test("a model has our names, and keeps infinite edges", () => {
  const fitted = Pipeline.fromSpec({ steps: [step("CustomBinning", { bins: [-Infinity, 0, Infinity] })] }).fit(
    table({ x: [1] }),
  );
  const model = JSON.stringify(fitted);
  expect(model).not.toContain("CustomBinning");
  expect(column(Pipeline.fromJSON(model).transform(table({ x: [-1e9, 1e9] })), "x_binned")).toEqual([0, 1]);
});

test("an operator of the user's keeps a name that Skyulf has too", () => {
  const own = defineOperator({ ...registry.get("MaxAbsScaler"), name: "IQR" });
  const pipeline = Pipeline.fromSpec({ steps: [step("IQR")] }, { operators: [own] });
  expect(pipeline.fitTransform(table({ x: [1, 2] }))).toEqual(table({ x: [0.5, 1] }));
});

test.each([
  [step("IQR", { multiplier: 2, k: 3 }), 'step 1 (IQR): option "k" is given under two names.'],
  [step("DummyEncoder", { drop_frist: true }), 'Did you mean "dropFirst"?'],
  [step("GeneralBinning", { strategy: "custom", ...age }), 'custom_bins has no edges for "age".'],
  [step("FeatureMath", { operations: [{ method: "add", input_columns: ["age"], output_column: "pay" }] }), /"pay"/],
])("a slip is named: %j", (given, message) => {
  expect(() => run(given)).toThrow(message);
});

test("help gives their parameters, also under a name that we share", () => {
  expect(helpOn("Winsorize").replace(/\s+/g, " ")).toContain("lower_percentile is lower, in percent.");
  expect(helpOn("one-hot-encoder")).toContain("handle_unknown is unknown");
});

test("a JSON file may have Python's words, outside its texts", () => {
  const { path } = workspace({ "p.json": '{"a": [True, False, None], "None": "say \\"True\\""}' });
  expect(readPipelineFile(path("p.json"))).toEqual({ a: [true, false, null], None: 'say "True"' });
});
