import * as z from "zod";
import { messageOf } from "../errors.js";
import { DURATION, TIME_UNITS } from "../time/duration.js";
import { type TimeNotation, timeParser } from "../time/parser.js";

// The options that the engine acts on by name. An operator spreads in those that it offers.

/** One value or several; always a list once parsed. */
export function listOf<Item extends z.ZodType>(
  item: Item,
): z.ZodType<z.output<Item>[], z.input<Item> | readonly z.input<Item>[]> {
  return z.union([z.array(item).min(1), item]).transform((value) => (Array.isArray(value) ? value : [value])) as never;
}

/** One of the names in a table. */
export function keyOf<Key extends string>(table: Readonly<Record<Key, unknown>>): z.ZodEnum<{ [Name in Key]: Name }> {
  return z.enum(Object.keys(table) as Key[]);
}

export const columnName = z.string().min(1);
export const columnNames = listOf(columnName);
export const count = z.int().min(1);
export const share = z.number().min(0).max(1);
export const duration = z.string().regex(DURATION, "expected a duration such as 90s, 5m, 1h or 7d");
export const timeUnit = keyOf(TIME_UNITS);
/** A value for a cell, as an option gives it; see `toValue`. */
export const literal = z.union([z.number(), z.boolean(), z.string()]);

/** Two numbers, the first below the second. */
export function interval(end: z.ZodNumber = z.number()): z.ZodTuple<[z.ZodNumber, z.ZodNumber], null> {
  return z.tuple([end, end]).refine(([low, high]) => low < high, "the first must be below the second");
}

const missing = z
  .enum(["ignore", "error"])
  .default("ignore")
  .describe("With error, a gap in these columns is a bad row.");

interface ColumnOptions<Columns> {
  columns: Columns;
  missing: typeof missing;
}

/** `columns`, which by default are the ones that `fallback` describes, and `missing`. */
export function columnOptions(fallback: string): ColumnOptions<z.ZodOptional<typeof columnNames>> {
  return { columns: columnNames.optional().describe(`The columns to work on. Default: ${fallback}.`), missing };
}

export const numberColumns = columnOptions("the numeric ones");
export const textColumns = columnOptions("the text ones");
export const allColumns = columnOptions("all");
export const requiredColumns = { columns: columnNames.describe("The columns to work on."), missing };

/** For an operator that replaces its columns. */
export const suffixOption = {
  suffix: z.string().min(1).optional().describe("Keep the original, and append the result as {column}{suffix}."),
};

/** For an operator that appends columns. */
export function dropOriginalOption(byDefault: boolean): { dropOriginal: z.ZodDefault<z.ZodBoolean> } {
  return {
    dropOriginal: z.boolean().default(byDefault).describe("Remove the columns that the new ones are made from."),
  };
}

export const keepOriginal = dropOriginalOption(false);

export const keyLimits = {
  maxKeys: count.optional().describe("The most keys to keep state for; the least recently used goes. Default: 100000."),
  keyTtl: duration.optional().describe("Forget a key that has been idle this long, by the time column."),
};

/** For an operator that can fit each group of rows apart. */
export const groupOptions = {
  by: columnNames.optional().describe("Learn for each value of these columns apart. A new key uses all rows."),
  ...keyLimits,
};

/** For an operator that keeps history. */
export const keyOptions = {
  by: columnNames.optional().describe("Keep history for each value of these columns. Default: the pipeline's key."),
  ...keyLimits,
};

export const timeOption = {
  time: columnName.optional().describe("The column that holds the time. Default: the pipeline's."),
};

export const halfLifeOption = {
  halfLife: z.number().positive().optional().describe("A row counts for half as much after this many more rows."),
};

export const targetOption = {
  target: columnName.optional().describe("The label column. Default: the pipeline's."),
};

/** For an operator that tells two classes apart. */
export const targetOptions = {
  ...targetOption,
  positive: literal.optional().describe("The positive class. Default: the later of two in sorted order."),
};

export const seedOption = {
  seed: z.int().optional().describe("The seed of the random choices. Default: the pipeline's."),
};

/** For an operator that learns from a sample: 10,000 rows, or 2,000 where a fit is quadratic or worse. */
export function sampleOptions(rows: number = 10_000): typeof seedOption & { sampleSize: z.ZodDefault<z.ZodInt> } {
  return { sampleSize: count.default(rows).describe("The most rows to fit on, drawn at random."), ...seedOption };
}

export const trackedOption = {
  maxTracked: count.default(100_000).describe("The most categories to keep for a column; the rarest go."),
};

function timeNotation(part: keyof TimeNotation): z.ZodString {
  return z.string().superRefine((text, context) => {
    try {
      timeParser({ [part]: text });
    } catch (error) {
      context.addIssue(
        part === "format" ? messageOf(error) : "expected a time zone such as UTC, Europe/Paris or +05:30",
      );
    }
  });
}

export const dateFormat = timeNotation("format");

export const dateOptions = {
  timezone: timeNotation("timezone")
    .default("UTC")
    .describe("The zone to read wall-clock times in, and to show instants in."),
  format: dateFormat.optional().describe("How times are written, in strftime codes. Default: detected."),
};

/** What the engine reads of a step's options. */
export interface CommonOptions extends TimeNotation {
  readonly columns?: readonly string[];
  readonly confirmColumns?: boolean;
  readonly missing?: string;
  readonly suffix?: string;
  readonly dropOriginal?: boolean;
  readonly by?: readonly string[];
  readonly maxKeys?: number;
  readonly keyTtl?: string;
  readonly time?: string;
  readonly target?: string;
  readonly positive?: number | boolean | string;
  readonly seed?: number;
}
