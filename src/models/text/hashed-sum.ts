/** Up to this many, sorting by insertion beats a call into the runtime. */
const FEW = 40;

function sortStart(items: Int32Array, count: number): void {
  if (count > FEW) {
    items.subarray(0, count).sort();
    return;
  }
  for (let i = 1; i < count; i++) {
    const item = items[i];
    let at = i;
    for (; at > 0 && items[at - 1] > item; at--) items[at] = items[at - 1];
    items[at] = item;
  }
}

/**
 * Adds up weights by their hashes into a sparse vector: the hashing trick (Weinberger et al., 2009), with scikit-learn's
 * choice of index and sign. It is reused from row to row.
 */
export class HashedSum {
  /** An open-addressed table of the indices in use, each plus one, and of their sums. */
  private keys = new Int32Array(256);
  private sums = new Float64Array(256);
  private used = new Int32Array(128);
  private count = 0;

  constructor(
    readonly size: number,
    private readonly alternatesSign: boolean,
  ) {}

  add(hash: number, weight: number): void {
    if (this.count === this.used.length) this.grow();
    const index = (Math.abs(hash) % this.size) | 0;
    const slot = this.slotOf(index);
    const signed = this.alternatesSign ? weight * ((hash >> 31) | 1) : weight;
    if (this.keys[slot] === 0) {
      this.keys[slot] = index + 1;
      this.sums[slot] = signed;
      this.used[this.count++] = index;
    } else {
      this.sums[slot] += signed;
    }
  }

  /** The sums so far, which it then forgets. With `binary` each is 1, even where signs have cancelled. */
  take(binary: boolean = false): { size: number; indices: number[]; values: number[] } {
    const { size, used, count, keys, sums } = this;
    sortStart(used, count);
    const indices = new Array<number>(count);
    const values = new Array<number>(count);
    let kept = 0;
    for (let i = 0; i < count; i++) {
      const slot = this.slotOf(used[i]);
      if (binary || sums[slot] !== 0) {
        indices[kept] = used[i];
        values[kept++] = binary ? 1 : sums[slot];
      }
      used[i] = slot;
    }
    for (let i = 0; i < count; i++) keys[used[i]] = 0;
    this.count = 0;
    if (kept < count) indices.length = values.length = kept;
    return { size, indices, values };
  }

  private slotOf(index: number): number {
    const { keys } = this;
    const mask = keys.length - 1;
    let slot = index & mask;
    while (keys[slot] !== 0 && keys[slot] !== index + 1) slot = (slot + 1) & mask;
    return slot;
  }

  private grow(): void {
    const { keys, sums, used } = this;
    this.keys = new Int32Array(2 * keys.length);
    this.sums = new Float64Array(2 * keys.length);
    this.used = new Int32Array(keys.length);
    this.used.set(used);
    for (const [old, key] of keys.entries()) {
      if (key === 0) continue;
      const slot = this.slotOf(key - 1);
      this.keys[slot] = key;
      this.sums[slot] = sums[old];
    }
  }
}
