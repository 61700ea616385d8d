import * as z from "zod";
import { defineOperator, numberColumns, perColumn, suffixOption } from "../../src/core/contract/index.js";

export const invalidValueReplacement = defineOperator({
  name: "InvalidValueReplacement",
  summary: "Replaces numbers that are negative, zero or out of range.",
  notes: "`minValue` and `maxValue` are themselves valid, and one of them is enough. A gap stays a gap.",
  learns: "nothing",
  options: {
    ...numberColumns,
    ...suffixOption,
    rule: z
      .enum(["negative", "zero", "custom_range"])
      .optional()
      .describe("Which values are invalid. Default: custom_range, if it has a bound."),
    minValue: z.number().optional().describe("The least valid value."),
    maxValue: z.number().optional().describe("The greatest valid value."),
    replacement: z.number().optional().describe("What takes their place. Default: a gap."),
  },
  positional: "rule",
  validate({ rule = "custom_range", minValue, maxValue }) {
    const bounded = (minValue ?? maxValue) !== undefined;
    if (rule !== "custom_range") return bounded ? "minValue and maxValue are for the rule custom_range." : undefined;
    if (!bounded) return "give minValue or maxValue, or the rule negative or zero.";
    return Number(minValue) > Number(maxValue) ? "minValue must not be above maxValue." : undefined;
  },
  example: {
    params: { rule: "negative" },
    input: ["name,age", "Ada,36", "Ben,-1", "Cy,0"],
    output: ["name,age", "Ada,36", "Ben,", "Cy,0"],
  },
  create(step, { rule = "custom_range", minValue = -Infinity, maxValue = Infinity, replacement }) {
    const isInvalid = {
      negative: (x: number): boolean => x < 0,
      zero: (x: number): boolean => x === 0,
      custom_range: (x: number): boolean => x < minValue || x > maxValue,
    }[rule];
    return perColumn(step.numbers(), (column) => ({
      bind(out) {
        const { values } = column;
        const result = out.replace(column);
        return (row) => result.set(row, isInvalid(values[row]) ? replacement : values[row]);
      },
    }));
  },
});
