import { defineOperator, historyOf, historyOptions, keepOriginal, timeOption } from "../../src/core/contract/index.js";
import { isWild, LARGEST_LEARNT } from "../../src/stats/wild.js";
import { ExpandingWindows } from "../../src/stats/windows/expanding-windows.js";
import type { TotalsView } from "../../src/stats/windows/totals-view.js";
import {
  type FunctionTable,
  GROWING_FUNCTIONS,
  includeCurrentOption,
  MEASURE_DEFAULTS,
  measureOptions,
  measureProblem,
  TOO_MANY_VALUES,
} from "./functions.js";
import { windowIncludesRow } from "./own-row.js";
import { seriesOf, statisticsOf } from "./series.js";

const FUNCTIONS: FunctionTable<TotalsView> = {
  ...GROWING_FUNCTIONS,
  // Saved state has the running mean, and no sum.
  mean: { part: "variance", fewest: 1, read: (window) => window.centre },
};

const TOO_LARGE = `a measure has a value beyond ${LARGEST_LEARNT}, which is left out: it would spoil every later result.`;

export const expanding = defineOperator({
  name: "Expanding",
  summary: "Appends statistics of all the rows that a key has had so far.",
  notes: [
    "Appends `{column}_{function}_expanding`, and `rows_expanding` for `rows`; a measure's column has its name. " +
      "The functions are those of Rolling, " +
      "with `skew` and excess `kurtosis`, which are corrected for the size of the sample and need 3 and 4 values.",
    "Quantiles are exact up to 10,000 different values for a key. After that they come from a t-digest, which is " +
      "read each time the values have grown by 0.4%. `distinct` is exact up to 2,048, and then has a standard " +
      "error of 0.7%. `mode` and `entropy` are exact up to 100,000, and then come with a warning.",
  ].join("\n\n"),
  learns: "history",
  accumulates: true,
  includesRow: windowIncludesRow,
  options: {
    ...measureOptions(FUNCTIONS),
    ...includeCurrentOption,
    ...historyOptions(),
    ...timeOption,
    ...keepOriginal,
  },
  noDefaultWith: MEASURE_DEFAULTS,
  validate: measureProblem,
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
    const statistics = statisticsOf(step, options, FUNCTIONS);
    const history = historyOf(step, options);
    const series = seriesOf(statistics);
    // With no column to sum up there is no history, and none in what release 0.1 saved.
    if (series.length === 0) return { bind: () => () => {} };
    const { keyed } = step;
    const windows = series.map(({ name, needs }) =>
      keyed.add(name, new ExpandingWindows(keyed.undoLog, needs, () => step.warn(TOO_MANY_VALUES))),
    );
    const windowsOf = statistics.map((statistic) => windows[series.indexOf(statistic.series)]);
    return {
      bind(out) {
        const outputs = statistics.map(({ name, origin, column }) =>
          history.outputs(out).append(origin.isMeasure ? name : `${name}_expanding`, column),
        );
        const write = (row: number, id: number): void => {
          for (let i = 0; i < outputs.length; i++) statistics[i].write(outputs[i], row, windowsOf[i].read(id), 1);
        };
        return (row) => {
          const enters = history.enters(row);
          for (let i = 0; enters && i < series.length; i++) series[i].read(row);
          const id = keyed.current(enters);
          if (!includeCurrent) write(row, id);
          for (let i = 0; enters && i < series.length; i++) {
            const { x, y } = series[i];
            if (isWild(x) || isWild(y)) step.warn(TOO_LARGE);
            else if (!Number.isNaN(x)) windows[i].add(id, series[i]);
          }
          if (includeCurrent) write(row, id);
          for (let i = 0; i < windows.length; i++) windows[i].settle(id);
        };
      },
    };
  },
});
