import * as z from "zod";
import { listOf, type Outputs, type StepContext } from "../../src/core/contract/index.js";
import { textFingerprint } from "../../src/stats/hashing/fingerprint.js";
import type { Measure, Needs, WindowSummary } from "../../src/stats/windows/summary.js";

interface WindowFunction<Summary> {
  readonly measure: Measure;
  /** With fewer values than this the result is a gap. A function with 0 only counts, and works on any type. */
  readonly fewest: number;
  read(window: Summary): number;
}

export type FunctionTable<Summary> = Readonly<Record<string, WindowFunction<Summary>>>;

export const COMMON_FUNCTIONS: FunctionTable<WindowSummary> = {
  count: { measure: "count", fewest: 0, read: (window) => window.count },
  sum: { measure: "sum", fewest: 1, read: (window) => window.sum },
  mean: { measure: "mean", fewest: 1, read: (window) => window.mean },
  var: { measure: "variance", fewest: 2, read: (window) => window.variance },
  std: { measure: "variance", fewest: 2, read: (window) => Math.sqrt(window.variance) },
  min: { measure: "min", fewest: 1, read: (window) => window.min },
  max: { measure: "max", fewest: 1, read: (window) => window.max },
  distinct: { measure: "distinct", fewest: 0, read: (window) => window.distinct },
};

const PERCENTILE = /^p(?:100|\d\d?(?:\.\d+)?)$/i;

/** The options that Rolling and Expanding share. Besides those in `table` there are the quantiles, and `rows`. */
export function functionOptions(table: FunctionTable<never>): {
  functions: z.ZodDefault<z.ZodType<string[], string | readonly string[]>>;
  includeCurrent: z.ZodDefault<z.ZodBoolean>;
} {
  const names = ["rows", ...Object.keys(table), "median"];
  const choices = `${names.join(", ")} or a percentile such as p95`;
  const name = z
    .union([z.enum(names), z.string().toLowerCase()])
    .refine((given) => names.includes(given) || PERCENTILE.test(given), {
      error: ({ input }) => `expected ${choices}, found ${JSON.stringify(input)}`,
    });
  return {
    functions: listOf(name)
      .default(["mean"])
      .describe("What to compute: a percentile such as p95, or a function by name."),
    includeCurrent: z.boolean().default(true).describe("Whether a row is part of its own window."),
  };
}

/** A series of values, and the functions to compute over its windows. */
interface Series<Summary> {
  /** Unique in the step. */
  readonly name: string;
  readonly needs: Needs;
  /** A text is given as its fingerprint, and a gap as NaN. */
  at(row: number): number;
  /** Appends a column for each function. Returns what sets them from a row's window. */
  bind(out: Outputs, label: string | number, minPeriods: number): (row: number, window: Summary) => void;
}

function resolve<Summary extends WindowSummary>(
  names: readonly string[],
  table: FunctionTable<Summary>,
): { functions: WindowFunction<Summary>[]; needs: Needs } {
  const levels: number[] = [];
  const functions = names.map((name): WindowFunction<Summary> => {
    if (Object.hasOwn(table, name)) return table[name];
    const index = levels.push(name === "median" ? 0.5 : Number(name.slice(1)) / 100) - 1;
    return { measure: "quantile", fewest: 1, read: (window) => window.quantile(index) };
  });
  return { functions, needs: { measures: new Set(functions.map(({ measure }) => measure)), levels } };
}

/** `rows` is the count of a series that has no gaps. */
const ROWS: Series<WindowSummary> = {
  name: "rows",
  needs: { measures: new Set(["count"]), levels: [] },
  at: () => 0,
  bind(out, label) {
    const output = out.append(`rows_${label}`, { from: [] });
    return (row, window) => output.set(row, window.count);
  },
};

/** The series that a step's `columns` and `functions` ask for, in the order of their output. */
export function seriesOf<Summary extends WindowSummary>(
  step: StepContext,
  options: { readonly columns?: readonly string[] | undefined; readonly functions: readonly string[] },
  table: FunctionTable<Summary>,
): Series<Summary>[] {
  const names = options.functions.filter((name) => name !== "rows");
  if (names.length === 0) return [ROWS];
  const { functions, needs } = resolve(names, table);
  const takesAnyType = options.columns !== undefined && functions.every(({ fewest }) => fewest === 0);
  const asNumber = needs.measures.has("distinct") ? textFingerprint : (): number => 0;
  const readers = takesAnyType
    ? step.values().map((column) => ({
        column,
        at(row: number): number {
          const value = column.at(row) ?? Number.NaN;
          return typeof value === "string" ? asNumber(value) : value;
        },
      }))
    : step.numbers().map((column) => ({ column, at: (row: number): number => column.values[row] }));

  const series = readers.map(
    ({ column, at }): Series<Summary> => ({
      name: `column ${column.name}`,
      needs,
      at,
      bind(out, label, minPeriods) {
        const outputs = names.map((name) => out.derive(column, `${name}_${label}`));
        const enough = functions.map(({ fewest }) => (fewest === 0 ? 0 : Math.max(fewest, minPeriods)));
        return (row, window) => {
          for (let i = 0; i < outputs.length; i++) {
            if (window.count < enough[i]) outputs[i].set(row, Number.NaN);
            else outputs[i].setResult(row, functions[i].read(window));
          }
        };
      },
    }),
  );
  return names.length < options.functions.length ? [ROWS, ...series] : series;
}
