import * as z from "zod";
import { columnName, literal, quote } from "../../src/core/contract/index.js";
import { parseNumber } from "../../src/core/data/cell-reader.js";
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
      context.addIssue(`expected a condition such as 'a>=5', 'a~^x', 'a in x,y' or 'a missing', found ${quote(item)}`);
    return parsed === undefined ? [] : [parsed];
  }),
);
