import type * as z from "zod";

/** One of the forms that an option's value can take. */
export type Form =
  | { readonly kind: "number" | "boolean" | "string" | "null" | "other" }
  | { readonly kind: "enum"; readonly values: readonly string[] }
  | { readonly kind: "list"; item(index: number): z.core.$ZodType }
  | { readonly kind: "map"; readonly value: z.core.$ZodType }
  | { readonly kind: "object"; readonly shape: z.ZodRawShape };

/** The forms that a schema accepts, in the order that it tries them. Help, flags and spelling all go by these. */
export function formsOf(schema: z.core.$ZodType): Form[] {
  const { def } = (schema as z.core.$ZodTypes)._zod;
  switch (def.type) {
    case "optional":
    case "default":
    case "prefault":
    case "readonly":
      return formsOf(def.innerType);
    case "nullable":
      return [{ kind: "null" }, ...formsOf(def.innerType)];
    case "pipe":
      return formsOf(def.in);
    case "union":
      return def.options.flatMap(formsOf);
    case "number":
    case "boolean":
    case "string":
    case "null":
      return [{ kind: def.type }];
    case "enum":
      return [{ kind: "enum", values: Object.values(def.entries).map(String) }];
    case "literal":
      return def.values.map((value) =>
        typeof value === "string" ? { kind: "enum", values: [value] } : { kind: "number" },
      );
    case "array":
      return [{ kind: "list", item: () => def.element }];
    case "tuple":
      return [{ kind: "list", item: (index) => def.items[Math.min(index, def.items.length - 1)] }];
    case "record":
      return [{ kind: "map", value: def.valueType }];
    case "object":
      return [{ kind: "object", shape: def.shape }];
    default:
      return [{ kind: "other" }];
  }
}

const ASSIGNED = new WeakSet<z.core.$ZodType>();

/** Marks an option that takes a list of `name = expression`. Bare words of that form fill it, and a comma parts nothing. */
export function takingAssignments<Schema extends z.ZodPipe<z.ZodType, z.ZodType>>(schema: Schema): Schema {
  ASSIGNED.add(schema.in);
  return schema;
}

export function takesAssignments(schema: z.core.$ZodType): boolean {
  const { def } = (schema as z.core.$ZodTypes)._zod;
  return "innerType" in def ? takesAssignments(def.innerType) : def.type === "pipe" && ASSIGNED.has(def.in);
}

const UNLISTED = new WeakSet<z.core.$ZodType>();

/** For an option that does nothing here: it is accepted, and help leaves it out. */
export function unlisted<Schema extends z.ZodType>(schema: Schema): Schema {
  const marked = schema.describe("It has no effect in this step.");
  UNLISTED.add(marked);
  return marked;
}

export function isListed(schema: z.core.$ZodType): boolean {
  return !UNLISTED.has(schema);
}

/** What a schema accepts, in words: `a number or "all"`. */
export function expectation(schema: z.core.$ZodType): string {
  const words = formsOf(schema).flatMap((form) => {
    if (form.kind === "enum") return form.values.map((value) => `"${value}"`);
    if (form.kind === "map" || form.kind === "object") return "an object";
    return { number: "a number", boolean: "true or false", string: "text", null: "null", list: "a list", other: [] }[
      form.kind
    ];
  });
  return [...new Set(words)].join(", ").replace(/, ([^,]*)$/, " or $1");
}
