import * as is from "../forms.js";
import { Decay, type SavedDecay } from "../moments/decay.js";
import { checkExtremes } from "../moments/moments.js";
import type { Saveable } from "../saveable.js";
import { firstIndex } from "../search.js";
import { checkShape } from "../shape.js";
import { Digest, type SavedDigest } from "./digest.js";
import { checkDistribution, combine, type Distribution } from "./distribution.js";
import { Ranking } from "./ranking.js";
import { ValueTable } from "./value-table.js";

/** How many distinct values the table takes in before it spills into the digest. */
export const EXACT_VALUES = 10_000;
/** A value that holds this share of the weight added since it came is a tie, and does not spill. */
const TIE_SHARE = 1e-3;
/** With a half-life: the weight of a new value at which all are scaled back, and the weight that is then forgotten. */
const RESCALE_AT = 2 ** 16;
const FORGOTTEN = 2 ** -40;

const NO_TIES: readonly number[] = [];

export interface SavedQuantiles {
  count: number;
  min: number;
  max: number;
  unit: number;
  weight: number;
  squaredWeight: number;
  weightAtSpill: number;
  weightAtTies: Float64Array;
  table: Distribution;
  digest?: SavedDigest;
  decay?: SavedDecay;
}

/**
 * Quantiles of a stream: NumPy's linear ones, exactly, up to 10,000 distinct values.
 *
 * Past that, the table of values spills into a t-digest each time it fills, and takes only the values that the digest
 * has no room for. Heavy ties stay behind as point masses, chosen as in Lossy Counting (Manku and Motwani, 2002).
 * Reads look at both parts and change neither.
 *
 * With `halfLife`, a value weighs 0.5^(age / halfLife), and the quantile is the weighted one of Akinshin, "Weighted
 * quantile estimators" (2023), which is NumPy's when weights are equal. `count`, `min` and `max` never forget.
 */
export class Quantiles implements Saveable<SavedQuantiles> {
  private readonly decay: Decay | undefined;
  private readonly table = new ValueTable();
  private digest: Digest | undefined;
  private seen = 0;
  private least = Number.POSITIVE_INFINITY;
  private greatest = Number.NEGATIVE_INFINITY;
  /** The weight of the latest value. It grows, so that the earlier weights need not shrink on every row. */
  private unit = 1;
  private weight = 0;
  private squaredWeight = 0;
  /** `weight` at the last spill, and at the spill before each tie came. The ties are the table's first entries. */
  private weightAtSpill = 0;
  private weightAtTies = NO_TIES;
  /** Kept between reads, until the next change. */
  private ranking: Ranking | undefined;

  constructor(halfLife?: number) {
    this.decay = halfLife === undefined ? undefined : new Decay(halfLife);
  }

  static of(values: Iterable<number>): Quantiles {
    const quantiles = new Quantiles();
    for (const x of values) quantiles.add(x);
    return quantiles;
  }

  get count(): number {
    return this.seen;
  }

  get min(): number {
    return this.seen > 0 ? this.least : Number.NaN;
  }

  get max(): number {
    return this.seen > 0 ? this.greatest : Number.NaN;
  }

  /** How many different values there have been; NaN past the exact stage. */
  get distinct(): number {
    return this.digest ? Number.NaN : this.table.size;
  }

  /** What one value weighs in `distribution`, by Kish's effective sample size: 1 when nothing decays. */
  get typicalWeight(): number {
    return this.squaredWeight / this.weight / this.unit;
  }

  /** Ages the earlier values by one row and adds `x`. NaN is ignored altogether: call `age` if a gap counts as a row. */
  add(x: number): void {
    if (Number.isNaN(x)) return;
    if (this.decay) this.shrink(this.decay.step());
    // Adding 0 turns -0 into 0, which would otherwise hash apart.
    const value = x + 0;
    if (this.digest?.absorb(value, this.unit)) this.tally(1);
    else this.hold(value);
  }

  /** Adds the values from `from` up to `to`, none of which is NaN, as `add` would. */
  addRun(values: Readonly<Float64Array>, from: number, to: number): void {
    if (this.decay) {
      for (let i = from; i < to; i++) this.add(values[i]);
      return;
    }
    for (let start = from; start < to; ) {
      const { digest, table, unit } = this;
      const end = digest ? digest.absorbRun(values, start, to, unit) : table.addKnown(values, start, to, unit);
      this.tally(end - start);
      if (end < to) this.hold(values[end] + 0);
      start = end + 1;
    }
  }

  /** Lets rows pass that have no value. */
  age(rows = 1): void {
    this.decay?.age(rows);
  }

  /** The quantile at `q`, from 0 to 1; NaN if there is no value. */
  quantile(q: number): number {
    if (!(q >= 0 && q <= 1)) throw new RangeError(`a quantile must be from 0 to 1, not ${q}`);
    if (this.seen === 0) return Number.NaN;
    this.ranking ??= new Ranking(this.table.sorted());
    const width = this.typicalWeight * this.unit;
    const start = q * Math.max(0, this.weight - width);
    return this.digest ? this.ranking.valueAt(start + width / 2, this.digest) : this.ranking.meanOver(start, width);
  }

  quantiles(qs: ArrayLike<number>): number[] {
    return Array.from(qs, (q) => this.quantile(q));
  }

  /** The distinct values, rising, and their weights; the latest value weighs 1. Past the exact stage some are centroids. */
  distribution(): Distribution {
    const all = combine(this.table.sorted(), this.digest?.distribution());
    if (this.unit !== 1) for (let i = 0; i < all.weights.length; i++) all.weights[i] /= this.unit;
    return all;
  }

  /** The values that are held as they came, in no order. Past the exact stage a weight may be too low, never too high. */
  points(): Distribution {
    const { values, weights } = this.table.entries();
    return { values, weights: weights.map((weight) => weight / this.unit) };
  }

  merge(other: Quantiles): void {
    if (this.decay && other.decay) this.shrink(this.decay.append(other.decay));
    const scale = this.unit / other.unit;
    this.addAll(other.table.entries(), scale);
    this.weight += other.weight * scale;
    this.squaredWeight += other.squaredWeight * scale * scale;
    this.seen += other.seen;
    this.least = Math.min(this.least, other.least);
    this.greatest = Math.max(this.greatest, other.greatest);
    if (other.digest || this.isFull()) this.spill(other.digest?.distribution(scale));
  }

  save(): SavedQuantiles {
    return {
      count: this.seen,
      min: this.least,
      max: this.greatest,
      unit: this.unit,
      weight: this.weight,
      squaredWeight: this.squaredWeight,
      weightAtSpill: this.weightAtSpill,
      weightAtTies: new Float64Array(this.weightAtTies),
      table: this.table.entries(),
      ...(this.digest && { digest: this.digest.save() }),
      ...(this.decay && { decay: this.decay.save() }),
    };
  }

  load(saved: SavedQuantiles): void {
    checkShape("quantiles", saved, {
      count: is.count,
      unit: is.amount,
      weight: is.amount,
      squaredWeight: is.amount,
      weightAtSpill: is.amount,
      weightAtTies: is.vector(is.amount),
      digest: is.optional(is.record({})),
    });
    checkExtremes("quantiles", saved);
    const { table, digest } = saved;
    checkDistribution(table);
    this.decay?.load(saved.decay);
    this.seen = saved.count;
    this.least = saved.min;
    this.greatest = saved.max;
    this.unit = saved.unit;
    this.weight = saved.weight;
    this.squaredWeight = saved.squaredWeight;
    this.weightAtSpill = saved.weightAtSpill;
    this.weightAtTies = Array.from(saved.weightAtTies);
    this.table.reweigh(() => 0);
    this.addAll(table, 1);
    this.digest = digest && Digest.load(digest);
  }

  /** Puts a value in the table. Only such a value can be a new extreme, since the outermost centroids take none. */
  private hold(value: number): void {
    this.table.add(value, this.unit);
    this.tally(1);
    if (value < this.least) this.least = value;
    if (value > this.greatest) this.greatest = value;
    if (this.isFull()) this.spill();
  }

  private tally(values: number): void {
    const { unit } = this;
    this.weight += values * unit;
    this.squaredWeight += values * unit * unit;
    this.seen += values;
    this.ranking = undefined;
  }

  private addAll({ values, weights }: Distribution, scale: number): void {
    for (let i = 0; i < values.length; i++) this.table.add(values[i], weights[i] * scale);
    this.ranking = undefined;
  }

  private isFull(): boolean {
    return this.table.size - this.weightAtTies.length > EXACT_VALUES;
  }

  /** Moves all but the ties from the table to the digest, along with `incoming`. */
  private spill(incoming?: Distribution): void {
    const spilt = this.table.sorted();
    const weightAtTies: number[] = [];
    this.table.reweigh((value, weight, entry) => {
      const since = entry < this.weightAtTies.length ? this.weightAtTies[entry] : this.weightAtSpill;
      // An infinity would take over the mean of any centroid.
      if (weight < TIE_SHARE * (this.weight - since) && Number.isFinite(value)) return 0;
      weightAtTies.push(since);
      spilt.weights[firstIndex(spilt.values.length, (i) => spilt.values[i] >= value)] = 0;
      return weight;
    });
    this.weightAtTies = weightAtTies;
    this.weightAtSpill = this.weight;
    this.digest = Digest.of(combine(combine(spilt, incoming), this.digest?.distribution()), this.ties());
  }

  private ties(): Float64Array {
    return this.table.entries().values.subarray(0, this.weightAtTies.length);
  }

  /** Makes the earlier values count for `factor` of what they did, beside those to come. */
  private shrink(factor: number): void {
    this.unit /= factor;
    if (this.unit > RESCALE_AT) this.rescale(1 / this.unit);
  }

  private rescale(scale: number): void {
    const weightAtTies: number[] = [];
    this.table.reweigh((_, weight, entry) => {
      if (weight * scale < FORGOTTEN) return 0;
      if (entry < this.weightAtTies.length) weightAtTies.push(this.weightAtTies[entry] * scale);
      return weight * scale;
    });
    this.weightAtTies = weightAtTies;
    if (this.digest) {
      const { values, weights } = this.digest.distribution(scale);
      const remembered = weights.map((weight) => (weight < FORGOTTEN ? 0 : weight));
      this.digest = Digest.of({ values, weights: remembered }, this.ties());
    }
    this.weightAtSpill *= scale;
    this.weight *= scale;
    this.squaredWeight *= scale * scale;
    this.unit = 1;
  }
}
