import { DistinctCount } from "../counts/distinct-count.js";
import type { Saveable } from "../saveable.js";
import { checkShape } from "../shape.js";
import { Frequencies } from "./frequencies.js";
import { RunningQuantiles } from "./running-quantiles.js";
import { type Item, type Needs, needsAny, type Observation } from "./window-summary.js";

/** How many different values `mode` and `entropy` count exactly. */
export const MOST_FREQUENCIES = 100_000;

export interface SavedSketches {
  ends: Item[];
  parts: unknown[];
}

/** What is read of the values themselves, and not of their totals. */
export interface ValueSummary {
  readonly first: Item;
  readonly last: Item;
  readonly distinct: number;
  readonly frequencies: Frequencies | undefined;
  quantile(index: number): number;
}

export function needsValues(needs: Needs): boolean {
  return needsAny(needs, "ends", "distinct", "frequencies", "quantiles");
}

/** What `Totals` cannot hold of a window that only grows, in bounded memory. */
export class Sketches implements ValueSummary, Saveable<SavedSketches> {
  first: Item = Number.NaN;
  last: Item = Number.NaN;
  readonly frequencies: Frequencies | undefined;
  readonly quantiles: RunningQuantiles | undefined;
  private readonly different: DistinctCount | undefined;

  constructor({ parts, levels }: Needs) {
    this.quantiles = parts.has("quantiles") ? new RunningQuantiles(levels) : undefined;
    this.different = parts.has("distinct") ? new DistinctCount() : undefined;
    this.frequencies = parts.has("frequencies") ? new Frequencies() : undefined;
  }

  get distinct(): number {
    return this.different?.count ?? Number.NaN;
  }

  quantile(index: number): number {
    return this.quantiles?.quantile(index) ?? Number.NaN;
  }

  add({ x, text }: Observation): void {
    this.last = text ?? x;
    if (Number.isNaN(this.first)) this.first = this.last;
    this.quantiles?.add(x);
    this.different?.add(x);
    this.frequencies?.add(this.last, 1);
    this.bound();
  }

  merge(other: Sketches): void {
    if (Number.isNaN(other.first)) return;
    if (Number.isNaN(this.first)) this.first = other.first;
    this.last = other.last;
    if (other.quantiles) this.quantiles?.merge(other.quantiles);
    if (other.different) this.different?.merge(other.different);
    if (other.frequencies) this.frequencies?.merge(other.frequencies);
    this.bound();
  }

  save(): SavedSketches {
    return { ends: [this.first, this.last], parts: this.parts.map((part) => part.save()) };
  }

  load(saved: SavedSketches): void {
    checkShape("a window's sketches", saved, { ends: "list", parts: "list" });
    [this.first, this.last] = saved.ends;
    for (const [i, part] of this.parts.entries()) part.load(saved.parts[i]);
  }

  private get parts(): Saveable[] {
    return [this.quantiles, this.different, this.frequencies].filter((part) => part !== undefined);
  }

  private bound(): void {
    if (this.frequencies && this.frequencies.distinct > MOST_FREQUENCIES) this.frequencies.keep(MOST_FREQUENCIES / 2);
  }
}
