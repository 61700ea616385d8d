import * as is from "../forms.js";
import { firstIndex } from "../search.js";
import { checkShape } from "../shape.js";
import type { Detector } from "./detector.js";

/** The widest gap between the cumulative counts of two sorted samples of one size: their statistic, times that size. */
export function widestGap(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let widest = 0;
  for (let i = 0, j = 0; i < a.length && j < b.length; ) {
    const x = Math.min(a[i], b[j]);
    while (a[i] === x) i++;
    while (b[j] === x) j++;
    widest = Math.max(widest, Math.abs(i - j));
  }
  return widest;
}

/**
 * The chance of a gap this wide or wider between two samples of `size` from one continuous distribution:
 * 2 Σ (-1)^(k+1) C(2n, n - k gap) / C(2n, n), after Gnedenko and Korolyuk (1951).
 */
export function chanceOfGap(gap: number, size: number): number {
  if (gap === 0) return 1;
  let sum = 0;
  let ratio = 1;
  for (let step = 1; step <= size; step++) {
    ratio *= (size - step + 1) / (size + step);
    if (step % gap === 0) sum += (step / gap) % 2 === 1 ? ratio : -ratio;
  }
  return Math.min(1, 2 * sum);
}

interface SavedTest {
  reference: number[];
  recent: number[];
  oldest: number;
}

/** The two-sample Kolmogorov-Smirnov test of the latest values against as many first ones, at every value. */
export class KolmogorovSmirnov implements Detector<SavedTest> {
  /** Sorted, and empty until `recent` is full. That is then a ring. */
  private reference: number[] = [];
  private recent: number[] = [];
  private oldest = 0;
  private alarmingGap = 0;
  /** A value widens the gap by one at most, so this many need no test. */
  private safe = 0;

  constructor(private readonly settings: { readonly window: number; readonly delta: number }) {}

  add(x: number): boolean {
    const { reference, recent } = this;
    if (reference.length === 0) {
      if (recent.push(x) === this.settings.window) this.startFrom(recent);
      return false;
    }
    recent[this.oldest] = x;
    this.oldest = (this.oldest + 1) % recent.length;
    if (--this.safe > 0) return false;
    this.safe = this.alarmingGap - widestGap(reference, Float64Array.from(recent).sort());
    if (this.safe > 0) return false;
    this.load({ reference: [], recent: [], oldest: 0 });
    return true;
  }

  startFrom(sample: readonly number[]): void {
    this.load({ reference: sample.toSorted((a, b) => a - b), recent: [...sample], oldest: 0 });
  }

  save(): SavedTest {
    return { reference: [...this.reference], recent: [...this.recent], oldest: this.oldest };
  }

  load(saved: SavedTest): void {
    checkShape("a Kolmogorov-Smirnov test", saved, {
      reference: is.list(is.finite),
      recent: is.list(is.finite, saved?.reference?.length || undefined),
      oldest: is.indexInto(saved?.reference?.length || 1),
    });
    [this.reference, this.recent, this.oldest, this.safe] = [[...saved.reference], [...saved.recent], saved.oldest, 0];
    const size = this.reference.length;
    this.alarmingGap = firstIndex(size + 1, (gap) => chanceOfGap(gap, size) < this.settings.delta);
  }
}
