import type { OtherLibrary } from "../../src/core/spec/equivalents.js";

export const interpret: OtherLibrary = {
  name: "interpret",
  notes: "In code, the class `RegressionTree` has `fit`, `predict`, `score`, `explainGlobal` and `explainLocal`.",
  rows: [
    [
      "RegressionTree",
      "RegressionTree",
      {},
      "Nominal `feature_types` are `categorical`, and `sample_weight` is `weight`. `explain_local` is `--explain`, and `explain_global` is `fe-stream explain` on the model.",
    ],
  ],
};
