// The schemas of options that hold expressions. They are functions, so that a bundle without them has no parser.
import * as z from "zod";
import { withCaret } from "../caret.js";
import { quote } from "../errors.js";
import { suggest } from "../names.js";
import { takingAssignments } from "../spec/option-type.js";
import { keyAsGiven } from "../spec/parse-options.js";
import { parse, parseMeasure } from "./parser.js";
import { Slip } from "./syntax.js";
import { tokenAt } from "./tokens.js";

export interface NamedExpression {
  readonly name: string;
  readonly expression: string;
}

type Written = string | number | boolean;

/** A mapping, or a list, in which order is safe from tools that sort keys. */
export type NamedExpressions = string | Readonly<Record<string, Written>> | readonly (string | NamedExpression)[];

/** How many arguments each function of a measure takes. */
export type Arities = Readonly<Record<string, number>>;

function report(context: z.RefinementCtx, source: string, check: (source: string) => unknown, about = ""): void {
  try {
    check(source);
  } catch (error) {
    if (!(error instanceof Slip)) throw error;
    context.addIssue(withCaret(about + error.problem, source, error.at));
  }
}

/** One expression. Its syntax is checked with the options, and its types when it is bound. */
export function expressionOption(): z.ZodString {
  return z.string().superRefine((source, context) => report(context, source, parse));
}

/** `name = expression`, where an unusual name may be in backticks. */
function assignment(source: string): NamedExpression {
  const quoted = source.trimStart().startsWith("`") ? tokenAt(source, 0) : undefined;
  const start = quoted === undefined ? 0 : quoted.at + quoted.written.length;
  const [whole, before, expression] = /^([^=<>!"'()]*)(?:=(?!=)(.*))?/s.exec(source.slice(start)) ?? [""];
  const name = quoted === undefined ? before.trim() : before.trim() === "" && quoted.value;
  if (expression !== undefined && name) return { name, expression: expression.trim() };
  const at = expression === undefined ? start + whole.length : 0;
  throw new Slip(at, "expected name = expression, all in one pair of quotes, such as 'pace = delay / distance'.");
}

function named(check: (source: string) => unknown): z.ZodType<NamedExpression[], NamedExpressions> {
  const item = z.union([z.string(), z.object({ name: z.string(), expression: z.string() })]);
  const mapping = z.record(z.string(), z.union([z.string(), z.number(), z.boolean()]));
  const schema = z.union([mapping, z.array(item), z.string()]).transform((given, context) => {
    const list: NamedExpression[] = [];
    if (typeof given === "string" || Array.isArray(given)) {
      for (const entry of [given].flat()) {
        if (typeof entry === "string") report(context, entry, () => list.push(assignment(entry)));
        else list.push(entry);
      }
    } else {
      for (const [key, value] of Object.entries(given)) list.push({ name: keyAsGiven(key), expression: String(value) });
    }
    for (const { name, expression } of list) report(context, expression, check, `in ${quote(name)}, `);
    if (list.length === 0) context.addIssue("expected at least one name and its expression");
    if (list.some(({ name }) => name === "")) context.addIssue("an expression has no name");
    return list;
  });
  return takingAssignments(schema) as never;
}

/** Names with an expression each. On the command line, bare words `name = expression` fill it. */
export function namedExpressionsOption(): z.ZodType<NamedExpression[], NamedExpressions> {
  return named(parse);
}

/** The same for measures: `function(arguments)`, then perhaps `when condition`. `like` maps a family of names to one. */
export function measuresOption(
  arities: Arities,
  like: (name: string) => string = (name) => name,
): z.ZodType<NamedExpression[], NamedExpressions> {
  return named((source) => {
    const { name, at, operands } = parseMeasure(source).call;
    if (!Object.hasOwn(arities, like(name)))
      throw new Slip(at, `no measure ${quote(name)}. ${suggest(name, Object.keys(arities), "measures")}`);
    const wanted = arities[like(name)];
    const count = wanted === 1 ? "one argument" : `${wanted || "no"} arguments`;
    if (operands.length !== wanted) throw new Slip(operands[wanted]?.at ?? at, `${name} takes ${count}.`);
  });
}
