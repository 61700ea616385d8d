import * as is from "../forms.js";
import type { Saveable } from "../saveable.js";
import { checkShape } from "../shape.js";

interface SavedCoMoments {
  count: number;
  origin: Float64Array;
  offsets: Float64Array;
  products: Float64Array;
}

/** The means and covariances of rows of `width` numbers, by Welford's update and the merge of Chan, Golub and LeVeque. */
export class CoMoments implements Saveable<SavedCoMoments> {
  private seen = 0;
  /** The first row. Means are kept as `offsets` from it, so large values with a small spread lose no precision. */
  private readonly origin: Float64Array;
  private readonly offsets: Float64Array;
  /** Sums of products of deviations: the lower triangle, row by row. */
  private readonly products: Float64Array;
  private readonly deviations: Float64Array;

  constructor(readonly width: number) {
    this.origin = new Float64Array(width);
    this.offsets = new Float64Array(width);
    this.products = new Float64Array((width * (width + 1)) / 2);
    this.deviations = new Float64Array(width);
  }

  get count(): number {
    return this.seen;
  }

  /** A new array; all NaN until there is a row. */
  get mean(): Float64Array {
    return this.origin.map((origin, i) => (this.seen > 0 ? origin + this.offsets[i] : Number.NaN));
  }

  /** A row with a NaN in it is ignored whole, so that the matrix stays positive semi-definite. */
  add(row: ArrayLike<number>): void {
    const { width, origin, offsets, deviations } = this;
    for (let i = 0; i < width; i++) if (Number.isNaN(row[i])) return;
    if (this.seen === 0) for (let i = 0; i < width; i++) origin[i] = row[i];
    for (let i = 0; i < width; i++) deviations[i] = row[i] - origin[i] - offsets[i];
    this.include(1);
  }

  /** The matrix, divided by `count - ddof`: 0 gives the population's covariance, and 1 the sample's. */
  covariance(ddof = 0): number[][] {
    const divisor = this.seen > ddof ? this.seen - ddof : Number.NaN;
    const lower = (row: number, column: number): number => this.products[(row * (row + 1)) / 2 + column] / divisor;
    const indices = [...this.origin.keys()];
    return indices.map((i) => indices.map((j) => lower(Math.max(i, j), Math.min(i, j))));
  }

  merge(other: CoMoments): void {
    if (other.seen === 0) return;
    if (this.seen === 0) this.origin.set(other.origin);
    for (let i = 0; i < this.width; i++) {
      this.deviations[i] = other.origin[i] - this.origin[i] + (other.offsets[i] - this.offsets[i]);
    }
    for (let i = 0; i < this.products.length; i++) this.products[i] += other.products[i];
    this.include(other.seen);
  }

  save(): SavedCoMoments {
    const { seen: count, origin, offsets, products } = this;
    return { count, origin: origin.slice(), offsets: offsets.slice(), products: products.slice() };
  }

  load(saved: SavedCoMoments): void {
    const row = is.vector(is.finite, this.width);
    // Only values near the limits of a double can have overflowed these.
    const isTame = is.vector((x) => Math.abs(x as number) < 1e100)(saved?.offsets);
    const products = is.vector(isTame ? is.finite : is.number, this.products.length);
    checkShape("co-moments", saved, {
      count: is.count,
      origin: row,
      offsets: is.vector(is.derived, this.width),
      products,
    });
    this.seen = saved.count;
    this.origin.set(saved.origin);
    this.offsets.set(saved.offsets);
    this.products.set(saved.products);
  }

  /** Takes in `count` rows that lie `deviations` away from the mean. */
  private include(count: number): void {
    const { width, offsets, products, deviations } = this;
    const before = this.seen;
    this.seen += count;
    const share = count / this.seen;
    for (let i = 0, cell = 0; i < width; i++) {
      const step = deviations[i] * share;
      offsets[i] += step;
      for (let j = 0; j <= i; j++) products[cell++] += before * step * deviations[j];
    }
  }
}
