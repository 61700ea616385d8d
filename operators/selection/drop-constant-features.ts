import * as z from "zod";
import { defineOperator, share } from "../../src/core/contract/index.js";
import { Counts } from "../../src/stats/counts/counts.js";
import { anySelection, selectOnce } from "./selector.js";

/** A value that fills much of a column is never the one to be forgotten, so a small table does. */
const MOST_VALUES = 1000;
/** No category is empty. */
const GAP = "";

export const dropConstantFeatures = defineOperator({
  name: "DropConstantFeatures",
  summary: "Drops columns that hold one value, or nearly so.",
  notes:
    "A column's score is the share of its commonest value, or 1 if it holds only gaps. " +
    "Past 1,000 different values, the share can come out low by up to 0.001.",
  learns: "once",
  options: {
    ...anySelection,
    tol: share.default(1).describe("Drop a column whose commonest value has at least this share."),
    missing: z
      .enum(["ignore", "include", "error"])
      .default("ignore")
      .describe("Leave gaps out of the share, count them as a value, or make them bad rows."),
  },
  example: {
    params: { tol: 0.75 },
    input: ["delay,year,hub", "5,2024,LHR", "12,2024,LHR", "-3,2024,LHR", "40,2024,CDG"],
    output: ["delay", "5", "12", "-3", "40"],
  },
  create(step, options) {
    const columns = step.categories(step.choose("any"));
    const counts = columns.map(() => new Counts(MOST_VALUES));
    const gap = options.missing === "include" ? GAP : undefined;
    return selectOnce(step, options, {
      columns,
      learn(row) {
        for (let i = 0; i < columns.length; i++) {
          const value = columns[i].values[row] ?? gap;
          if (value !== undefined) counts[i].add(value);
        }
      },
      decide() {
        const scores = counts.splice(0).map((seen) => (seen.total > 0 ? seen.mostFrequent(1)[0][1] / seen.total : 1));
        return { scores, keeps: (column) => scores[column] < options.tol };
      },
    });
  },
});
