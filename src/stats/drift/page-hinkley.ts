import * as is from "../forms.js";
import { Moments, type SavedMoments } from "../moments/moments.js";
import { checkShape } from "../shape.js";
import type { Detector } from "./detector.js";

/** A value counts as no further from the mean than this many deviations, so that a lone outlier is not a change. */
const FURTHEST = 4;

interface PageHinkleySettings {
  /** The distance from the mean that a value may keep for free. Like `threshold`, it is in standard deviations. */
  readonly delta: number;
  readonly threshold: number;
  readonly minPeriods: number;
}

interface SavedPageHinkley {
  moments: SavedMoments;
  rise: number;
  fall: number;
}

/** The two-sided test of Page (1954) and Hinkley (1971), on values standardised by their running mean and deviation. */
export class PageHinkley implements Detector<SavedPageHinkley> {
  private moments = new Moments();
  private rise = 0;
  private fall = 0;

  constructor(private readonly settings: PageHinkleySettings) {}

  add(x: number): boolean {
    const { delta, threshold, minPeriods } = this.settings;
    this.moments.add(x);
    const { count, mean, spread } = this.moments;
    const score = spread > 0 ? Math.max(-FURTHEST, Math.min(FURTHEST, (x - mean) / spread)) : 0;
    this.rise = Math.max(0, this.rise + score - delta);
    this.fall = Math.max(0, this.fall - score - delta);
    const changed = count >= minPeriods && Math.max(this.rise, this.fall) > threshold;
    if (changed) [this.moments, this.rise, this.fall] = [new Moments(), 0, 0];
    return changed;
  }

  save(): SavedPageHinkley {
    return { moments: this.moments.save(), rise: this.rise, fall: this.fall };
  }

  load(saved: SavedPageHinkley): void {
    checkShape("the Page-Hinkley test", saved, { rise: is.finite, fall: is.finite });
    this.moments.load(saved.moments);
    this.rise = saved.rise;
    this.fall = saved.fall;
  }
}
