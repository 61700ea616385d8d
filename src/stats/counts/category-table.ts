import * as is from "../forms.js";
import type { Saveable } from "../saveable.js";
import { checkShape } from "../shape.js";
import { BoundedCounts, type SavedCounts } from "./bounded-counts.js";

interface SavedCategoryTable extends SavedCounts {
  entries: unknown[];
}

/** A count and an entry for each of at most `capacity` categories. An evicted category loses both. */
export class CategoryTable<Entry extends Saveable>
  extends BoundedCounts<Entry>
  implements Saveable<SavedCategoryTable>
{
  /** The entry of a category, if it is held. */
  entry(category: string): Entry | undefined {
    return this.cells.get(category)?.entry;
  }

  merge(other: CategoryTable<Entry>): void {
    if (!this.createEntry().merge) throw new Error("this table's entries cannot be merged");
    this.mergeCounts(other, (into, from) => into.merge?.(from));
  }

  save(): SavedCategoryTable {
    return { ...this.saveCounts(), entries: Array.from(this.cells.values(), (cell) => cell.entry.save()) };
  }

  load(saved: SavedCategoryTable): void {
    checkShape("a category table", saved, { entries: is.list(is.anything, saved?.categories?.length) });
    this.loadCounts(saved);
    for (const [i, category] of saved.categories.entries()) this.entry(category)?.load(saved.entries[i]);
  }
}
