import * as z from "zod";
import {
  columnNames,
  columnOptions,
  defineOperator,
  guardGaps,
  keepOriginal,
  keyOf,
  listOf,
} from "../../src/core/contract/index.js";
import { namesOption, outputNames } from "./names.js";
import { appendPairs, type Pair, pairsOf } from "./pairwise.js";

function mod(x: number, y: number): number {
  const remainder = x % y;
  return remainder !== 0 && remainder < 0 !== y < 0 ? remainder + y : remainder + 0;
}

const OPERATIONS = {
  add: (x, y) => x + y,
  sub: (x, y) => x - y,
  mul: (x, y) => x * y,
  div: (x, y) => x / y,
  // From the remainder, so that floordiv × y + mod is x also where x / y rounds up to a whole number.
  floordiv: (x, y) => Math.round((x - mod(x, y)) / y) + 0,
  mod,
  pow: (x, y) => x ** y,
} satisfies Record<string, Pair["compute"]>;

const DIVISIONS = new Set(["div", "floordiv", "mod"]);

export const relativeFeatures = defineOperator({
  name: "RelativeFeatures",
  summary: "Appends differences, ratios and other arithmetic between columns and reference columns.",
  notes: `The new columns are \`{column}_{operation}_{reference}\`: for each operation, each reference, and within that each
column. \`floordiv\` rounds towards minus infinity, and \`mod\` is what it leaves over, so it has the sign of the reference.
A division by 0 gives a gap, unless \`epsilon\` or \`fillValue\` says otherwise.`,
  learns: "nothing",
  options: {
    ...columnOptions("the numeric ones that are no reference"),
    reference: columnNames.describe("The columns on the right of each operation."),
    operations: listOf(keyOf(OPERATIONS))
      .default(["sub"])
      .describe("What to compute of each column and each reference."),
    ...namesOption,
    epsilon: z.number().default(0).describe("Added to the divisor of div, floordiv and mod."),
    fillValue: z.number().optional().describe("The result where the divisor is 0. Default: a gap."),
    ...keepOriginal,
  },
  onlyWith: { epsilon: { operations: [...DIVISIONS] }, fillValue: { operations: [...DIVISIONS] } },
  example: {
    params: { columns: ["debt"], reference: ["income"], operations: ["sub", "div"] },
    input: ["debt,income", "30,120", "90,60", "10,0"],
    output: ["debt,income,debt_sub_income,debt_div_income", "30,120,-90,0.25", "90,60,30,1.5", "10,0,10,"],
  },
  create(step, { reference, operations, names, epsilon, fillValue = Number.NaN, missing }) {
    const columns = step.numbers(step.choose("number", reference));
    const references = guardGaps(step, step.numbers(reference), missing);
    const pairs = operations.flatMap((operation) => {
      const compute = OPERATIONS[operation];
      const divide: Pair["compute"] = (x, y) => (y + epsilon === 0 ? fillValue : compute(x, y + epsilon));
      return pairsOf(columns, operation, references, DIVISIONS.has(operation) ? divide : compute);
    });
    const usual = pairs.map(({ name }) => name);
    return appendPairs(pairs, outputNames(step, names, usual));
  },
});
