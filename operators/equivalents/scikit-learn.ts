import type { OtherLibrary } from "../../src/core/spec/equivalents.js";

const ALL_COMPONENTS = "Theirs keeps every component by default, and ours two.";
const BY_CLASS = { scoreFunc: "f_classif" };
const STANDARDISED = "The linear estimators of ours work on standardised columns.";
const BY_SCORE = "Theirs cuts at a fixed score by default, and ours at the share `contamination`.";

export const scikitLearn: OtherLibrary = {
  name: "scikit-learn",
  notes: `Ours work on named columns and pass the others through, so there is no need for a ColumnTransformer. A gap stays
a gap where many of theirs refuse it. A projection's components may have the opposite sign. An outlier is flagged 1 and
any other row 0, for their -1 and 1.`,
  rows: [
    [
      "SimpleImputer",
      "SimpleImputer",
      {},
      'Theirs drops a column that has no value at all, and its constant for text is "missing_value".',
    ],
    ["KNNImputer", "KNNImputer"],
    ["IterativeImputer", "IterativeImputer", {}, "Theirs stops once the fills settle. Ours runs every round."],
    ["MissingIndicator", "MissingIndicator", {}, "Theirs returns the flags alone."],
    [
      "OneHotEncoder",
      "OneHotEncoder",
      { unknown: "error" },
      "Ours keeps the 20 commonest categories unless `maxCategories` says more. Theirs takes a gap for a category.",
    ],
    [
      "LabelBinarizer",
      "OneHotEncoder",
      {},
      "Name the target in `columns`. Theirs makes one column of two classes, as `dropFirst` does.",
    ],
    ["OrdinalEncoder", "OrdinalEncoder", { unknown: "error" }],
    ["LabelEncoder", "OrdinalEncoder", { unknown: "error" }, "Name the target in `columns`."],
    [
      "TargetEncoder",
      "TargetEncoder",
      {},
      "Theirs takes a gap for a category, and deals the rows into folds by another random order. It also takes whole numbers for classes, as `--target-type multiclass` does.",
    ],
    [
      "FeatureHasher",
      "HashEncoder",
      {},
      'Ours equals `input_type="string", alternate_sign=False` on each column alone, with 10 columns by default for their 1,048,576.',
    ],
    [
      "CountVectorizer",
      "NGram",
      { type: "word", n: 1 },
      "Ours keeps case, cuts at white space only, and keeps the `maxFeatures` commonest words, 10 by default.",
    ],
    ["StandardScaler", "StandardScaler"],
    ["MinMaxScaler", "MinMaxScaler"],
    ["MaxAbsScaler", "MaxAbsScaler"],
    ["RobustScaler", "RobustScaler"],
    ["Normalizer", "Normalizer"],
    [
      "QuantileTransformer",
      "QuantileTransformer",
      {},
      "Theirs fits a long input on a sample, and ours on a sketch. On a short one, theirs also counts the gaps to limit `n_quantiles`.",
    ],
    ["PowerTransformer", "PowerTransformer"],
    [
      "FunctionTransformer(np.log1p)",
      "MathTransformer",
      { method: "log1p" },
      "`method` offers the usual functions. Any other takes an operator of your own.",
    ],
    ["PolynomialFeatures", "PolynomialFeatures", { includeBias: true }, "The bias column follows the inputs."],
    ["SplineTransformer", "SplineFeatures", { dropOriginal: true }],
    [
      'KBinsDiscretizer(strategy="quantile")',
      "EqualFrequencyBinning",
      { nBins: 5 },
      'Each binner writes the number of the bin, as `encode="ordinal"` does. Quantiles are linear, whatever their `quantile_method`.',
    ],
    ['KBinsDiscretizer(strategy="uniform")', "EqualWidthBinning", { nBins: 5 }],
    [
      'KBinsDiscretizer(strategy="kmeans")',
      "KMeansBinning",
      { nBins: 5 },
      "Ours finds the best centres, and theirs a local optimum.",
    ],
    ["Binarizer", "ManualBinning", { edges: ["-inf", 0, "inf"], closed: "right" }, "The middle edge is the threshold."],
    ["EllipticEnvelope", "EllipticEnvelope", { joint: true, contamination: 0.1 }],
    ["IsolationForest", "IsolationForest", {}, `${BY_SCORE} \`outlier_score\` is minus their \`score_samples\`.`],
    ["LocalOutlierFactor", "LocalOutlierFactor", {}, `${BY_SCORE} Ours scores each row as \`novelty=True\` does.`],
    ["DecisionTreeRegressor", "RegressionTree", {}, "Theirs grows in full by default, and ours to a depth of 3."],
    ["VarianceThreshold", "VarianceThreshold"],
    ["SelectKBest", "UnivariateSelection", BY_CLASS],
    ["SelectPercentile", "UnivariateSelection", { ...BY_CLASS, method: "percentile" }],
    ["SelectFpr", "UnivariateSelection", { ...BY_CLASS, method: "fpr" }],
    ["SelectFdr", "UnivariateSelection", { ...BY_CLASS, method: "fdr" }],
    ["SelectFwe", "UnivariateSelection", { ...BY_CLASS, method: "fwe" }],
    [
      "GenericUnivariateSelect",
      "UnivariateSelection",
      BY_CLASS,
      "Their `mode` is `method`, and their `param` is `k`, `percentile` or `alpha`.",
    ],
    ["SelectFromModel", "ModelBasedSelection", {}, STANDARDISED],
    ["RFE", "ModelBasedSelection", { method: "rfe" }, STANDARDISED],
    ["PCA", "PCA", {}, ALL_COMPONENTS],
    ["IncrementalPCA", "PCA", {}, `${ALL_COMPONENTS} Ours is exact, however the rows are batched.`],
    ["TruncatedSVD", "TruncatedSVD"],
    ["FactorAnalysis", "FactorAnalysis", {}, `${ALL_COMPONENTS} Ours iterates further than their default \`tol\`.`],
    ["FastICA", "ICA", {}, `${ALL_COMPONENTS} The components may come in another order.`],
    ["KernelPCA", "KernelPCA", { kernel: "linear" }, ALL_COMPONENTS],
    ["LinearDiscriminantAnalysis", "LDA", {}, `${ALL_COMPONENTS} Ours projects, and does not classify.`],
    ["Isomap", "Isomap"],
    ["LocallyLinearEmbedding", "LLE"],
    [
      "train_test_split",
      "TrainTestSplit",
      { testSize: 0.25 },
      "Ours marks the rows in a column, and keeps their order.",
    ],
  ],
};
