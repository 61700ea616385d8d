import {
  type NumberColumn,
  type Outputs,
  quote,
  type RowFunction,
  type StepContext,
  type Streak,
  type Value,
} from "../../src/core/contract/index.js";
import { countBelow, countUpTo } from "../../src/stats/search.js";
import type { BinOptions, Side, WritingOptions } from "./options.js";

export interface Bin {
  readonly low: number;
  readonly high: number;
  /** The end that it leaves out, if any. */
  readonly open?: Side | undefined;
  readonly prediction?: number | undefined;
}

/** A column's bins, and the way to a value's. */
export interface Layout {
  readonly bins: readonly Bin[];
  /** The first of the bins that lie nearest to x. */
  nearest(x: number): number;
}

export function midpoint(low: number, high: number): number {
  return low / 2 + high / 2;
}

/** The bin of x between rising edges: the first or the last, if it lies beyond them. */
export function binAmong(edges: readonly number[], closed: Side, x: number): number {
  const passed = closed === "left" ? countUpTo(edges, x) : countBelow(edges, x);
  return Math.max(0, Math.min(passed, edges.length - 1) - 1);
}

/** A lone edge is a bin of one value. */
export function binsBetween(edges: readonly number[]): number {
  return edges.length > 1 ? edges.length - 1 : edges.length;
}

export function edgeLayout(
  edges: readonly number[],
  { closed, includeEnds }: BinOptions,
  predictions?: readonly number[],
): Layout {
  const count = binsBetween(edges);
  const [open, whollyClosed] = closed === "left" ? (["right", count - 1] as const) : (["left", 0] as const);
  const bins = edges.slice(0, count).map((low, i) => ({
    low,
    high: edges[i + 1] ?? low,
    open: i === whollyClosed && (includeEnds || edges.length === 1) ? undefined : open,
    prediction: predictions?.[i],
  }));
  return { bins, nearest: (x) => binAmong(edges, closed, x) };
}

function labelsOf(step: StepContext, { name }: NumberColumn, options: WritingOptions): WritingOptions["labels"] {
  return step.byColumn(options.columnLabels ?? {}).get(name) ?? options.labels;
}

/** Labels must go round, which for most binners only a fit can tell. A refit that fails here leaves the last in use. */
export function checkLabels(step: StepContext, column: NumberColumn, options: WritingOptions, bins: number): void {
  const labels = labelsOf(step, column, options);
  if (labels === undefined || bins === 0 || labels.length === bins) return;
  const mismatch = `column ${quote(column.name)} gets ${bins === 1 ? "one bin" : `${bins} bins`}, and labels has ${labels.length}`;
  if (bins > labels.length) step.fail(`${mismatch}. Give more labels, or options that make fewer bins.`);
  step.warn(`${mismatch}: the last go unused.`);
}

function intervalText({ low, high, open }: Bin, precision: number): string {
  const text = (edge: number): string => String(Number(edge.toFixed(precision)));
  const start = low === -Infinity ? "(-inf" : `${open === "left" ? "(" : "["}${text(low)}`;
  return `${start}, ${high === Infinity ? "inf)" : `${text(high)}${open === "right" ? ")" : "]"}`}`;
}

function withOpenEnds(bins: readonly Bin[]): Bin[] {
  return bins.map((bin, i) => ({
    ...bin,
    ...(i === 0 && { low: -Infinity }),
    ...(i === bins.length - 1 && { high: Infinity }),
  }));
}

function nameOf(bin: Bin, index: number, options: WritingOptions): Value {
  switch (options.output) {
    case "index":
      return index;
    case "midpoint":
      return midpoint(bin.low, bin.high);
    case "prediction":
      return bin.prediction;
    case "label":
      return String(options.labels?.[index] ?? `_${index}`);
    case "interval":
      return intervalText(bin, options.precision);
  }
}

/** Replaces a column by the bins of its values. `layOut` runs again whenever `current` gives something new. */
export function placeInBins<Fit>(
  step: StepContext,
  out: Outputs,
  column: NumberColumn,
  options: WritingOptions,
  current: () => Fit,
  layOut: (fit: Fit) => Layout,
  /** Follows the values that lie outside the bins. */
  beyond?: Streak,
): RowFunction {
  const { outOfRange, output, missingLabel } = options;
  const type = output === "interval" || output === "label" ? "text" : "number";
  // Not the column as it was read: bin 1 is a new value, and must not be spelt like an input of 1.0.
  const result = out.replace(step.column(column.name), { type });
  const forGap = typeof missingLabel === "boolean" ? String(missingLabel) : missingLabel;
  result.whole(output === "index" && Number(forGap ?? 0) === (Number(forGap ?? 0) | 0));
  if (outOfRange === "error") step.rejectsRows();
  const naming = { ...options, labels: labelsOf(step, column, options) };
  const prepare = (fit: Fit): Layout & { fit: Fit; names: Value[] } => {
    const { bins, nearest } = layOut(fit);
    const names = (options.openEnds ? withOpenEnds(bins) : bins).map((bin, index) => nameOf(bin, index, naming));
    if (output === "interval" && new Set(names).size < names.length)
      step.warn(`some bins of column ${quote(column.name)} are written alike. Raise precision to tell them apart.`);
    // Spelt out: after a leading spread, V8 gives each object a shape of its own, which slows every row's reads.
    return { bins, nearest, fit, names };
  };
  const { values } = column;
  let prepared = prepare(current());
  return (row) => {
    const x = values[row];
    if (Number.isNaN(x)) return result.set(row, forGap);
    const fit = current();
    if (fit !== prepared.fit) prepared = prepare(fit);
    const { bins, names, nearest } = prepared;
    if (bins.length === 0) return result.set(row, undefined);
    const index = nearest(x);
    const { low, high, open } = bins[index];
    const isWithin = x >= low && x <= high;
    // A value on an edge says nothing: a sorted input has runs of equal ones.
    if (!isWithin) beyond?.extend();
    else if (x !== low && x !== high) beyond?.end();
    // A prediction for a warm-up row comes from the other folds, whose range may stop short of it.
    if (
      outOfRange === "clip" ||
      (isWithin && (open === undefined || x !== (open === "left" ? low : high))) ||
      (output === "prediction" && step.isWarmup(row))
    )
      return result.set(row, names[index]);
    if (outOfRange === "error")
      step.reject(`${x} is outside the bins, of which the nearest runs from ${low} to ${high}`, column.name);
    result.set(row, undefined);
  };
}
