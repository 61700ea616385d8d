import * as z from "zod";
import { type ColumnType, categoryOrder, is } from "../../src/core/contract/index.js";
import type { Saveable } from "../../src/stats/saveable.js";
import { checkShape } from "../../src/stats/shape.js";

export const orderOption = {
  order: z
    .enum(["sorted", "appearance", "frequency", "target"])
    .default("sorted")
    .describe(
      "How categories are numbered: as they sort, as they first come, the commonest first, or by rising mean of the target.",
    ),
};

interface Entry {
  readonly category: string;
  rows: number;
  labelSum: number;
}

interface SavedCodebook {
  categories: string[];
  rows: Float64Array;
  labelSums: Float64Array;
  settled: boolean;
}

/** Numbers the first `capacity` categories from 0. It evicts none, since that would give one code two meanings. */
export class Codebook implements Saveable<SavedCodebook> {
  /** By code. */
  private entries: Entry[] = [];
  private codes = new Map<string, number>();
  private settled = false;

  constructor(private readonly capacity: number) {}

  /** The code that a new category would get; undefined if there is no room. */
  get nextCode(): number | undefined {
    return this.entries.length < this.capacity ? this.entries.length : undefined;
  }

  get categories(): string[] {
    return this.entries.map(({ category }) => category);
  }

  code(category: string): number | undefined {
    return this.codes.get(category);
  }

  category(code: number): string | undefined {
    return this.entries[code]?.category;
  }

  /** Returns whether the category has a code. */
  add(category: string, labelSum: number = 0, rows: number = 1): boolean {
    const code = this.code(category) ?? this.nextCode;
    if (code === undefined) return false;
    if (code === this.entries.length) {
      this.codes.set(category, code);
      this.entries.push({ category, rows: 0, labelSum: 0 });
    }
    this.entries[code].rows += rows;
    this.entries[code].labelSum += labelSum;
    return true;
  }

  /** Puts the categories so far in order, once. Those that come later follow them. */
  settle(order: z.output<typeof orderOption.order>, type: ColumnType): void {
    if (this.settled || order === "appearance") return;
    const compare = categoryOrder(type);
    const rank = ({ labelSum, rows }: Entry): number =>
      order === "target" ? labelSum / rows : order === "frequency" ? -rows : 0;
    this.renumber(this.entries.sort((a, b) => rank(a) - rank(b) || compare(a.category, b.category)));
    this.settled = true;
  }

  /** Two shards have numbered their categories apart, so the order has to be settled again. */
  merge(other: Codebook): void {
    for (const { category, labelSum, rows } of other.entries) this.add(category, labelSum, rows);
    this.settled = false;
  }

  save(): SavedCodebook {
    return {
      categories: this.categories,
      rows: Float64Array.from(this.entries, ({ rows }) => rows),
      labelSums: Float64Array.from(this.entries, ({ labelSum }) => labelSum),
      settled: this.settled,
    };
  }

  load(saved: SavedCodebook): void {
    checkShape("a codebook", saved, {
      categories: is.set(is.text),
      rows: is.vector(is.count, saved?.categories?.length),
      labelSums: is.vector(is.derived, saved?.categories?.length),
      settled: is.flag,
    });
    const { categories, rows, labelSums, settled } = saved;
    this.renumber(categories.map((category, code) => ({ category, rows: rows[code], labelSum: labelSums[code] })));
    this.settled = settled;
  }

  private renumber(entries: Entry[]): void {
    this.entries = entries;
    this.codes = new Map(entries.map(({ category }, code) => [category, code]));
  }
}
