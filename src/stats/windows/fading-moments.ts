import * as is from "../forms.js";
import { isNoise } from "../moments/moments.js";
import type { Saveable } from "../saveable.js";
import { checkShape } from "../shape.js";

interface SavedFading {
  stamp: number;
  weight: number;
  crossWeight: number;
  mean: number;
  squares: number;
}

/**
 * The mean and deviation of stamped values whose weights halve with each `halfLife` of age. Unlike `Moments`, it stays
 * accurate when a pause has left the earlier values almost no weight, as is common with a half-life in time.
 */
export class FadingMoments implements Saveable<SavedFading> {
  /** NaN until there is a value. */
  mean = Number.NaN;
  private stamp = Number.NEGATIVE_INFINITY;
  private weight = 0;
  /** The square of the total weight less the squares of the weights, kept as such because that difference cancels. */
  private crossWeight = 0;
  private squares = 0;

  /** With a `halfLife` of 0 only the latest value counts. */
  constructor(private readonly halfLife: number) {}

  /** Corrected for bias, and so NaN while only one value has any weight. */
  get std(): number {
    return Math.sqrt((this.squares / this.crossWeight) * this.weight);
  }

  /** `std`, but 0 where the values differ only by rounding. */
  get spread(): number {
    const { std } = this;
    return isNoise(std, this.mean) ? 0 : std;
  }

  /** `x` is not NaN, and stamps never fall. */
  add(stamp: number, x: number): void {
    const fade = stamp > this.stamp ? 2 ** ((this.stamp - stamp) / this.halfLife) : 1;
    const earlier = this.weight * fade;
    const deviation = earlier > 0 ? x - this.mean : 0;
    this.stamp = stamp;
    this.weight = earlier + 1;
    this.crossWeight = this.crossWeight * fade * fade + 2 * earlier;
    const share = earlier / this.weight;
    this.squares = this.squares * fade + share * deviation * deviation;
    // Stepping from the heavier side keeps the rounding of the lighter one out of the result.
    this.mean = earlier < 1 ? x - deviation * share : this.mean + deviation / this.weight;
  }

  save(): SavedFading {
    const { stamp, weight, crossWeight, mean, squares } = this;
    return { stamp, weight, crossWeight, mean, squares };
  }

  load(saved: SavedFading): void {
    checkShape("fading moments", saved, {
      stamp: is.limit,
      weight: is.amount,
      crossWeight: is.amount,
      mean: saved?.weight > 0 ? is.finite : is.number,
      squares: "number",
    });
    this.stamp = saved.stamp;
    this.weight = saved.weight;
    this.crossWeight = saved.crossWeight;
    this.mean = saved.mean;
    this.squares = saved.squares;
  }
}
