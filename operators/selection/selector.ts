import * as z from "zod";
import {
  allColumns,
  type Column,
  is,
  type Kernel,
  numberColumns,
  type RowFunction,
  type StepContext,
} from "../../src/core/contract/index.js";

const switches = {
  dropColumns: z.boolean().default(true).describe("Drop the columns. If not, only report which would go."),
  confirmColumns: z.boolean().default(false).describe("Pass over named columns that are absent."),
};

export const numberSelection = { ...numberColumns, ...switches };
export const anySelection = { ...allColumns, ...switches };

/** What a selector makes of its columns, each by its place among them. */
const areScores = is.record<object>({}, (scores) => Object.values(scores).every(is.number));

export interface Verdict {
  /** NaN for a column that cannot be scored. */
  readonly scores: readonly number[];
  keeps(column: number): boolean;
  /** More for `describe`. */
  readonly details?: object;
}

interface Selector {
  readonly columns: readonly Column[];
  readonly learn: RowFunction;
  /** Called once, if there are columns and rows. Only its outcome is saved, so what `learn` builds need not be registered. */
  decide(): Verdict;
}

/** One value a column, by name, without those that have none. */
export function byName<Item>(columns: readonly Column[], values: readonly (Item | undefined)[]): Record<string, Item> {
  return Object.fromEntries(
    values.flatMap((value, i) => (value === undefined || Number.isNaN(value) ? [] : [[columns[i].name, value]])),
  );
}

/** Decides when the warm-up ends, and from then on only takes columns away. */
export function selectOnce(
  step: StepContext,
  { dropColumns }: { readonly dropColumns: boolean },
  { columns, learn, decide }: Selector,
): Kernel {
  let rows = 0;
  const report = step.fitted(
    "selection",
    () => {
      if (columns.length === 0) return { scores: {}, dropped: [] };
      if (rows === 0)
        step.fail("no row reaches it to choose columns by. Check the steps before it, or use a longer warm-up.");
      const { scores, keeps, details } = decide();
      const dropped = columns.filter((_, i) => !keeps(i)).map(({ name }) => name);
      if (dropColumns && dropped.length === columns.length) {
        step.warn("it drops every column that it was given. Loosen its limit, or use a longer warm-up.");
      }
      return { scores: byName(columns, scores), dropped, ...details };
    },
    is.record({ scores: areScores, dropped: is.set((name) => columns.some((column) => column.name === name)) }),
  );
  return {
    learn(row): void {
      rows++;
      learn(row);
    },
    bind(out): undefined {
      const dropped = new Set(report.value.dropped);
      if (dropColumns) out.remove(columns.filter(({ name }) => dropped.has(name)));
    },
    describe: () => report.value,
  };
}
