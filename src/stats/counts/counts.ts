import type { Saveable } from "../saveable.js";
import { BoundedCounts, type SavedCounts } from "./bounded-counts.js";

function noEntry(): void {}

/** How often each category has come, for at most `capacity` categories. */
export class Counts extends BoundedCounts<void> implements Saveable<SavedCounts> {
  constructor(capacity: number) {
    super(capacity, noEntry);
  }

  merge(other: Counts): void {
    this.mergeCounts(other);
  }

  save(): SavedCounts {
    return this.saveCounts();
  }

  load(saved: SavedCounts): void {
    this.loadCounts(saved);
  }
}
