import * as z from "zod";
import {
  type Arities,
  columnName,
  columnOptions,
  listOf,
  measuresOption,
  type numberColumns,
  type Options,
} from "../../src/core/contract/index.js";
import type { TotalsView } from "../../src/stats/windows/totals-view.js";
import type { Item, Part, WindowSummary } from "../../src/stats/windows/window-summary.js";

export interface WindowFunction<Summary> {
  readonly part: Part;
  /** With fewer values than this the result is a gap. A function with 0 only counts. */
  readonly fewest: number;
  /** What it takes besides numbers. */
  readonly takes?: "times" | "anything";
  /** The result is one of the values, and so of their type. */
  readonly picks?: boolean;
  /** For a quantile. `read` is then given its place among the levels of the window's needs. */
  readonly level?: number;
  read(window: Summary, index: number): Item;
}

export type FunctionTable<Summary> = Readonly<Record<string, WindowFunction<Summary>>>;

/** Of any window. Besides these there are the percentiles. */
export const FUNCTIONS: FunctionTable<WindowSummary> = {
  rows: { part: "count", fewest: 0, read: (window) => window.count },
  count: { part: "count", fewest: 0, takes: "anything", read: (window) => window.count },
  sum: { part: "sum", fewest: 1, read: (window) => window.sum },
  mean: { part: "mean", fewest: 1, read: (window) => window.mean },
  var: { part: "variance", fewest: 2, read: (window) => window.squares / (window.count - 1) },
  std: { part: "variance", fewest: 2, read: (window) => Math.sqrt(window.squares / (window.count - 1)) },
  min: { part: "min", fewest: 1, takes: "times", picks: true, read: (window) => window.min },
  max: { part: "max", fewest: 1, takes: "times", picks: true, read: (window) => window.max },
  distinct: { part: "distinct", fewest: 0, takes: "anything", read: (window) => window.distinct },
  median: quantileAt(0.5),
  first: { part: "ends", fewest: 1, takes: "anything", picks: true, read: (window) => window.first },
  last: { part: "ends", fewest: 1, takes: "anything", picks: true, read: (window) => window.last },
  mode: { part: "frequencies", fewest: 1, takes: "anything", picks: true, read: (window) => window.mode },
  entropy: { part: "frequencies", fewest: 1, takes: "anything", read: (window) => window.entropy },
  corr: { part: "pairs", fewest: 2, read: correlation },
  slope: { part: "pairs", fewest: 2, read: (window) => window.products / window.otherSquares },
};

/** Of a window that no value leaves. */
export const GROWING_FUNCTIONS: FunctionTable<TotalsView> = {
  ...FUNCTIONS,
  skew: { part: "shape", fewest: 3, read: (window) => window.skew },
  kurtosis: { part: "shape", fewest: 4, read: (window) => window.kurtosis },
};

function correlation({ products, squares, otherSquares }: WindowSummary): number {
  const square = squares * otherSquares;
  // One root is exact for values on a line, but the product may be out of range.
  const scale = square > 1e-300 && square < 1e300 ? Math.sqrt(square) : Math.sqrt(squares) * Math.sqrt(otherSquares);
  return scale > 0 && Number.isFinite(scale) ? Math.max(-1, Math.min(1, products / scale)) : Number.NaN;
}

function quantileAt(level: number): WindowFunction<WindowSummary> {
  return { part: "quantiles", fewest: 1, level, read: (window, index) => window.quantile(index) };
}

export const TOO_MANY_VALUES =
  "a window has too many different values to count them all, so only the most frequent are: its mode may be missed, " +
  "and its entropy is too high. Round the values, or group them.";

export const includeCurrentOption = {
  includeCurrent: z.boolean().default(true).describe("Whether a row is part of its own window."),
};

const PERCENTILE = /^p(?:100|\d\d?(?:\.\d+)?)$/i;

/** `name` is one that the options have let through. */
export function functionNamed<Summary extends WindowSummary>(
  table: FunctionTable<Summary>,
  name: string,
): WindowFunction<Summary> {
  return Object.hasOwn(table, name) ? table[name] : quantileAt(Number(name.slice(1)) / 100);
}

function aritiesOf(table: FunctionTable<never>): Arities {
  const arities = Object.entries(table).map(([name, { part }]) => [name, part === "pairs" ? 2 : 1]);
  return { ...Object.fromEntries(arities), rows: 0, p95: 1 };
}

type MeasureShape = {
  columns: typeof numberColumns.columns;
  missing: typeof numberColumns.missing;
  functions: z.ZodDefault<z.ZodType<string[], string | readonly string[]>>;
  against: z.ZodOptional<typeof columnName>;
  measures: z.ZodOptional<ReturnType<typeof measuresOption>>;
};

export type MeasureOptions = Options<MeasureShape>;

/** The options that say what to compute of a window. */
export function measureOptions(table: FunctionTable<never> = GROWING_FUNCTIONS): MeasureShape {
  const names = Object.keys(table);
  const choices = `${names.join(", ")} or a percentile such as p95`;
  const name = z
    .union([z.enum(names), z.string().toLowerCase()])
    .refine((given) => names.includes(given) || PERCENTILE.test(given), {
      error: ({ input }) => `expected ${choices}, found ${JSON.stringify(input)}`,
    });
  return {
    ...columnOptions("the numeric ones, or none with measures"),
    functions: listOf(name)
      .default(["mean"])
      .describe("What to compute: a percentile such as p95, or a function by name. With measures there is no default."),
    against: columnName
      .optional()
      .describe("The second column of corr and slope among the functions. Default: the time, in seconds."),
    measures: measuresOption(aritiesOf(table), (given) => (PERCENTILE.test(given) ? "p95" : given))
      .optional()
      .describe(
        "Columns by name, each a function of an expression and perhaps a condition: 'big = rows() when x > 9'.",
      ),
  };
}

/** For an operator's `noDefaultWith`. */
export const MEASURE_DEFAULTS = { functions: "measures" };

/** The functions that are to be computed of the step's columns. */
export function functionsOf({ functions = [] }: Partial<MeasureOptions>): readonly string[] {
  return functions;
}

/** For an operator's `validate`. */
export function measureProblem(options: MeasureOptions): string | undefined {
  const { columns, against, measures } = options;
  const functions = functionsOf(options);
  if (against !== undefined && !functions.some((name) => FUNCTIONS[name]?.part === "pairs"))
    return "against is the second column of corr and slope. Add one of them to functions (--functions).";
  if (measures === undefined) return undefined;
  if (columns !== undefined && functions.length === 0)
    return "with measures, functions has no default. Say what to compute of the columns (--functions).";
  if (columns === undefined && functions.some((name) => name !== "rows"))
    return "with measures, columns has no default. Name those that the functions are for (--columns).";
  return undefined;
}
