import { DistinctCount } from "../counts/distinct-count.js";
import * as is from "../forms.js";
import type { UndoLog } from "../keyed/undo-log.js";
import type { Saveable } from "../saveable.js";
import { checkShape } from "../shape.js";
import { Frequencies, isItem } from "./frequencies.js";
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
  private readonly keepsEnds: boolean;
  private readonly different: DistinctCount | undefined;

  constructor({ parts, levels }: Needs) {
    this.keepsEnds = parts.has("ends");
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

  /** Call `bound` some time after. */
  add({ x, text }: Observation, undo?: UndoLog): void {
    const item = text ?? x;
    if (undo) this.noteAdding(item, undo);
    if (this.keepsEnds) this.last = item;
    if (Number.isNaN(this.first)) this.first = this.last;
    this.quantiles?.add(x, undo);
    this.different?.add(x, undo);
    this.frequencies?.add(item, 1);
  }

  /** Lets rare values go if there are too many, and returns whether it did. */
  bound(): boolean {
    if (!this.frequencies || this.frequencies.distinct <= MOST_FREQUENCIES) return false;
    this.frequencies.keep(MOST_FREQUENCIES / 2);
    return true;
  }

  merge(other: Sketches): void {
    if (Number.isNaN(this.first)) this.first = other.first;
    if (!Number.isNaN(other.last)) this.last = other.last;
    if (other.quantiles) this.quantiles?.merge(other.quantiles);
    if (other.different) this.different?.merge(other.different);
    if (other.frequencies) this.frequencies?.merge(other.frequencies);
    this.bound();
  }

  save(): SavedSketches {
    return {
      ends: Number.isNaN(this.first) ? [] : [this.first, this.last],
      parts: this.parts.map((part) => part.save()),
    };
  }

  load(saved: SavedSketches): void {
    checkShape("a window's sketches", saved, {
      ends: is.list(isItem, saved?.ends?.length && 2),
      parts: is.list(is.anything, this.parts.length),
    });
    [this.first = Number.NaN, this.last = Number.NaN] = saved.ends;
    for (const [i, part] of this.parts.entries()) part.load(saved.parts[i]);
  }

  private get parts(): Saveable[] {
    return [this.quantiles, this.different, this.frequencies].filter((part) => part !== undefined);
  }

  private noteAdding(item: Item, undo: UndoLog): void {
    const { first, last } = this;
    undo.add(() => {
      [this.first, this.last] = [first, last];
      this.frequencies?.add(item, -1);
    });
  }
}
