import type { OtherLibrary } from "../../src/core/spec/equivalents.js";
import { beaverfe } from "./beaverfe.js";
import { binlearn } from "./binlearn.js";
import { categoryEncoders } from "./category-encoders.js";
import { drain3 } from "./drain3.js";
import { featureEngine } from "./feature-engine.js";
import { featureFactory } from "./feature-factory.js";
import { gators } from "./gators.js";
import { imbalancedLearn } from "./imbalanced-learn.js";
import { interpret } from "./interpret.js";
import { lrtree } from "./lrtree.js";
import { optbinning } from "./optbinning.js";
import { plr } from "./plr.js";
import { river } from "./river.js";
import { ropwr } from "./ropwr.js";
import { scikitLearn } from "./scikit-learn.js";
import { skyulf } from "./skyulf/index.js";

/** The source of the advice on a name from elsewhere, and of docs/from-other-libraries.md. */
export const otherLibraries: readonly OtherLibrary[] = [
  scikitLearn,
  featureEngine,
  featureFactory,
  categoryEncoders,
  skyulf,
  beaverfe,
  gators,
  binlearn,
  optbinning,
  ropwr,
  plr,
  lrtree,
  interpret,
  river,
  imbalancedLearn,
  drain3,
];
