import * as z from "zod";
import { defineOperator, dropOriginalOption, perColumn } from "../../src/core/contract/index.js";
import { encoderOptions } from "./categories.js";
import { type Coding, codeColumns } from "./code-columns.js";

function fromGray(gray: number): number {
  return gray === 0 ? 0 : gray ^ fromGray(gray >>> 1);
}

/** Counts from 1, which leaves all zeros for an unknown category. */
function digits(categories: number, base: number, gray: boolean): Coding {
  let width = 0;
  while (base ** width <= categories) width++;
  return {
    width,
    isWhole: true,
    write(code, into) {
      const n = code + 1;
      let rest = gray ? n ^ (n >>> 1) : n;
      for (let i = width - 1; i >= 0; i--, rest = Math.floor(rest / base)) into[i] = rest % base;
    },
    read(values) {
      const n = values.reduce((high, digit) => high * base + Math.round(digit), 0);
      return (gray ? fromGray(n) : n) - 1;
    },
  };
}

export const baseNEncoder = defineOperator({
  name: "BaseNEncoder",
  summary: "Numbers the categories, and makes a column for each digit of the number.",
  notes: `The warm-up's categories count from 1 in sorted order. \`{column}_0\` holds the leading digit, and there are just enough
columns for the highest number. An unknown category is all zeros, which the inverse reads as a gap.`,
  learns: "once",
  options: {
    ...encoderOptions,
    base: z.int().min(2).default(2).describe("The base of the digits; 2 is binary encoding."),
    gray: z.boolean().default(false).describe("Write Gray code, in which neighbouring categories differ in one bit."),
    ...dropOriginalOption(true),
  },
  validate: ({ gray, base }) => (gray && base !== 2 ? "gray needs base 2." : undefined),
  example: {
    params: {},
    input: ["id,city", "1,Oslo", "2,Lima", "3,Bern", "4,"],
    output: ["id,city_0,city_1", "1,1,1", "2,1,0", "3,0,1", "4,,"],
  },
  create: (step, options) =>
    perColumn(step.categories(), (column) =>
      codeColumns(step, column, options, (categories) => digits(categories, options.base, options.gray)),
    ),
});
