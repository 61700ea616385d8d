import * as z from "zod";
import {
  guardGaps,
  type Kernel,
  listOf,
  type Options,
  perColumn,
  quote,
  type StepContext,
  type TextColumn,
} from "../../src/core/contract/index.js";
import { nearest } from "../../src/core/names.js";
import { derive, textOptions } from "./derive.js";

const substrings = listOf(z.string().min(1));

export function caseOption(byDefault: boolean): { caseSensitive: z.ZodDefault<z.ZodBoolean> } {
  return { caseSensitive: z.boolean().default(byDefault).describe("Tell upper case from lower.") };
}

export const searchOptions = {
  ...textOptions,
  substrings: z
    .union([substrings, z.record(z.string(), substrings)])
    .describe(
      'The literal texts to look for: one list, or one for each column. a=b is text unless a is a column; ["a=b"] always is.',
    ),
  ...caseOption(true),
};

type SearchOptions = Options<typeof searchOptions>;

interface Search {
  /** The output is named `{column}_{verb}_{substring}`. */
  readonly verb: string;
  find(text: string, substring: string): number | boolean;
  readonly gapIsEmpty?: boolean;
}

/** The columns that have lists of their own. `columns` need not repeat them, but must not contradict them. */
function listedColumns(step: StepContext, names: string[], { columns, missing }: SearchOptions): TextColumn[] {
  if (columns !== undefined) {
    const chosen = step.texts();
    const chosenNames = chosen.map(({ name }) => name);
    const odd = [...names, ...chosenNames].find((name) => names.includes(name) !== chosenNames.includes(name));
    return odd === undefined
      ? chosen
      : step.fail(`only one of columns and substrings names ${quote(odd)}. Leave columns out.`);
  }
  return guardGaps(step, step.texts(names), missing);
}

/** At the command, `level=error` reads as a column with its list. Where no column has such a name, it is the text to look for. */
function meant(step: StepContext, given: SearchOptions["substrings"]): SearchOptions["substrings"] {
  if (Array.isArray(given)) return given;
  const columns = step.columns.map(({ name }) => name);
  const isSlip = (name: string): boolean => name.length > 3 && nearest(name, columns)?.[0] === name[0];
  if (Object.keys(given).some((name) => step.find(name) !== undefined || isSlip(name))) return given;
  return Object.entries(given).flatMap(([name, [first, ...others]]) => [`${name}=${first}`, ...others]);
}

function listsByColumn(step: StepContext, given: Record<string, string[]>): Map<string, string[]> {
  for (const [name, [first]] of Object.entries(given)) {
    if (step.find(name) !== undefined) continue;
    const text = JSON.stringify([`${name}=${first}`]);
    step.fail(
      `substrings has a list for a column ${quote(name)}, and there is none. To look for that text, write '${text}'.`,
    );
  }
  return step.byColumn(given);
}

/** Appends a column for each substring of each column. */
export function searchTexts(step: StepContext, options: SearchOptions, { verb, find, gapIsEmpty }: Search): Kernel {
  const given = meant(step, options.substrings);
  const lists = Array.isArray(given) ? undefined : listsByColumn(step, given);
  const fold = (text: string): string => (options.caseSensitive ? text : text.toLowerCase());
  return perColumn(lists ? listedColumns(step, [...lists.keys()], options) : step.texts(), (column) => {
    const written = [...new Set(Array.isArray(given) ? given : lists?.get(column.name))];
    const sought = written.map(fold);
    return derive(column, {
      labels: written.map((substring) => `${verb}_${substring}`),
      gapIsEmpty,
      compute(text) {
        const folded = fold(text);
        return sought.map((substring) => Number(find(folded, substring)));
      },
    });
  });
}
