import type { OtherLibrary } from "../../src/core/spec/equivalents.js";

export const binlearn: OtherLibrary = {
  name: "binlearn",
  notes: "Their `guidance_columns` is `target`, or `weight` for a minimum weight.",
  rows: [
    ["EqualWidthBinning", "EqualWidthBinning"],
    ["EqualFrequencyBinning", "EqualFrequencyBinning"],
    ["KMeansBinning", "KMeansBinning"],
    ["GaussianMixtureBinning", "GaussianMixtureBinning", {}, "Their `n_components` is `nBins`."],
    ["DBSCANBinning", "DBSCANBinning", {}, "Our outer edges are the least and greatest value, in a cluster or not."],
    ["EqualWidthMinimumWeightBinning", "MinimumWeightBinning", {}, "Ours joins a light last bin to the one before it."],
    [
      "TreeBinning",
      "TreeBinning",
      {},
      "Their `task_type` is `task`, and `tree_params` are `maxDepth` and `minSamplesLeaf`, or a `paramGrid`.",
    ],
    ["SupervisedBinning", "TreeBinning"],
    ["Chi2Binning", "Chi2Binning"],
    ["IsotonicBinning", "IsotonicBinning"],
    ["ManualIntervalBinning", "ManualBinning", {}, "Give `edges`."],
    ["ManualFlexibleBinning", "ManualBinning", {}, "Give `bins`."],
    ["SingletonBinning", "SingletonBinning"],
  ],
};
