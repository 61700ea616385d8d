import { linspace } from "../../stats/linspace.js";
import { compareText } from "../../stats/order.js";
import { Quantiles } from "../../stats/quantiles/quantiles.js";
import { center } from "../standardize.js";
import { dot } from "../vectors.js";

/** A row with no gaps: a number for each numeric column, and a text for each categorical one. */
export type Cells = ArrayLike<number | string>;

/** A number that is made from one cell. */
export type Feature = { readonly column: number } & (
  | { readonly kind: "number"; readonly mean: number; readonly scale: number }
  | { readonly kind: "category"; readonly category: string }
  | { readonly kind: "above"; readonly threshold: number }
);

export interface Features {
  /** What the tree may split on: the numbers as they are, and a flag for each category. */
  readonly splitting: readonly Feature[];
  /** What the regressions read: standardised or binned numbers, and a flag for each category but the commonest. */
  readonly terms: readonly Feature[];
}

export const MOST_CATEGORIES = 20;
export const DISCRETE_BINS = 5;

export function featureValue(feature: Feature, cells: Cells): number {
  const cell = cells[feature.column];
  if (feature.kind === "category") return Number(cell === feature.category);
  if (feature.kind === "above") return Number((cell as number) > feature.threshold);
  return ((cell as number) - feature.mean) / feature.scale;
}

export function featureColumns(features: readonly Feature[], rows: readonly Cells[]): Float64Array[] {
  return features.map((feature) => Float64Array.from(rows, (cells) => featureValue(feature, cells)));
}

function categoryFeatures(rows: readonly Cells[], column: number): Features {
  const counts = new Map<string, number>();
  for (const cells of rows) counts.set(cells[column] as string, (counts.get(cells[column] as string) ?? 0) + 1);
  const splitting = [...counts]
    .sort(([a, many], [b, more]) => more - many || compareText(a, b))
    .slice(0, MOST_CATEGORIES)
    .map(([category]): Feature => ({ column, kind: "category", category }));
  return { splitting, terms: splitting.slice(1) };
}

function numberFeatures(rows: readonly Cells[], column: number, discretization: boolean): Features {
  const values = Float64Array.from(rows, (cells) => cells[column] as number);
  const splitting: Feature[] = [{ column, kind: "number", mean: 0, scale: 1 }];
  if (discretization) {
    const edges = Quantiles.of(values).quantiles(linspace(0, 1, DISCRETE_BINS + 1));
    const thresholds = [...new Set(edges.slice(1))].slice(0, -1);
    return { splitting, terms: thresholds.map((threshold) => ({ column, kind: "above", threshold })) };
  }
  const { mean, deviations } = center(values);
  const scale = Math.sqrt(dot(deviations, deviations) / values.length);
  return { splitting, terms: scale > 0 ? [{ column, kind: "number", mean, scale }] : [] };
}

export function fitFeatures(rows: readonly Cells[], discretization: boolean): Features {
  const parts = Array.from(rows[0], (cell, column) =>
    typeof cell === "string" ? categoryFeatures(rows, column) : numberFeatures(rows, column, discretization),
  );
  return { splitting: parts.flatMap((part) => part.splitting), terms: parts.flatMap((part) => part.terms) };
}
