import { defineOperator, keepOriginal, keyOptions, numberColumns, timeOption } from "../../src/core/contract/index.js";
import { ExpandingWindow } from "../../src/stats/windows/expanding-window.js";
import { windowIncludesRow } from "./own-row.js";
import { COMMON_FUNCTIONS, type FunctionTable, functionOptions, seriesOf } from "./window-functions.js";

const FUNCTIONS: FunctionTable<ExpandingWindow> = {
  ...COMMON_FUNCTIONS,
  skew: { measure: "shape", fewest: 3, read: (window) => window.skew },
  kurtosis: { measure: "shape", fewest: 4, read: (window) => window.kurtosis },
};

export const expanding = defineOperator({
  name: "Expanding",
  summary: "Appends statistics of all the rows that a key has had so far.",
  notes: [
    "Appends `{column}_{function}_expanding`, and `rows_expanding` for `rows`. The functions are those of Rolling, " +
      "with `skew` and excess `kurtosis`, which are corrected for the size of the sample and need 3 and 4 values.",
    "Quantiles are exact up to 10,000 different values for a key. After that they come from a t-digest, which is " +
      "read each time the values have grown by 0.4%. `distinct` is exact up to 2,048, and then has a standard " +
      "error of 0.7%.",
  ].join("\n\n"),
  learns: "history",
  accumulates: true,
  includesRow: windowIncludesRow,
  options: { ...numberColumns, ...functionOptions(FUNCTIONS), ...keyOptions, ...timeOption, ...keepOriginal },
  example: {
    params: { functions: ["mean", "max"], by: "card" },
    input: ["card,amount", "a,10", "b,7", "a,50", "a,", "a,30"],
    output: [
      "card,amount,amount_mean_expanding,amount_max_expanding",
      "a,10,10,10",
      "b,7,7,7",
      "a,50,30,50",
      "a,,30,50",
      "a,30,30,50",
    ],
  },
  create(step, options) {
    const { includeCurrent } = options;
    const tracks = seriesOf(step, options, FUNCTIONS).map((series) => ({
      series,
      windows: step.perKey(series.name, () => new ExpandingWindow(series.needs)),
    }));
    return {
      bind(out) {
        const writes = tracks.map(({ series }) => series.bind(out, "expanding", 1));
        return (row) => {
          for (let i = 0; i < tracks.length; i++) {
            const window = tracks[i].windows.current();
            const x = tracks[i].series.at(row);
            if (!includeCurrent) writes[i](row, window);
            if (!Number.isNaN(x)) window.add(x);
            if (includeCurrent) writes[i](row, window);
          }
        };
      },
    };
  },
});
