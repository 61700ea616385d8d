import type { ColumnType } from "../core/data/column.js";
import type { Histogram } from "../stats/quantiles/histogram.js";

export type Point = readonly [x: number, y: number];

export interface Bar {
  readonly label: string;
  readonly value: number;
  /** What is written beside it. Default: the value. */
  readonly text?: string;
  /** It stands for something that the step leaves out. */
  readonly faint?: boolean;
}

export interface HistogramPicture {
  readonly kind: "histogram";
  readonly histogram: Histogram;
  readonly type: ColumnType;
  /** Values to draw lines at, and the range outside which to shade. */
  readonly cuts?: readonly number[];
  readonly bounds?: readonly [lower: number, upper: number];
}

export interface BarsPicture {
  readonly kind: "bars";
  readonly bars: readonly Bar[];
  /** A value to draw a line at. */
  readonly mark?: number | undefined;
}

/** A sample of the rows of two columns. */
export interface Sample {
  readonly x: { readonly name: string; readonly type: ColumnType };
  readonly y: string;
  readonly points: readonly Point[];
}

export interface ScatterPicture extends Sample {
  readonly kind: "scatter";
  readonly lines: readonly (readonly Point[])[];
  readonly cuts: readonly number[];
}

export type Picture = { readonly title: string; readonly note?: string | undefined } & (
  | HistogramPicture
  | BarsPicture
  | ScatterPicture
  | { readonly kind: "rules"; readonly rules: readonly string[] }
);
