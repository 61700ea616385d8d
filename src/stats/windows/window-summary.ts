/** What a row brings to a window. */
export interface Observation {
  /** NaN if it brings nothing. For a text, a number that stands for it. */
  readonly x: number;
  /** The second of a pair. */
  readonly y: number;
  readonly text: string | undefined;
}

export type Item = number | string;

/** What can be read of the values in a window. All but `count` and `distinct` need it to hold at least one. */
export interface WindowSummary {
  readonly count: number;
  readonly sum: number;
  readonly mean: number;
  /** The sum of the squared deviations from the mean. */
  readonly squares: number;
  /** Of pairs: the same for their second values, and the sum of the products of the two deviations. */
  readonly otherSquares: number;
  readonly products: number;
  readonly min: number;
  readonly max: number;
  readonly first: Item;
  readonly last: Item;
  readonly distinct: number;
  readonly mode: Item;
  readonly entropy: number;
  /** The quantile at `levels[index]` of the window's needs. */
  quantile(index: number): number;
}

/** A part of a window's state, named for what it serves. */
export type Part =
  | "count"
  | "sum"
  | "mean"
  | "variance"
  | "shape"
  | "pairs"
  | "min"
  | "max"
  | "ends"
  | "distinct"
  | "frequencies"
  | "quantiles";

/** What will be read of a window. It keeps only what that takes, and the rest must not be read. */
export interface Needs {
  readonly parts: ReadonlySet<Part>;
  /** The quantiles, from 0 to 1. */
  readonly levels: readonly number[];
}

export function needsAny({ parts }: Needs, ...wanted: Part[]): boolean {
  return wanted.some((part) => parts.has(part));
}
