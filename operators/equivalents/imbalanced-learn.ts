import type { OtherLibrary } from "../../src/core/spec/equivalents.js";

export const imbalancedLearn: OtherLibrary = {
  name: "imbalanced-learn",
  notes: `Their \`sampling_strategy\` is \`ratio\`, or as a mapping \`classSizes\`. Ours work on a block of \`blockSize\` rows at a time, or at random row by
row, and keep the order of the rows.`,
  rows: [
    ["RandomOverSampler", "Oversample", { method: "random" }],
    ["SMOTE", "Oversample", { method: "smote" }],
    ["ADASYN", "Oversample", { method: "adasyn" }],
    ["BorderlineSMOTE", "Oversample", { method: "borderline_smote" }],
    ["SVMSMOTE", "Oversample", { method: "svm_smote" }],
    [
      "KMeansSMOTE",
      "Oversample",
      { method: "kmeans_smote", kNeighbors: 2 },
      "For `kmeans_estimator`, give `nClusters`.",
    ],
    ["SMOTETomek", "Oversample", { method: "smote_tomek" }],
    ["RandomUnderSampler", "Undersample", { method: "random" }],
    ["NearMiss", "Undersample", { method: "near_miss" }, "`nNeighborsVer3` is `nNeighbors` by default, and theirs 3."],
    ["TomekLinks", "Undersample", { method: "tomek_links" }],
    ["EditedNearestNeighbours", "Undersample", { method: "edited_nearest_neighbours" }],
  ],
};
