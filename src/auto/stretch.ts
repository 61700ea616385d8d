import type { InputRow } from "../core/data/batch.js";
import { murmur } from "../stats/hashing/murmur.js";

/** Half of fewer keys might be unlike the rest. */
const FEWEST_TO_HALVE = 400;

/**
 * A sample for windows, which need all of a key's rows: the input's first rows, with none left out in between. Where
 * there are many keys it gives up half of them each time it is full, and so follows the others for longer.
 */
export class Stretch {
  /** There is no room for more rows. */
  isFull = false;
  private held: { readonly row: InputRow; readonly hash: number }[] = [];
  /** The keys that hash to less are followed. */
  private limit = 2 ** 32;

  constructor(
    private readonly capacity: number,
    private readonly seed: number,
  ) {}

  /** `read` is called only if the row is wanted. */
  add(key: string, read: () => InputRow): void {
    const hash = murmur(`${this.seed} ${key}`) >>> 0;
    if (hash >= this.limit) return;
    this.held.push({ row: read(), hash });
    if (this.held.length < this.capacity) return;
    this.isFull = new Set(this.held.map((entry) => entry.hash)).size < FEWEST_TO_HALVE;
    if (this.isFull) return;
    this.limit /= 2;
    this.held = this.held.filter((entry) => entry.hash < this.limit);
  }

  /** In the order of the input. */
  items(): InputRow[] {
    return this.held.map(({ row }) => row);
  }
}
