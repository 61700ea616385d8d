import type * as z from "zod";
import { parseNumber } from "../../core/data/cell-reader.js";
import { messageOf, PipelineError, quote } from "../../core/errors.js";
import { foldName } from "../../core/names.js";
import { type Form, formsOf, takesAssignments } from "../../core/spec/option-type.js";
import { isPlainObject } from "../../core/spec/parse-options.js";

/** `\,` is a comma within an item. */
function items(text: string): string[] {
  return text.split(/(?<!\\),/).map((item) => item.replaceAll("\\,", ","));
}

/** `a=1,b=x,y` as a: `1` and b: `x,y`. */
function pairs(text: string): [key: string, value: string][] | undefined {
  const found = text.split(/(?<!\\),(?=[^,]*=)/).map((pair) => /^([^=]*)=(.*)$/s.exec(pair));
  return found.every((match) => match !== null)
    ? found.map(([, key, value]) => [key.replaceAll("\\,", ","), value])
    : undefined;
}

function fieldSchema(form: Form, key: string): z.core.$ZodType | undefined {
  if (form.kind === "map") return form.value;
  return Object.entries(form.kind === "object" ? form.shape : {}).find(
    ([name]) => foldName(name) === foldName(key),
  )?.[1];
}

function readAs(form: Form, text: string, isItem: boolean): unknown {
  switch (form.kind) {
    case "enum":
      return form.values.find((value) => foldName(value) === foldName(text));
    case "number":
      return parseNumber(text);
    case "boolean":
      return text === "true" || text === "false" ? text === "true" : undefined;
    case "null":
      return text === "null" ? null : undefined;
    case "list":
      return isItem ? undefined : items(text).map((item, i) => flagValue(form.item(i), item, true));
    case "map":
    case "object": {
      const fields = pairs(text)?.map(([key, value]) => {
        const schema = fieldSchema(form, key);
        return [key, schema === undefined ? value : flagValue(schema, value)];
      });
      return fields && Object.fromEntries(fields);
    }
    default:
      return text;
  }
}

/** A mapping of names to expressions as a list, which others can then be added to in order. */
function assignmentsIn(value: unknown): unknown {
  if (!isPlainObject(value)) return value;
  return Object.entries(value).map(([name, text]) => ({
    name,
    expression: typeof text === "object" ? text : String(text),
  }));
}

/**
 * A flag's text as a value for its option: the first reading that the schema accepts, or else the likeliest,
 * for the error to be about. Lists are `a,b`, mappings `a=1,b=2`, and either may be JSON.
 */
export function flagValue(schema: z.core.$ZodType, text: string, isItem: boolean = false): unknown {
  const forms = formsOf(schema);
  if (/^\s*[[{]/.test(text) && forms.some(({ kind }) => kind === "list" || kind === "map" || kind === "object")) {
    try {
      const value: unknown = JSON.parse(text);
      return takesAssignments(schema) ? assignmentsIn(value) : value;
    } catch (error) {
      // Text such as `[a-z]` is an ordinary item, but this was meant as JSON.
      if (/^\s*\[?\s*[{"]/.test(text)) throw new PipelineError(`${quote(text)} is not JSON (${messageOf(error)}).`);
    }
  }
  if (takesAssignments(schema)) return [text];
  // `a=b` would also pass as a list of one item, and any word as text, so the more particular readings go first.
  // But a mapping would lose half of `a=1,a=2`.
  const keys = pairs(text)?.map(([key]) => key) ?? [];
  const map = new Set(keys).size < keys.length ? 1.5 : 0;
  const rank = ({ kind }: Form): number => ({ map, object: 0, string: 2, other: 2 })[kind as string] ?? 1;
  const readings = forms
    .toSorted((a, b) => rank(a) - rank(b))
    .map((form) => readAs(form, text, isItem))
    .filter((reading) => reading !== undefined);
  const accepted = readings.findIndex((reading) => (schema as z.ZodType).safeParse(reading).success);
  return readings.length === 0 ? text : readings[Math.max(0, accepted)];
}
