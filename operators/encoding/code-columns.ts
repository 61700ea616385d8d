import { type Kernel, quote, type StepContext, type TextColumn } from "../../src/core/contract/index.js";
import { DESCRIBED, type EncoderOptions, fixCategories } from "./categories.js";
import { categoryInverse } from "./inverse.js";

/** A way to spread the codes 0 to K − 1 over columns. */
export interface Coding {
  readonly width: number;
  readonly isWhole?: boolean;
  write(code: number, into: Float64Array): void;
  /** The code that these values stand for, where the coding can be undone. */
  read?(values: readonly number[]): number;
}

/** A coding that has a formula for column i. */
export function byFormula(width: number, formula: (code: number, i: number) => number): Coding {
  return {
    width,
    write(code, into) {
      for (let i = 0; i < width; i++) into[i] = formula(code, i);
    },
  };
}

/** Appends `{column}_{i}` for a category's place among those of the warm-up, or those `given`. Unknown is all zeros. */
export function codeColumns(
  step: StepContext,
  column: TextColumn,
  options: EncoderOptions,
  codingFor: (categories: number) => Coding,
  given?: string[],
): Kernel {
  const { learn, kept, notKept, onKept } = fixCategories(step, column, options, given);
  const coding = (): Coding => codingFor(kept.value.length);
  return {
    learn,
    bind(out) {
      const { width, write, isWhole = false } = coding();
      if (width === 0) step.warn(`column ${quote(column.name)} has too few categories to give any column.`);
      const codes = new Map(kept.value.map((category, code) => [category, code]));
      const outputs = Array.from({ length: width }, (_, i) => out.derive(column, i).whole(isWhole));
      const values = new Float64Array(width);
      return (row) => {
        const category = column.values[row];
        const code = category === undefined ? undefined : codes.get(category);
        if (code !== undefined) {
          onKept();
          write(code, values);
        } else if (category === undefined) values.fill(Number.NaN);
        else {
          notKept(row);
          values.fill(0);
        }
        for (let i = 0; i < width; i++) outputs[i].set(row, values[i]);
      };
    },
    inverse:
      codingFor(1).read &&
      categoryInverse(
        column,
        () => Array.from({ length: coding().width }, (_, i) => `${column.name}_${i}`),
        (values) => kept.value[coding().read?.(values) ?? -1],
      ),
    describe: () => describeCodes(kept.value),
  };
}

/** How many categories there are, and the first few with their codes. */
export function describeCodes(categories: readonly string[]): unknown {
  const mapping = categories.slice(0, DESCRIBED).map((category, code) => [category, code]);
  return { categories: categories.length, mapping: Object.fromEntries(mapping) };
}
