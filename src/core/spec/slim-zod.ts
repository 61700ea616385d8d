// What the library's own `import * as z from "zod"` is in a program's bundle: zod/mini, with the chained methods that
// options are declared with. Every schema of zod proper carries all of its methods, string formats and JSON Schema
// writers, which is 50 KB that no bundler can leave out. The parsers are the same, and the `z` that we export is whole.
// A declaration that needs another method or kind of schema adds it here; test/package/bundles.test.js fails until then.
import * as mini from "zod/mini";
import english from "zod/v4/locales/en.js";

type Schema = mini.ZodMiniType;
type Issue = string | object;
type Message = string | undefined;

const checked = (schema: Schema, check: unknown): Schema =>
  chained(schema.check(check as mini.core.$ZodCheck<unknown>));

const METHODS = {
  optional(this: Schema) {
    return chained(mini.optional(this));
  },
  nullable(this: Schema) {
    return chained(mini.nullable(this));
  },
  default(this: Schema, value: NonNullable<unknown>) {
    return chained(mini._default(this, value));
  },
  array(this: Schema) {
    return chained(mini.array(this));
  },
  pipe(this: Schema, next: Schema) {
    return chained(mini.pipe(this, next));
  },
  transform(this: Schema, change: (value: unknown, context: object) => unknown) {
    const step = mini.transform((input, { issues }) => {
      const addIssue = (issue: Issue): number =>
        issues.push({ code: "custom", input, ...(typeof issue === "string" ? { message: issue } : issue) });
      return change(input, { value: input, issues, addIssue });
    });
    return chained(mini.pipe(this, step));
  },
  unwrap(this: mini.ZodMiniOptional) {
    return this.def.innerType;
  },
  describe(this: Schema, description: string) {
    return chained(this.clone().register(mini.globalRegistry, { description }));
  },
  get description(): string | undefined {
    return mini.globalRegistry.get(this as unknown as Schema)?.description;
  },
  min(this: Schema, least: number, message: Message) {
    return checked(this, (this.type === "number" ? mini.gte : mini.minLength)(least, message));
  },
  max(this: Schema, most: number, message: Message) {
    return checked(this, (this.type === "number" ? mini.lte : mini.maxLength)(most, message));
  },
};

/** Each of these is a method that adds the check of its name. */
const CHECKS: Record<string, (...args: never[]) => unknown> = {
  refine: mini.refine,
  superRefine: mini.superRefine,
  regex: mini.regex,
  toLowerCase: mini.toLowerCase,
  int: mini.int,
  gt: mini.gt,
  lt: mini.lt,
  positive: mini.positive,
};

const MEMBERS: PropertyDescriptorMap = Object.getOwnPropertyDescriptors(METHODS);
for (const [name, makeCheck] of Object.entries(CHECKS)) {
  MEMBERS[name] = {
    configurable: true,
    value(this: Schema, ...args: never[]) {
      return checked(this, makeCheck(...args));
    },
  };
}

/** What zod proper shows on a schema, and zod/mini only in its definition. */
const PARTS = ["in", "out", "element", "options"];

function chained(schema: Schema): Schema {
  // zod/mini has no messages until it is given some.
  if (mini.config().localeError === undefined) mini.config(english());
  for (const part of PARTS) {
    if (part in schema.def && !(part in schema)) Reflect.set(schema, part, Reflect.get(schema.def, part));
  }
  return Object.defineProperties(schema, MEMBERS);
}

function chaining(make: (...args: never[]) => unknown): (...args: never[]) => Schema {
  return (...args) => chained(make(...args) as Schema);
}

export const any = /* @__PURE__ */ chaining(mini.any);
export const array = /* @__PURE__ */ chaining(mini.array);
export const bigint = /* @__PURE__ */ chaining(mini.bigint);
export const boolean = /* @__PURE__ */ chaining(mini.boolean);
export const custom = /* @__PURE__ */ chaining(mini.custom);
export const date = /* @__PURE__ */ chaining(mini.date);
export const discriminatedUnion = /* @__PURE__ */ chaining(mini.discriminatedUnion);
export const int = /* @__PURE__ */ chaining(mini.int);
export const int32 = /* @__PURE__ */ chaining(mini.int32);
export const lazy = /* @__PURE__ */ chaining(mini.lazy);
export const literal = /* @__PURE__ */ chaining(mini.literal);
export const looseObject = /* @__PURE__ */ chaining(mini.looseObject);
export const number = /* @__PURE__ */ chaining(mini.number);
export const object = /* @__PURE__ */ chaining(mini.object);
export const partialRecord = /* @__PURE__ */ chaining(mini.partialRecord);
export const record = /* @__PURE__ */ chaining(mini.record);
export const strictObject = /* @__PURE__ */ chaining(mini.strictObject);
export const string = /* @__PURE__ */ chaining(mini.string);
export const tuple = /* @__PURE__ */ chaining(mini.tuple);
export const uint32 = /* @__PURE__ */ chaining(mini.uint32);
export const union = /* @__PURE__ */ chaining(mini.union);
export const unknown = /* @__PURE__ */ chaining(mini.unknown);
export const url = /* @__PURE__ */ chaining(mini.url);
const enumOf = /* @__PURE__ */ chaining(mini.enum);
const nullOf = /* @__PURE__ */ chaining(mini.null);
const instanceOf = /* @__PURE__ */ chaining(mini.instanceof);

export { NEVER, safeParse } from "zod/mini";
export { enumOf as enum, instanceOf as instanceof, nullOf as null };
