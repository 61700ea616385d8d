import type { OtherLibrary } from "../../src/core/spec/equivalents.js";
import { binlearn } from "./binlearn.js";
import { categoryEncoders } from "./category-encoders.js";
import { drain3 } from "./drain3.js";
import { featureEngine } from "./feature-engine.js";
import { gators } from "./gators.js";
import { imbalancedLearn } from "./imbalanced-learn.js";
import { optbinning } from "./optbinning.js";
import { river } from "./river.js";
import { ropwr } from "./ropwr.js";
import { scikitLearn } from "./scikit-learn.js";

/** The source of the advice on a name from elsewhere, and of docs/from-other-libraries.md. */
export const otherLibraries: readonly OtherLibrary[] = [
  scikitLearn,
  featureEngine,
  categoryEncoders,
  gators,
  binlearn,
  optbinning,
  ropwr,
  river,
  imbalancedLearn,
  drain3,
];
