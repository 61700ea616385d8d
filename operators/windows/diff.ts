import * as z from "zod";
import { defineOperator, perColumnHistory } from "../../src/core/contract/index.js";
import { LAG_FIRST } from "./own-row.js";
import { lookBackOptions, recentValues } from "./recent.js";

export const diff = defineOperator({
  name: "Diff",
  summary: "Appends how much a value has changed since some rows earlier, for the row's key.",
  notes:
    "Appends `{column}_diff_{n}`, the value less the one n of the key's rows before. It is a gap if either is, and " +
    "with `relative` also if the earlier one is 0.",
  learns: "history",
  includesRow: () => LAG_FIRST,
  options: {
    ...lookBackOptions,
    relative: z.boolean().default(false).describe("Divide the change by the earlier value."),
  },
  example: {
    params: { by: "meter" },
    input: ["meter,reading", "a,100", "b,20", "a,104", "b,19", "a,111"],
    output: ["meter,reading,reading_diff_1", "a,100,", "b,20,", "a,104,4", "b,19,-1", "a,111,7"],
  },
  create: (step, options) =>
    perColumnHistory(step, options, step.numbers(), (column) => {
      const { periods, relative } = options;
      const history = recentValues<number>(step, column, periods);
      return (out) => {
        const changes = periods.map((rows) => out.derive(column, `diff_${rows}`));
        return (row, enters) => {
          const recent = history.current(enters);
          const x = column.values[row];
          for (let i = 0; i < changes.length; i++) {
            const earlier = recent.ago(periods[i]) ?? Number.NaN;
            const change = x - earlier;
            if (relative && !Number.isNaN(change)) changes[i].setResult(row, change / earlier);
            else changes[i].set(row, change);
          }
          if (enters) recent.push(x);
        };
      };
    }),
});
