import type * as z from "zod";
import { linesOf } from "../caret.js";
import { PipelineError, quote } from "../errors.js";
import { foldName, nearest, suggest } from "../names.js";
import { expectation, type Form, formsOf } from "./option-type.js";

/** Zod drops a key named `__proto__`, which here is a name like any other. It goes through under this one. */
const PROTO_STAND_IN = "\0__proto__";

/** For a schema that transforms a mapping's keys into something else. */
export function keyAsGiven(key: string): string {
  return key === PROTO_STAND_IN ? "__proto__" : key;
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && [Object.prototype, null].includes(Object.getPrototypeOf(value));
}

function fits(form: Form, value: unknown): boolean {
  if (form.kind === "list") return Array.isArray(value);
  if (form.kind === "map" || form.kind === "object") return isPlainObject(value);
  if (form.kind === "enum")
    return typeof value === "string" && form.values.some((known) => foldName(known) === foldName(value));
  return form.kind === "other" || form.kind === (value === null ? "null" : typeof value);
}

function about(path: readonly PropertyKey[]): string {
  return path.length === 0 ? "" : `option ${quote(path.join("."))}: `;
}

function respellFields(
  shape: z.ZodRawShape,
  fields: Record<string, unknown>,
  path: PropertyKey[],
): Record<string, unknown> {
  const names = Object.keys(shape);
  const result: Record<string, unknown> = {};
  for (const [given, value] of Object.entries(fields)) {
    const name = names.find((known) => foldName(known) === foldName(given));
    if (name === undefined)
      throw new PipelineError(`${about(path)}no option ${quote(given)}. ${suggest(given, names, "options")}`);
    if (name in result) throw new PipelineError(`${about([...path, name])}it is given twice.`);
    // A null that the option has no use for means "not given", as it does in files written by Python.
    const unset = value === undefined || (value === null && !formsOf(shape[name]).some((form) => fits(form, null)));
    if (!unset) result[name] = respell(shape[name], value, [...path, name]);
  }
  return result;
}

function respellAs(form: Form, value: unknown, path: PropertyKey[]): unknown {
  switch (form.kind) {
    case "enum":
      return form.values.find((known) => foldName(known) === foldName(value as string));
    case "list":
      return (value as unknown[]).map((item, i) => respell(form.item(i), item, [...path, i]));
    case "object":
      return respellFields(form.shape, value as Record<string, unknown>, path);
    case "map":
      return Object.fromEntries(
        Object.entries(value as object).map(([key, item]) => [
          key === "__proto__" ? PROTO_STAND_IN : key,
          respell(form.value, item, [...path, key]),
        ]),
      );
    default:
      return value;
  }
}

/** Gives option names and enumerated values their own spelling, and says what was meant where there is no such thing. */
function respell(schema: z.core.$ZodType, value: unknown, path: PropertyKey[]): unknown {
  const forms = formsOf(schema);
  const fitting = forms.filter((form) => fits(form, value));
  for (const [i, form] of fitting.entries()) {
    try {
      const respelt = respellAs(form, value, path);
      if (i === fitting.length - 1 || (schema as z.ZodType).safeParse(respelt).success) return respelt;
    } catch (error) {
      if (i === fitting.length - 1) throw error;
    }
  }
  const choices = forms.flatMap((form) => (form.kind === "enum" ? form.values : []));
  const meant = typeof value === "string" ? nearest(value, choices) : undefined;
  const found = typeof value === "string" ? quote(value) : (JSON.stringify(value) ?? String(value)).slice(0, 60);
  const offer = meant === undefined ? "" : ` Did you mean ${quote(meant)}?`;
  throw new PipelineError(`${about(path)}expected ${expectation(schema)}, found ${found}.${offer}`);
}

function restoreProto(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(restoreProto);
  if (!isPlainObject(value) || Object.values(value).some((field) => typeof field === "function")) return value;
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [keyAsGiven(key), restoreProto(field)]));
}

function explain(issue: z.core.$ZodIssue, outer: PropertyKey[] = []): string {
  const path = [...outer, ...issue.path];
  if (issue.input === undefined && issue.code !== "custom") return `option ${quote(path.join("."))} is required`;
  if (issue.code === "invalid_union") {
    const nearMiss = issue.errors.flat().find(({ code, path }) => code !== "invalid_type" || path.length > 0);
    if (nearMiss !== undefined) return explain(nearMiss, path);
  }
  return about(path) + issue.message.replace(/^(?:Too \w+|Invalid \w+): /, "");
}

function sentence(problem: string): string {
  return linesOf(problem).length > 1 ? problem : `${problem}.`;
}

/** Parses options whatever the case, `_` or `-` in their names and enumerated values. Throws a PipelineError. */
export function parseOptions<Schema extends z.ZodObject>(
  schema: Schema,
  given: unknown,
  label: string,
  validate?: (options: z.output<Schema>) => string | undefined,
  noDefaultWith: Readonly<Record<string, string | undefined>> = {},
): z.output<Schema> {
  try {
    const respelt = respell(schema, given, []) as Readonly<Record<string, unknown>>;
    const result = schema.safeParse(respelt, { reportInput: true });
    if (!result.success) throw new PipelineError(sentence(explain(result.error.issues[0])));
    const options = restoreProto(result.data) as z.output<Schema>;
    for (const [name, other = ""] of Object.entries(noDefaultWith))
      if (respelt[name] === undefined && respelt[other] !== undefined) delete options[name];
    const problem = validate?.(options);
    if (problem !== undefined) throw new PipelineError(problem);
    return options;
  } catch (error) {
    throw error instanceof PipelineError && label !== "" ? new PipelineError(`${label}: ${error.message}`) : error;
  }
}
