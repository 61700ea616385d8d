import * as z from "zod";
import type { Options } from "../../core/contract/operator.js";
import { DataError, PipelineError, quote } from "../../core/errors.js";
import { normalised } from "../../core/input/decoders.js";
import { suggest } from "../../core/names.js";
import { parseOptions } from "../../core/spec/parse-options.js";

/** What the model classes share: the operators' checks of options, and errors that start with the class's name. */
export abstract class ModelClass<Shape extends z.ZodRawShape, Fit> {
  /** With the defaults filled in. */
  readonly options: Readonly<Options<Shape>>;
  readonly #name: string;
  #fit: Fit | undefined;

  protected constructor(
    name: string,
    shape: Shape,
    options: unknown,
    validate?: (options: Options<Shape>) => string | undefined,
  ) {
    this.#name = name;
    this.options = Object.freeze(parseOptions(z.object(shape) as z.ZodObject<Shape>, options, name, validate));
  }

  protected get fitted(): Fit {
    if (this.#fit === undefined) throw new PipelineError(`${this.#name}: it is not fitted yet. Call fit first.`);
    return this.#fit;
  }

  /** If it fails, the last fit stays. */
  protected learn(fit: () => Fit): this {
    this.#fit = this.checked(fit);
    return this;
  }

  protected checked<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      throw error instanceof RangeError ? new DataError(`${this.#name}: ${error.message}`) : error;
    }
  }
}

/** Null, undefined and NaN are gaps. */
export type Values<Value = number> = ArrayLike<Value | null | undefined>;

/** A list of values in the order of the columns, or an object with a field for each. */
export type ModelRow = ArrayLike<unknown> | object;

export function isGap(value: unknown): boolean {
  return value === null || value === undefined || Number.isNaN(value);
}

/** NaN for a gap, and epoch milliseconds for a date. */
export function numberOf(value: unknown, name: string, row: number): number {
  if (isGap(value)) return Number.NaN;
  if (value instanceof Date) return value.getTime();
  if (typeof value === "number" && Number.isFinite(value)) return value;
  throw new RangeError(`row ${row + 1} of ${name}: expected a finite number, found ${quote(String(value))}.`);
}

export function numbersOf(values: ArrayLike<unknown>, name: string): Float64Array {
  return Float64Array.from(values, (value, row) => numberOf(value, name, row));
}

export function requireLength(values: ArrayLike<unknown>, name: string, rows: number): void {
  if (values.length !== rows) throw new RangeError(`x has ${rows} rows, but ${name} has ${values.length}.`);
}

function isList(row: ModelRow): row is ArrayLike<unknown> {
  return Array.isArray(row) || ArrayBuffer.isView(row);
}

/** The fields of the first row or, if that is a list, x0, x1 and so on. */
function namesIn([first = []]: readonly ModelRow[]): string[] {
  return isList(first) ? Array.from(first, (_, i) => `x${i}`) : Object.keys(first);
}

function cellsOf(row: ModelRow, names: readonly string[], index: number): unknown[] {
  const wrong = (problem: string): RangeError => new RangeError(`row ${index + 1} of x: ${problem}.`);
  if (typeof row !== "object" || row === null) throw wrong(`expected a list or an object, found ${String(row)}`);
  if (!isList(row)) return names.map((name) => (Object.hasOwn(row, name) ? Reflect.get(row, name) : undefined));
  if (row.length !== names.length) throw wrong(`expected ${names.length} values, found ${row.length}`);
  return Array.from(row);
}

type Names = readonly string[] | undefined;

/** The columns that a model reads: those that are named, or else all, and the categorical ones. */
export function mixedNames(x: readonly ModelRow[], options: { columns?: Names; categorical?: Names }): string[] {
  const { columns = namesIn(x), categorical = [] } = options;
  const known = [...columns, ...namesIn(x)];
  const absent = categorical.find((name) => !known.includes(name));
  if (absent) throw new RangeError(`no column ${quote(absent)}. ${suggest(absent, known, "columns")}`);
  return [...new Set([...columns, ...categorical])];
}

/** Each row's numbers and categories, with NaN for a gap. */
export function mixedCells(
  x: readonly ModelRow[],
  names: readonly string[],
  categorical: Names,
): (number | string)[][] {
  const isCategory = names.map((name) => categorical?.includes(name));
  return x.map((row, i) =>
    cellsOf(row, names, i).map((cell, j) =>
      isCategory[j] && !isGap(cell) ? normalised(String(cell)) : numberOf(cell, quote(names[j]), i),
    ),
  );
}
