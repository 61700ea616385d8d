import { defineOperator, perColumnHistory } from "../../src/core/contract/index.js";
import { lookBackOptions, recentValues } from "./recent.js";

export const lag = defineOperator({
  name: "Lag",
  summary: "Appends the value that the row's key had some rows earlier.",
  notes: "Appends `{column}_lag_{n}`, which is a gap until the key has had n rows. A named column may be of any type.",
  learns: "history",
  options: lookBackOptions,
  example: {
    params: { by: "sensor" },
    input: ["sensor,level", "a,1", "b,10", "a,2", "b,20", "a,3"],
    output: ["sensor,level,level_lag_1", "a,1,", "b,10,", "a,2,1", "b,20,10", "a,3,2"],
  },
  create(step, options) {
    const { columns, periods } = options;
    return perColumnHistory(
      step,
      options,
      step.values(step.choose(columns === undefined ? "number" : "any")),
      (column) => {
        const history = recentValues(step, column, periods);
        return (out) => {
          const lags = periods.map((rows) =>
            out.derive(column, `lag_${rows}`, { type: column.type, period: column.period }),
          );
          return (row, enters) => {
            const recent = history.current(enters);
            for (let i = 0; i < lags.length; i++) lags[i].set(row, recent.ago(periods[i]));
            if (enters) recent.push(column.at(row));
          };
        };
      },
    );
  },
});
