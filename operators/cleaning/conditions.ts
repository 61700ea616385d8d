import * as z from "zod";
import {
  type ColumnType,
  columnName,
  literal,
  quote,
  type StepContext,
  TRAITS,
  toValue,
  type Value,
} from "../../src/core/contract/index.js";
import { parseNumber } from "../../src/core/data/cell-reader.js";
import type { Syntax } from "../../src/core/expressions/syntax.js";
import { patternProblem } from "../../src/core/patterns/pattern.js";

const spelledOut = z.object({
  column: columnName,
  op: z.enum(["eq", "ne", "lt", "le", "gt", "ge", "in", "matches", "missing", "present"]),
  value: z.union([literal, z.array(literal)]).optional(),
});

export type Condition = z.output<typeof spelledOut>;

const SIGNS: Readonly<Record<string, Condition["op"]>> = {
  "=": "eq",
  "==": "eq",
  "!=": "ne",
  "<": "lt",
  "<=": "le",
  ">": "gt",
  ">=": "ge",
  "~": "matches",
  "=~": "matches",
};

const WITH_SIGN = /^([^=!<>~]+)([=!<>~]=?|=~)(?![=<>~])(.*)$/s;
const WITH_LIST = /^([^=!<>~]+?) in (.+)$/s;
const WITH_WORD = /^(.+?) (?:is )?(missing|present)$/s;

function unquoted(text: string): string {
  return text.trim().replace(/^(["'])(.*)\1$/s, "$2");
}

function parseCondition(text: string): Condition | undefined {
  const list = WITH_LIST.exec(text);
  if (list) return { column: unquoted(list[1]), op: "in", value: list[2].split(",").map(unquoted) };
  const signed = WITH_SIGN.exec(text);
  if (signed === null) {
    const word = WITH_WORD.exec(text.trim());
    return word ? { column: unquoted(word[1]), op: word[2] === "missing" ? "missing" : "present" } : undefined;
  }
  const [, column, sign, operand] = signed;
  const op: Condition["op"] | undefined = SIGNS[sign];
  if (op === undefined || operand.trim() === "") return undefined;
  // Only an ordering has to tell 500 from "500". Elsewhere the column's type decides, and `1.50` keeps its spelling.
  const number = /^[<>]/.test(sign) ? parseNumber(operand.trim()) : undefined;
  return { column: unquoted(column), op, value: number ?? unquoted(operand) };
}

export function conditionProblem({ column, op, value }: Condition): string | undefined {
  const subject = `${op} on ${quote(column)}`;
  if (op === "missing" || op === "present") return value === undefined ? undefined : `${subject} takes no value.`;
  if (value === undefined) return `${subject} needs a value.`;
  if (Array.isArray(value) && op !== "in") return `${subject} takes one value. For a list, use in.`;
  const problem = op === "matches" ? patternProblem(String(value)) : undefined;
  return problem && `${subject}: ${problem}.`;
}

const condition = z.union([z.string(), spelledOut]);

/** Conditions, each an object or text such as `status>=500`. */
export const conditions = z.union([z.string(), z.array(condition).min(1)]).transform((given, context) =>
  [given].flat().flatMap((item): Condition[] => {
    if (typeof item !== "string") return [item];
    const parsed = parseCondition(item);
    if (parsed === undefined)
      context.addIssue(
        `expected a condition such as 'a>=5', 'a~^x', 'a in x,y' or 'a missing', found ${quote(item)}. An expression goes after --when`,
      );
    return parsed === undefined ? [] : [parsed];
  }),
);

const ORDERINGS = { lt: "<", le: "<=", gt: ">", ge: ">=" } as const;

/** Two conditions typed as one, of which the second has become part of the first one's column or value. */
const JOINED = /(?:\s(?:and|or)\s|&&|\|\|)\s*[^\s=!<>~]+\s*(?:[=!<>~]|(?<=\w)\(| in | missing| present)/i;

// These trees have no text for a message to point into.
const at = 0;

const constant = (type: ColumnType, value: Value): Syntax => ({ kind: "literal", at, type, value });
const call = (name: string, ...operands: Syntax[]): Syntax => ({ kind: "call", at, name, operands });
const not = (operand: Syntax): Syntax => ({ kind: "not", at, operand });

/** What an ordering compares a column with. */
function limit(step: StepContext, name: string, given: string | number | boolean): Syntax {
  const column = step.column(name);
  const { type } = column;
  const value = toValue(given, column);
  if (typeof value === "number" || typeof given === "number") {
    if (TRAITS[type].isCoded) return constant(type, value);
    // Asking for numbers gives the usual error for a column that has none.
    step.numbers([name]);
    return constant("number", value);
  }
  if (!TRAITS[type].takenAs.includes("text"))
    step.fail(`column ${quote(name)} is of type ${type}, and cannot be compared with ${quote(String(given))}.`);
  return constant("text", value);
}

function treeOf(step: StepContext, { column: given, op, value = [] }: Condition): Syntax {
  const operands = [value].flat();
  const texts = [step.find(given) ? "" : `${given}=`, ...operands.map(String)];
  if (texts.some((text) => JOINED.test(text)))
    step.warn(
      `"and" and "or" are only text in a plain condition. To join conditions, use --when 'a == "x" and b > 1'.`,
    );
  const column = step.column(given);
  const subject = { kind: "column", at, name: column.name } as const;
  switch (op) {
    case "missing":
      return call("isMissing", subject);
    case "present":
      return not(call("isMissing", subject));
    case "matches":
      return call("matches", call("text", subject), constant("text", String(value)));
    case "eq":
    case "ne":
    case "in": {
      const wanted = operands.map((operand) => toValue(operand, column));
      // Naming a stray value, as in `age!=unknown`, is a way to be rid of it.
      const untyped = wanted.some((item) => typeof item === "string") ? "lenient" : "strict";
      const items = wanted.map((item) => constant("empty", item));
      const among: Syntax = { kind: "in", at, operand: { ...subject, untyped }, items };
      return op === "ne" ? not(among) : among;
    }
    default:
      return {
        kind: "compare",
        at,
        operator: ORDERINGS[op],
        left: subject,
        right: limit(step, column.name, operands[0]),
      };
  }
}

/** The conditions as an expression. Unlike there, it is each column's type that decides what a value means. */
export function conditionTree(step: StepContext, where: readonly Condition[], operator: "and" | "or"): Syntax {
  const [first, ...others] = where.map((item) => treeOf(step, item));
  return { kind: "chain", at, first, links: others.map((operand) => ({ at, operator, operand })) };
}
