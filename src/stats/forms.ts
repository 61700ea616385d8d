// What a piece of saved state must look like. Import it as `is`: `is.list(is.count, 3)`.

export type Form = (value: unknown) => boolean;

/** Also NaN and the infinities. */
export const number: Form = (value) => typeof value === "number";
export const finite: Form = Number.isFinite;
/** A bound, or a time that may not have come: infinite if need be, but not NaN. */
export const limit: Form = (value) => typeof value === "number" && !Number.isNaN(value);
export const finiteOrGap: Form = (value) => Number.isFinite(value) || Number.isNaN(value);
export const amount: Form = (value) => Number.isFinite(value) && (value as number) >= 0;
/** A result of arithmetic on values. Release 0.1 learnt from any value however large, and saved what overflowed. */
export const derived: Form = number;
/** One of those that is never negative. */
export const size: Form = (value) => derived(value) && !((value as number) < 0);
export const integer: Form = Number.isSafeInteger;
export const count: Form = (value) => integer(value) && amount(value);
export const text: Form = (value) => typeof value === "string";
export const flag: Form = (value) => typeof value === "boolean";
export const anything: Form = () => true;
/** A value that is no gap, in a column of any type. */
export const present: Form = (value) => text(value) || finite(value);

export function indexInto(length: number): Form {
  return (value) => count(value) && (value as number) < length;
}

export function optional(form: Form): Form {
  return (value) => value === undefined || form(value);
}

function hasItems(items: ArrayLike<unknown>, item: Form, length: number | undefined): boolean {
  for (let i = 0; i < items.length; i++) if (!item(items[i])) return false;
  return length === undefined || items.length === length;
}

export function list(item: Form, length?: number): Form {
  return (value) => Array.isArray(value) && hasItems(value, item, length);
}

/** A typed array. */
export function vector(item: Form, length?: number): Form {
  return (value) => (value instanceof Float64Array || value instanceof Int32Array) && hasItems(value, item, length);
}

/** The columns of a table, all of one length. */
export function columns(item: Form, width: number): Form {
  return (value) => Array.isArray(value) && list(vector(item, value[0]?.length), width)(value);
}

export function tuple(...items: readonly Form[]): Form {
  return (value) => list(anything, items.length)(value) && items.every((item, i) => item((value as unknown[])[i]));
}

/** A list in which nothing comes twice. */
export function set(item: Form): Form {
  return (value) => list(item)(value) && new Set(value as unknown[]).size === (value as unknown[]).length;
}

/** A list of numbers, each greater than the last. */
export const rising: Form = (value) =>
  list(finite)(value) && (value as number[]).every((x, i, all) => i === 0 || x > all[i - 1]);

export function map(key: Form, item: Form): Form {
  return (value) => value instanceof Map && [...value].every(([name, held]) => key(name) && item(held));
}

/** An object with these fields. `agree` is asked only if each has its form, whether they suit one another. */
export function record<Fields>(
  fields: { readonly [Name in keyof Fields]?: Form },
  agree: (value: Fields) => boolean = () => true,
): Form {
  const forms = Object.entries(fields) as [keyof Fields, Form][];
  return (value) =>
    typeof value === "object" &&
    value !== null &&
    forms.every(([name, form]) => form((value as Fields)[name])) &&
    agree(value as Fields);
}
