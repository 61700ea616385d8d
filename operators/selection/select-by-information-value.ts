import * as z from "zod";
import { defineOperator, sampleOptions, targetOptions } from "../../src/core/contract/index.js";
import { binningOptions, divergence, fitBins } from "./bins.js";
import { keepFrom } from "./ranking.js";
import { selectBySample } from "./sampled.js";
import { anySelection } from "./selector.js";

export const selectByInformationValue = defineOperator({
  name: "SelectByInformationValue",
  summary: "Keeps the columns whose bins or categories tell two classes apart.",
  notes:
    "The score is the sum over the bins of (p - q) ln(p / q), where p and q are the shares of the positive and of " +
    "the negative rows, and an empty bin has 0.0001. Gaps are left out. A column of ids scores high, since each " +
    "of its categories has one class: drop it, or group its rare categories, first.",
  learns: "once",
  options: {
    ...anySelection,
    ...targetOptions,
    threshold: z.number().min(0).default(0.2).describe("A column with a lower information value is dropped."),
    ...binningOptions({ nBins: 5, strategy: "equal_width" }),
    ...sampleOptions(),
  },
  supervision: () => ({ as: "two_classes" }),
  example: {
    params: { target: "late" },
    input: ["sky,gate,late", "storm,A,1", "storm,B,1", "clear,A,0", "clear,B,0"],
    output: ["sky,late", "storm,1", "storm,1", "clear,0", "clear,0"],
  },
  create(step, options) {
    const columns = step.values();
    return selectBySample(step, options, {
      columns,
      labelled: true,
      decide(data) {
        const scores = data.columns.map((values, i) => {
          const ofClass = (label: number): Float64Array => values.filter((_, row) => data.target[row] === label);
          return divergence(fitBins(columns[i], values, options), ofClass(1), ofClass(0));
        });
        return keepFrom(scores, options.threshold);
      },
    });
  },
});
