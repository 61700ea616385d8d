import type { OtherLibrary } from "../../src/core/spec/equivalents.js";

export const featureFactory: OtherLibrary = {
  name: "feature-factory",
  notes: `This crate takes its transformers' names from feature-engine, so [those rows](#feature-engine) give the step for each.
The four that it spells otherwise are below. \`make_pipeline!\` is a list of steps, which need not be fitted beforehand.`,
  rows: [
    ["ArbitraryDiscretizer", "ManualBinning"],
    ["EqualFrequencyDiscretizer", "EqualFrequencyBinning"],
    ["EqualWidthDiscretizer", "EqualWidthBinning"],
    ["GeometricWidthDiscretizer", "GeometricWidthBinning"],
  ],
};
