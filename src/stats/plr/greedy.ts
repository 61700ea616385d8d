import * as is from "../forms.js";
import { checkShape } from "../shape.js";
import { type SavedSegment, Segmenter } from "./segmenter.js";

interface SavedGreedyPLR extends SavedSegment {
  pivotX: number;
  pivotY: number;
  minSlope: number;
  maxSlope: number;
}

/**
 * Piecewise linear regression with every point within `gamma` of its segment, in constant time and space a point.
 * A segment's line turns about the midpoint of its first two points, and each further point narrows its range of slopes.
 */
export class GreedyPLR extends Segmenter {
  private pivotX = 0;
  private pivotY = 0;
  private minSlope = Number.NEGATIVE_INFINITY;
  private maxSlope = Number.POSITIVE_INFINITY;

  /** @internal */
  save(): SavedGreedyPLR {
    const { pivotX, pivotY, minSlope, maxSlope } = this;
    return { ...this.saveSegment(), pivotX, pivotY, minSlope, maxSlope };
  }

  /** @internal */
  load(saved: SavedGreedyPLR): void {
    checkShape("GreedyPLR", saved, {
      pivotX: is.finiteOrGap,
      pivotY: is.finiteOrGap,
      minSlope: "number",
      maxSlope: "number",
    });
    this.loadSegment(saved);
    this.pivotX = saved.pivotX;
    this.pivotY = saved.pivotY;
    this.minSlope = saved.minSlope;
    this.maxSlope = saved.maxSlope;
  }

  protected open(): void {
    this.pivotX = 0;
    this.pivotY = 0;
    this.minSlope = Number.NEGATIVE_INFINITY;
    this.maxSlope = Number.POSITIVE_INFINITY;
  }

  protected extend(x: number, y: number): boolean {
    // The first point mirrors the second in the pivot, so it allows the same slopes.
    const pivotX = this.count === 1 ? x / 2 : this.pivotX;
    const pivotY = this.count === 1 ? y / 2 : this.pivotY;
    const run = x - pivotX;
    const rise = y - pivotY;
    if (run > 0) {
      const minSlope = Math.max(this.minSlope, (rise - this.gamma) / run);
      const maxSlope = Math.min(this.maxSlope, (rise + this.gamma) / run);
      if (minSlope > maxSlope || !Number.isFinite(minSlope + maxSlope)) return false;
      this.minSlope = minSlope;
      this.maxSlope = maxSlope;
    } else if (Math.abs(rise) > this.gamma) {
      return false;
    }
    this.pivotX = pivotX;
    this.pivotY = pivotY;
    return true;
  }

  protected fittedSlope(): number {
    return (this.minSlope + this.maxSlope) / 2;
  }

  protected fittedOffset(slope: number): number {
    return this.pivotY - slope * this.pivotX;
  }
}
