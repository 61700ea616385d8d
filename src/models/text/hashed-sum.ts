/** Past this many entries, two frequent indices in one bucket could make sorting by insertion slow. */
const MOST_BUCKETED = 8192;

/**
 * Adds up weights by their hashes into a sparse vector: the hashing trick (Weinberger et al., 2009), with scikit-learn's
 * choice of index and sign. It is reused from row to row.
 */
export class HashedSum {
  private indices = new Int32Array(256);
  private weights = new Float64Array(256);
  /** The entries by rising index, once they are sorted. */
  private order = new Int32Array(256);
  private readonly buckets = new Int32Array(2 * MOST_BUCKETED + 1);
  private count = 0;
  /** Spares a division where the size is a power of two. */
  private readonly mask: number;

  constructor(
    readonly size: number,
    private readonly alternatesSign: boolean,
  ) {
    this.mask = (size & (size - 1)) === 0 ? size - 1 : -1;
  }

  add(hash: number, weight: number): void {
    if (this.count === this.indices.length) this.grow();
    const sign = hash >> 31;
    const magnitude = ((hash ^ sign) - sign) | 0;
    this.indices[this.count] = this.mask < 0 ? (magnitude >>> 0) % (this.size >>> 0) : magnitude & this.mask;
    this.weights[this.count++] = this.alternatesSign ? weight * (sign | 1) : weight;
  }

  /** The sums so far, which it then forgets. With `binary` each is 1, even where signs have cancelled. */
  take(binary: boolean = false): { size: number; indices: number[]; values: number[] } {
    this.sort();
    const { size, order, count, weights, indices: all } = this;
    // Each sum goes to the first entry of its index, and those entries to the front of the order.
    let kept = 0;
    for (let i = 0; i < count; ) {
      const first = order[i];
      for (i++; i < count && all[order[i]] === all[first]; i++) weights[first] += weights[order[i]];
      if (binary || weights[first] !== 0) order[kept++] = first;
    }
    const indices = new Array<number>(kept);
    const values = new Array<number>(kept);
    for (let i = 0; i < kept; i++) {
      indices[i] = all[order[i]];
      values[i] = binary ? 1 : weights[order[i]];
    }
    this.count = 0;
    return { size, indices, values };
  }

  /** Hashes lie evenly, so dealing them into buckets leaves next to nothing for an insertion sort. It is stable. */
  private sort(): void {
    const { indices, order, buckets, count } = this;
    if (count > MOST_BUCKETED) {
      for (let i = 0; i < count; i++) order[i] = i;
      order.subarray(0, count).sort((a, b) => indices[a] - indices[b] || a - b);
      return;
    }
    const shift = Math.max(0, Math.clz32(count | 1) - Math.clz32(this.size - 1));
    const last = (this.size - 1) >> shift;
    for (let bucket = 0; bucket <= last + 1; bucket++) buckets[bucket] = 0;
    for (let i = 0; i < count; i++) buckets[(indices[i] >> shift) + 1]++;
    for (let bucket = 0; bucket < last; bucket++) buckets[bucket + 1] += buckets[bucket];
    for (let i = 0; i < count; i++) order[buckets[indices[i] >> shift]++] = i;
    for (let i = 1; i < count; i++) {
      const entry = order[i];
      let at = i;
      for (; at > 0 && indices[order[at - 1]] > indices[entry]; at--) order[at] = order[at - 1];
      order[at] = entry;
    }
  }

  private grow(): void {
    const { indices, weights } = this;
    this.indices = new Int32Array(2 * indices.length);
    this.weights = new Float64Array(2 * indices.length);
    this.order = new Int32Array(2 * indices.length);
    this.indices.set(indices);
    this.weights.set(weights);
  }
}
