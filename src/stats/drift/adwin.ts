import { isNoise, Moments, type SavedMoments } from "../moments/moments.js";
import { checkShape } from "../shape.js";
import type { Detector } from "./detector.js";

/** The values in the smallest bucket, and so between one test and the next. */
const BUCKET_VALUES = 16;
const BUCKETS_OF_A_SIZE = 4;

interface SavedAdwin {
  buckets: SavedMoments[];
}

/**
 * ADWIN (Bifet and Gavaldà, 2007): looks for a cut of the window into an older and a newer part whose means differ by
 * more than Bernstein's bound allows. The paper has values from 0 to 1; here the range of the window stands for that 1.
 * The window is an exponential histogram, so it takes four more buckets each time that it doubles.
 */
export class Adwin implements Detector<SavedAdwin> {
  /** Oldest first. The last is being filled. */
  private buckets = [new Moments()];

  /** `delta` bounds the chance that one test gives a false alarm. */
  constructor(private readonly delta: number) {}

  add(x: number): boolean {
    const newest = this.buckets[this.buckets.length - 1];
    newest.add(x);
    if (newest.count < BUCKET_VALUES) return false;
    const changed = this.hasCut();
    if (changed) this.buckets = [];
    else this.compress();
    this.buckets.push(new Moments());
    return changed;
  }

  save(): SavedAdwin {
    return { buckets: this.buckets.map((bucket) => bucket.save()) };
  }

  load(saved: SavedAdwin): void {
    checkShape("ADWIN", saved, { buckets: "list" });
    this.buckets = saved.buckets.map((moments) => {
      const bucket = new Moments();
      bucket.load(moments);
      return bucket;
    });
  }

  private hasCut(): boolean {
    const { buckets } = this;
    const whole = new Moments();
    for (const bucket of buckets) whole.merge(bucket);
    const { count, mean, variance } = whole;
    const range = whole.max - whole.min;
    if (isNoise(range, mean)) return false;
    const confidence = Math.log((2 * Math.log(count)) / this.delta);
    let older = 0;
    let excess = 0;
    for (let i = 0; i < buckets.length - 1; i++) {
      older += buckets[i].count;
      excess += buckets[i].count * (buckets[i].mean - mean);
      const rarity = 1 / older + 1 / (count - older);
      const bound = Math.sqrt(2 * rarity * variance * confidence) + (2 / 3) * rarity * range * confidence;
      if (Math.abs(excess) * rarity > bound) return true;
    }
    return false;
  }

  /** Wherever there is one bucket of a size too many, joins the oldest two. */
  private compress(): void {
    const { buckets } = this;
    for (let last = buckets.length - 1; last >= BUCKETS_OF_A_SIZE; last -= BUCKETS_OF_A_SIZE) {
      const first = last - BUCKETS_OF_A_SIZE;
      if (buckets[first].count !== buckets[last].count) return;
      buckets[first].merge(buckets[first + 1]);
      buckets.splice(first + 1, 1);
    }
  }
}
