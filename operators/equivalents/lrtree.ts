import type { OtherLibrary } from "../../src/core/spec/equivalents.js";

export const lrtree: OtherLibrary = {
  name: "lrtree",
  notes: "In code, the class `LogisticRegressionTree` has their methods, and `generateData`.",
  rows: [
    [
      "Lrtree",
      "LogisticRegressionTree",
      {},
      "The arguments of their `fit` are options too. `optimalSize` is off by default, and prunes the final tree by the criterion. `dataTreatment` applies once the segments are found, and bins by chi-square.",
    ],
  ],
};
