import * as z from "zod";
import {
  type Column,
  defineOperator,
  isUntyped,
  perCategory,
  quote,
  type StepContext,
  TRAITS,
  toValue,
  type Value,
} from "../../src/core/contract/index.js";
import { Pattern } from "../../src/core/patterns/pattern.js";
import { compareText } from "../../src/stats/order.js";
import { type Condition, conditionProblem, conditions } from "./conditions.js";

type RowTest = (row: number) => boolean;

const ORDERINGS = {
  lt: (difference: number): boolean => difference < 0,
  le: (difference: number): boolean => difference <= 0,
  gt: (difference: number): boolean => difference > 0,
  ge: (difference: number): boolean => difference >= 0,
};

function isAmong(step: StepContext, column: Column, wanted: readonly Value[], among: boolean): RowTest {
  // Naming a stray value, as in `age!=unknown`, is a way to be rid of it.
  const [{ at }] = step.values([column], { lenient: wanted.some((value) => typeof value === "string") });
  step.require([column]);
  const set = new Set(wanted);
  // A column with no type yet reads `NA` as text.
  const isGap = isUntyped(column.type) ? step.gaps(column) : undefined;
  return (row) => {
    const value = at(row);
    return value !== undefined && set.has(value) === among && !isGap?.(row);
  };
}

function isOrdered(
  step: StepContext,
  column: Column,
  given: string | number | boolean,
  holds: (difference: number) => boolean,
): RowTest {
  const { name, type } = column;
  const bound = toValue(given, column);
  if (typeof bound === "number" || typeof given === "number") {
    const [{ values }] = TRAITS[type].isCoded ? step.values([column]) : step.numbers([name]);
    return (row) => holds(Number(values[row]) - Number(bound));
  }
  if (!TRAITS[type].takenAs.includes("text"))
    step.fail(`column ${quote(name)} is of type ${type}, and cannot be compared with ${quote(String(given))}.`);
  const [{ values }] = step.categories([column]);
  const text = String(bound);
  return (row) => {
    const value = values[row];
    return value !== undefined && holds(compareText(value, text));
  };
}

function isMatched(step: StepContext, column: Column, source: string): RowTest {
  const [{ values }] = step.texts([column]);
  const pattern = new Pattern(source);
  const matches = perCategory((text) => pattern.test(text));
  return (row) => {
    const text = values[row];
    return text !== undefined && matches(text);
  };
}

function compile(step: StepContext, { column: name, op, value = [] }: Condition): RowTest {
  const column = step.column(name);
  const operands = [value].flat();
  switch (op) {
    case "missing":
    case "present": {
      const isGap = step.gaps(column);
      return op === "missing" ? isGap : (row) => !isGap(row);
    }
    case "eq":
    case "ne":
    case "in":
      return isAmong(
        step,
        column,
        operands.map((operand) => toValue(operand, column)),
        op !== "ne",
      );
    case "matches":
      return isMatched(step, column, String(value));
    default:
      return isOrdered(step, column, operands[0], ORDERINGS[op]);
  }
}

export const filter = defineOperator({
  name: "Filter",
  summary: "Keeps the rows that meet conditions.",
  notes: [
    "A condition is `{column, op, value}`, or the same as text:",
    "",
    "| op | as text |",
    "| --- | --- |",
    "| `eq`, `ne` | `method=GET`, `method!=GET` |",
    "| `lt`, `le`, `gt`, `ge` | `status<400`, `time>=2024-03-01` |",
    "| `in` | `method in PUT,POST` |",
    "| `matches` | `path~^/api`: a regular expression, found anywhere in the text |",
    "| `missing`, `present` | `user missing`, `user present` |",
    "",
    "A gap meets `missing` and nothing else, not even `ne`. Text is ordered by code point; to order it against digits, " +
      'put them in quotes: `zip>="5000"`. The other rows go to the side output.',
  ].join("\n"),
  learns: "nothing",
  options: {
    where: conditions.describe("The conditions, such as status>=500."),
    match: z.enum(["all", "any"]).default("all").describe("Whether a row must meet all of them, or one is enough."),
  },
  positional: "where",
  validate: ({ where }) => where.map(conditionProblem).find(Boolean),
  example: {
    params: { where: ["status>=500", "path~^/api"] },
    input: ["path,status", "/api/users,200", "/api/orders,503", "/home,500", "/api/items,", "/api/login,500"],
    output: ["path,status", "/api/orders,503", "/api/login,500"],
  },
  create(step, { where, match }) {
    const tests = where.map((condition) => compile(step, condition));
    // One test with this result settles the row.
    const decisive = match === "any";
    const passes: RowTest = (row) => {
      for (let i = 0; i < tests.length; i++) if (tests[i](row) === decisive) return decisive;
      return !decisive;
    };
    return {
      bind(out) {
        const drop = out.dropper();
        return (row) => {
          if (!passes(row)) drop();
        };
      },
    };
  },
});
