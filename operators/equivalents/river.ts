import type { OtherLibrary } from "../../src/core/spec/equivalents.js";

export const river: OtherLibrary = {
  name: "River",
  notes: `River starts from no rows at all, so it differs most on the first ones, which the warm-up holds here. After the
warm-up, each row is transformed and then learnt from, as by \`transform_one\` and then \`learn_one\`. A Grouper is the
option \`by\`.`,
  rows: [
    ["Select", "SelectColumns"],
    ["Discard", "DropColumns"],
    ["Renamer", "RenameColumns"],
    ["StatImputer", "SimpleImputer"],
    ["PreviousImputer", "ForwardFill"],
    [
      "OneHotEncoder",
      "OneHotEncoder",
      {},
      "Our columns are fixed when the warm-up ends: a later category is all zeros.",
    ],
    [
      "OrdinalEncoder",
      "OrdinalEncoder",
      { order: "appearance" },
      "Theirs counts from 1, with 0 for a new category and -1 for a gap. Ours counts from 0, and numbers a new one at once.",
    ],
    ["FeatureHasher", "FeatureHasher", {}, "Theirs has another hash function, and so other indices."],
    [
      "TargetAgg",
      "TargetEncoder",
      { method: "m_estimate" },
      "Their `by` is `columns`. Our prior is the mean of all rows, where BayesianMean is given one.",
    ],
    [
      "StandardScaler",
      "StandardScaler",
      {},
      "With no spread theirs gives 0, and ours divides by 1, as in the other scalers.",
    ],
    [
      "AdaptiveStandardScaler",
      "StandardScaler",
      { halfLife: 1.943 },
      "For their weight a of the latest row, 0.3 by default, `halfLife` is ln 0.5 / ln(1 − a). Our weights are normalised.",
    ],
    ["MinMaxScaler", "MinMaxScaler"],
    ["MaxAbsScaler", "MaxAbsScaler"],
    ["RobustScaler", "RobustScaler"],
    ["Normalizer", "Normalizer"],
    [
      "Binarizer",
      "ManualBinning",
      { edges: [-1, 0, 1], closed: "right", outOfRange: "clip" },
      "The middle edge is the threshold.",
    ],
    ["PolynomialExtender", "PolynomialFeatures", {}, "Their `x*x` is `x^2`."],
    ["Agg", "Expanding", {}, "Their `on` is `columns`, and `how` is `functions`."],
    ["Agg(how=Rolling)", "Rolling"],
    ["Agg(how=TimeRolling)", "Rolling"],
    ["Agg(how=EWMean)", "Ewma", {}, "Our weights are normalised."],
    ["Agg(how=Shift)", "Lag"],
    ["VarianceThreshold", "VarianceThreshold", {}, "Ours decides once, when the warm-up ends."],
    ["SelectKBest", "UnivariateSelection", {}, "Ours decides once, when the warm-up ends."],
    [
      "HalfSpaceTrees",
      "HalfSpaceTrees",
      { nTrees: 10 },
      "Their `window_size` is `window`, and `limits` come from the warm-up here. Theirs scores 0 in the first window, and ours skips a row with a gap.",
    ],
    ["ADWIN", "DriftDetector", { method: "adwin" }],
    [
      "PageHinkley",
      "DriftDetector",
      { method: "page_hinkley" },
      "Their `delta` and `threshold` are in the column's units, and ours in standard deviations.",
    ],
  ],
};
