import * as z from "zod";
import {
  categoryOrder,
  columnOptions,
  type Derived,
  is,
  listOf,
  literal,
  quote,
  type RowFunction,
  type StepContext,
  Streak,
  type TextColumn,
  TRAITS,
  toValue,
  trackedOption,
  valueText,
} from "../../src/core/contract/index.js";
import { unlisted } from "../../src/core/spec/option-type.js";
import { Counts } from "../../src/stats/counts/counts.js";

export const encoderOptions = {
  ...columnOptions("the text and boolean ones"),
  ...trackedOption,
  unknown: z
    .enum(["default", "error"])
    .default("default")
    .describe("With error, a category that is not known is a bad row."),
};

/** So that any encoder can take another's place in a pipeline, those without a table take its limit too. */
export const tablelessOption = {
  maxTracked: unlisted(encoderOptions.maxTracked),
};

export interface EncoderOptions {
  readonly maxTracked: number;
  readonly unknown: "default" | "error";
}

/** Column to list, as `categories` and `keywords` are given. */
export const categoryLists = z.record(z.string(), listOf(literal));

export const categoriesOption = {
  categories: categoryLists.optional().describe("For a column, its categories and their order."),
};

/** The categories that an option lists for a column, as the column spells them. */
export function listed(
  step: StepContext,
  lists: z.output<typeof categoryLists> | undefined,
  column: TextColumn,
): string[] | undefined {
  const spell = (given: z.output<typeof literal>): string => {
    const value = TRAITS[column.type].isTime ? String(given) : toValue(given, column);
    return typeof value === "number" ? valueText(value, column.type) : String(value);
  };
  const list = step.byColumn(lists ?? {}).get(column.name);
  return list && [...new Set(list.map(spell))];
}

/** Counts a column's categories, as learnt state. */
export function countCategories(
  step: StepContext,
  { name, values }: TextColumn,
  { maxTracked }: EncoderOptions,
): { counts: Counts; learn: RowFunction } {
  const counts = step.learnt(name, new Counts(maxTracked));
  return {
    counts,
    learn(row) {
      const category = values[row];
      if (category !== undefined) counts.add(category);
    },
  };
}

/** What to call for a row whose category is unknown: under `unknown: "error"` it turns the row away. */
export function onUnknown(
  step: StepContext,
  column: TextColumn,
  { unknown }: Pick<EncoderOptions, "unknown">,
  known: () => Iterable<string>,
): RowFunction {
  const checkSpelling = step.misspellings(column, known);
  if (unknown === "default") return checkSpelling;
  step.rejectsRows();
  return (row) => {
    checkSpelling(row);
    step.reject(`${quote(column.values[row] ?? "")} is not one of the known categories`, column.name);
  };
}

interface FixedCategories {
  readonly learn: RowFunction;
  readonly kept: Derived<string[]>;
  /** Applies `unknown` to a row whose category is not kept. One that was seen, and only left out as rare, passes. */
  readonly notKept: RowFunction;
  /** To be called for every other row that has a category. */
  readonly onKept: () => void;
}

/** The categories that fix an encoder's output columns: those `given`, or else the most frequent, in sorted order. */
export function fixCategories(
  step: StepContext,
  column: TextColumn,
  options: EncoderOptions & { readonly maxCategories?: number },
  given?: string[],
): FixedCategories {
  const { counts, learn } = countCategories(step, column, options);
  const unknown = onUnknown(step, column, options, () => given ?? counts.categories());
  const order = categoryOrder(column.type);
  const mostFrequent = (): string[] =>
    counts.mostFrequent(options.maxCategories ?? counts.size, order).map(([category]) => category);
  const unseen = new Streak((rows) => {
    // Where most values came only once, as identifiers do, new ones are no news.
    if (counts.size > counts.total / 2) return;
    step.warn(
      `column ${quote(column.name)}: ${rows} rows running have categories that the fit did not see, and that get no column. ` +
        "If the input is sorted, pass --warmup all, or list the categories.",
    );
  });
  return {
    learn,
    onKept: () => unseen.end(),
    kept: step.fitted(column.name, () => given ?? mostFrequent().sort(order), is.set(is.text)),
    notKept(row) {
      if (given === undefined && counts.get(column.values[row] ?? "") > 0) return unseen.end();
      unknown(row);
      if (given === undefined) unseen.extend();
    },
  };
}

/** How many categories `describe` shows of a table. */
export const DESCRIBED = 50;
