// The figures of a comparison, as the table and the page both show them.
import { percent } from "../format.js";
import { listed, shortened } from "../words.js";
import type { ColumnDrift, Drift } from "./comparison.js";

export const LEGEND = "PSI is the population stability index: above 0.1 a slight shift, above 0.25 a large one.";

export function psiText({ psi }: ColumnDrift): string {
  return psi === null ? "-" : psi.toFixed(3);
}

export function gapsText({ gaps: { reference, current } }: ColumnDrift): string {
  return reference + current === 0 ? "-" : `${percent(reference, 1)} → ${percent(current, 1)}`;
}

export function unseenText({ unseen, type }: ColumnDrift, rows: number): string {
  if (unseen === undefined) return type === "text" ? "(too many to tell)" : "-";
  if (unseen.count === 0) return "-";
  return `${percent(unseen.count, rows)}: ${unseen.commonest
    .slice(0, 3)
    .map(({ value }) => shortened(value, 24))
    .join(", ")}`;
}

export function notComparedText({ notCompared }: Drift): string | undefined {
  return notCompared.length === 0 ? undefined : `Not in the reference: ${listed(notCompared, 12)}.`;
}
