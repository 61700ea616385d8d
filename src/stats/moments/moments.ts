import * as is from "../forms.js";
import type { Saveable } from "../saveable.js";
import { checkShape, damaged } from "../shape.js";
import { Decay, type SavedDecay } from "./decay.js";

/** Whether a spread (a deviation, a range) is no more than the last few bits of numbers of this magnitude. */
export function isNoise(spread: number, magnitude: number): boolean {
  return spread <= 4 * Number.EPSILON * Math.abs(magnitude);
}

/** With no values, the least and the greatest are only placeholders. */
export function checkExtremes(owner: string, saved: { count: number; min: number; max: number }): void {
  const extreme = saved.count > 0 ? is.finite : is.number;
  checkShape(owner, saved, { min: extreme, max: extreme });
  if (saved.count > 0 && saved.min > saved.max) throw damaged(owner, "min");
}

export interface SavedMoments {
  count: number;
  weight: number;
  squaredWeight: number;
  mean: number;
  meanResidue: number;
  squares: number;
  min: number;
  max: number;
  decay?: SavedDecay;
}

/**
 * Count, mean, variance and extremes, by West's weighted form (1979) of Welford's update.
 * With `halfLife`, a value weighs 0.5^(age / halfLife) in the mean and variance; `count`, `min` and `max` never forget.
 * Every statistic is NaN until there is a value.
 */
export class Moments implements Saveable<SavedMoments> {
  private readonly decay: Decay | undefined;
  private seen = 0;
  private weight = 0;
  private squaredWeight = 0;
  private centre = Number.NaN;
  /** What `centre` lost to rounding. Without it the mean stops moving once a step is below its last bit. */
  private residue = 0;
  /** The weighted sum of squared deviations from the mean. */
  private squares = 0;
  private least = Number.NaN;
  private greatest = Number.NaN;

  constructor(halfLife?: number) {
    this.decay = halfLife === undefined ? undefined : new Decay(halfLife);
  }

  get count(): number {
    return this.seen;
  }

  get mean(): number {
    return this.centre;
  }

  /** Of the population: divided by n. */
  get variance(): number {
    return this.squares / this.weight;
  }

  /** Unbiased: divided by n - 1, or its like for unequal weights. NaN for a single value. */
  get sampleVariance(): number {
    const freedom = this.weight - this.squaredWeight / this.weight;
    return freedom > 0 ? this.squares / freedom : Number.NaN;
  }

  get std(): number {
    return Math.sqrt(this.variance);
  }

  get sampleStd(): number {
    return Math.sqrt(this.sampleVariance);
  }

  /** `std`, but 0 where the values differ only by rounding. */
  get spread(): number {
    const std = this.std;
    return isNoise(std, this.centre) ? 0 : std;
  }

  get min(): number {
    return this.least;
  }

  get max(): number {
    return this.greatest;
  }

  /** Ages the earlier values by one row and adds `x`. NaN is ignored altogether: call `age` if a gap counts as a row. */
  add(x: number): void {
    if (Number.isNaN(x)) return;
    if (this.decay) this.shrink(this.decay.step());
    this.include(x, 0, 1);
    this.squaredWeight++;
    this.seen++;
    this.widen(x, x);
  }

  /** Lets rows pass that have no value. */
  age(rows = 1): void {
    this.decay?.age(rows);
  }

  merge(other: Moments): void {
    if (this.decay && other.decay) this.shrink(this.decay.append(other.decay));
    if (other.seen === 0) return;
    this.include(other.centre, other.residue, other.weight);
    this.squares += other.squares;
    this.squaredWeight += other.squaredWeight;
    this.seen += other.seen;
    this.widen(other.least, other.greatest);
  }

  save(): SavedMoments {
    return {
      count: this.seen,
      weight: this.weight,
      squaredWeight: this.squaredWeight,
      mean: this.centre,
      meanResidue: this.residue,
      squares: this.squares,
      min: this.least,
      max: this.greatest,
      ...(this.decay && { decay: this.decay.save() }),
    };
  }

  load(saved: SavedMoments): void {
    checkShape("moments", saved, { count: is.count, weight: is.amount, squaredWeight: is.amount });
    checkExtremes("moments", saved);
    // Only values near the limits of a double can have overflowed these.
    const total = saved.count > 0 && Math.max(-saved.min, saved.max) < 1e100 ? is.finite : is.number;
    checkShape("moments", saved, { mean: total, meanResidue: total, squares: total });
    this.decay?.load(saved.decay);
    this.seen = saved.count;
    this.weight = saved.weight;
    this.squaredWeight = saved.squaredWeight;
    this.centre = saved.mean;
    this.residue = saved.meanResidue;
    this.squares = saved.squares;
    this.least = saved.min;
    this.greatest = saved.max;
  }

  /** Takes in `weight` at the point `centre + residue`. */
  private include(centre: number, residue: number, weight: number): void {
    const before = this.weight;
    this.weight += weight;
    if (before === 0) {
      this.centre = centre;
      this.residue = residue;
      return;
    }
    const deviation = centre - this.centre + (residue - this.residue);
    const step = deviation * (weight / this.weight);
    this.squares += before * step * deviation;
    const owed = this.residue + step;
    const moved = this.centre + owed;
    this.residue = owed - (moved - this.centre);
    this.centre = moved;
  }

  private shrink(factor: number): void {
    this.weight *= factor;
    this.squaredWeight *= factor * factor;
    this.squares *= factor;
  }

  /** The comparisons are negated so that the first value replaces NaN. */
  private widen(least: number, greatest: number): void {
    if (!(least >= this.least)) this.least = least;
    if (!(greatest <= this.greatest)) this.greatest = greatest;
  }
}
