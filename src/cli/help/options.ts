import type * as z from "zod";
import { registry } from "../../../operators/index.js";
import type { OperatorDefinition } from "../../core/contract/operator.js";
import type { NamedExpression } from "../../core/expressions/options.js";
import { kebabCase } from "../../core/names.js";
import { formsOf, isListed, takesAssignments } from "../../core/spec/option-type.js";
import { flagOf, isSwitch, SHORT_FLAGS } from "../arguments/flag-parser.js";
import { flagValue } from "../arguments/flag-value.js";

/** An option, as help and the reference pages show it. */
interface OptionFacts {
  readonly name: string;
  /** As it is typed: `--n-bins N`, `--[no-]with-mean`. */
  readonly flag: string;
  readonly description: string;
  /** The words that it takes, if it takes only certain ones. */
  readonly choices: readonly string[];
  readonly required: boolean;
  readonly byDefault: unknown;
}

function placeholder(name: string, schema: z.ZodType): string {
  if (takesAssignments(schema)) return "'NAME = EXPRESSION'";
  const kinds = new Set(formsOf(schema).map(({ kind }) => kind));
  if (/^(?:in|out|pipeline|rejects|dropped|checkpoint|model|operators|table)$|(?:Out|File)$/.test(name)) return "FILE";
  if (kinds.has("list")) return "LIST";
  if (kinds.has("map") || kinds.has("object")) return "KEY=VALUE";
  return kinds.has("number") && !kinds.has("string") ? "N" : "VALUE";
}

export function optionFacts(shape: z.ZodRawShape): OptionFacts[] {
  const listed = Object.entries(shape as Record<string, z.ZodType>).filter(([, schema]) => isListed(schema));
  return listed.map(([name, schema]) => {
    const unset = schema.safeParse(undefined);
    const forms = formsOf(schema);
    const short = name in SHORT_FLAGS ? `${SHORT_FLAGS[name]}, ` : "";
    const toggle = unset.data === true ? `--[no-]${kebabCase(name)}` : flagOf(name);
    return {
      name,
      flag: short + (isSwitch(schema) ? toggle : `${flagOf(name)} ${placeholder(name, schema)}`),
      description: schema.description ?? "",
      choices: [...new Set(forms.flatMap((form) => (form.kind === "enum" ? form.values : [])))],
      required: !unset.success,
      byDefault: unset.data,
    };
  });
}

/** The shortest text that gives an option this value. */
function typed(schema: z.core.$ZodType, value: unknown): string {
  const plain = (item: unknown): string =>
    typeof item === "object" && item !== null && !Array.isArray(item)
      ? Object.entries(item)
          .map(([key, field]) => `${key}=${field}`)
          .join(",")
      : String(item);
  const meaning = (given: unknown): string => JSON.stringify((schema as z.ZodType).safeParse(given).data);
  return meaning(flagValue(schema, plain(value))) === meaning(value) ? plain(value) : JSON.stringify(value);
}

function shellWord(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

function wordsFor(shape: z.ZodRawShape, values: object, positional?: string): string[] {
  return Object.entries(values).flatMap(([name, value]) => {
    if (isSwitch(shape[name])) return value ? flagOf(name) : `--no-${kebabCase(name)}`;
    if (takesAssignments(shape[name])) {
      const list = (shape[name] as z.ZodType).parse(value) as NamedExpression[];
      return list.map((item) => `${item.name} = ${item.expression}`);
    }
    const text = typed(shape[name], value);
    return name === positional && !text.startsWith("-") ? text : [flagOf(name), text];
  });
}

/** The arguments of the command that runs an operator's example. */
export function exampleArguments(
  { name, options, positional, example }: OperatorDefinition,
  settings: z.ZodRawShape,
): string[] {
  return [
    ...wordsFor(settings, example.settings ?? {}),
    kebabCase(name),
    ...wordsFor(options, example.params, positional),
  ];
}

export function commandLine(args: readonly string[]): string {
  return ["fe-stream", ...args.map(shellWord)].join(" ");
}

/** A step as it is typed at the command. */
export function typedStep(operator: string, params: object = {}): string {
  return [kebabCase(operator), ...wordsFor(registry.get(operator).options, params).map(shellWord)].join(" ");
}

function defaultText(value: unknown, choices: readonly string[]): string {
  if (!Array.isArray(value) || choices.length === 0) return value === "" ? '""' : String(value);
  return value.length === choices.length ? "all" : value.join(", ");
}

/** A sentence or two on an option: what it does, what it takes, and its default. */
export function explainOption({ flag, description, choices, required, byDefault }: OptionFacts): string {
  const takes = choices.length > 1 ? ` ${flag.endsWith("LIST") ? "Any" : "One"} of: ${choices.join(", ")}.` : "";
  const fallback =
    byDefault === true
      ? " On by default."
      : byDefault === undefined || byDefault === false
        ? ""
        : ` Default: ${defaultText(byDefault, choices)}.`;
  return description + takes + (required ? " Required." : fallback);
}
