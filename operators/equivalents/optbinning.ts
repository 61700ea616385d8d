import type { OtherLibrary } from "../../src/core/spec/equivalents.js";

export const optbinning: OtherLibrary = {
  name: "optbinning",
  notes:
    "Its outlier detectors mark the rows that they are fitted on. Ours also judge new rows, and can cap or drop them.",
  rows: [
    ["RangeDetector", "IQROutliers"],
    [
      "ModifiedZScoreDetector",
      "MADOutliers",
      {},
      "Where the MAD is 0, theirs marks all but the median. Ours goes by the mean deviation.",
    ],
    [
      "YQuantileDetector",
      "YQuantileOutliers",
      {},
      "`outlier_detector` is `detector` (`zscore` is `mad`, `range` is `iqr`), and `outlier_params` is `detectorOptions`.",
    ],
  ],
};
