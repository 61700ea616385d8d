import type { Form } from "./forms.js";

const TESTS = {
  number: (field: unknown): boolean => typeof field === "number",
  numbers: (field: unknown): boolean => field instanceof Float64Array,
  list: (field: unknown): boolean => Array.isArray(field),
};

/** Throws unless `saved` has these fields, so that the wrong kind of state fails on loading and not as NaN later. */
export function checkShape<Saved>(
  owner: string,
  saved: Saved,
  fields: { [Field in keyof Saved]?: keyof typeof TESTS | Form },
): void {
  for (const field in fields) {
    const form: keyof typeof TESTS | Form | undefined = fields[field];
    if (form && !(typeof form === "string" ? TESTS[form] : form)(saved?.[field])) throw damaged(owner, field);
  }
}

/** The same for state that is checked as a whole. */
export function checkForm(owner: string, saved: unknown, form: Form): void {
  if (!form(saved)) throw new Error(`the saved state of ${owner} is not well formed`);
}

export function damaged(owner: string, field: string): Error {
  return new Error(`the saved state of ${owner} has no valid "${field}"`);
}
