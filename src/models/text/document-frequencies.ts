import * as is from "../../stats/forms.js";
import type { Saveable } from "../../stats/saveable.js";
import { checkShape } from "../../stats/shape.js";

interface SavedFrequencies {
  documents: number;
  indices: Int32Array;
  counts: Float64Array;
}

/** In how many documents each feature has been. */
export class DocumentFrequencies implements Saveable<SavedFrequencies> {
  documents = 0;
  /** The pages that no feature falls on take no memory. */
  private readonly counts: Float64Array;
  /** The features that have a count. */
  private seen: number[] = [];

  constructor(size: number) {
    this.counts = new Float64Array(size);
  }

  get features(): number {
    return this.seen.length;
  }

  /** Counts one document, which has these features. */
  add(indices: readonly number[]): void {
    this.documents++;
    for (let i = 0; i < indices.length; i++) this.raise(indices[i], 1);
  }

  /** Smoothed, as if one more document had every feature. */
  inverse(index: number): number {
    return Math.log((1 + this.documents) / (1 + this.counts[index])) + 1;
  }

  merge(other: DocumentFrequencies): void {
    this.documents += other.documents;
    for (const index of other.seen) this.raise(index, other.counts[index]);
  }

  save(): SavedFrequencies {
    const indices = Int32Array.from(this.seen).sort();
    return { documents: this.documents, indices, counts: Float64Array.from(indices, (index) => this.counts[index]) };
  }

  load(saved: SavedFrequencies): void {
    const isCount = (count: unknown): boolean => is.count(count) && count !== 0 && (count as number) <= saved.documents;
    checkShape("document frequencies", saved, {
      documents: is.count,
      indices: is.vector(is.indexInto(this.counts.length)),
      counts: is.vector(isCount, saved?.indices?.length),
    });
    for (const index of this.seen) this.counts[index] = 0;
    [this.documents, this.seen] = [saved.documents, []];
    for (const [at, index] of saved.indices.entries()) this.raise(index, saved.counts[at]);
  }

  private raise(index: number, by: number): void {
    if (this.counts[index] === 0) this.seen.push(index);
    this.counts[index] += by;
  }
}
