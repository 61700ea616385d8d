import * as is from "../forms.js";
import { checkShape } from "../shape.js";

/** A run of points, each within gamma of `slope * x + intercept`. */
export interface Segment {
  /** The x of the first point. */
  start: number;
  /** The x of the last point. */
  stop: number;
  slope: number;
  intercept: number;
  /** The number of points. */
  count: number;
}

export interface SavedSegment {
  start: number;
  stop: number;
  firstY: number;
  count: number;
}

/**
 * Cuts a stream of points into segments, as in Xie, Pang, Zhou, Zhang and Deng, "Maximum error-bounded Piecewise Linear
 * Representation for online stream approximation" (2014). A subclass decides which points a segment can take.
 * It sees them relative to the segment's first point, so that an x in epoch milliseconds costs no precision.
 */
export abstract class Segmenter {
  private start = 0;
  private stop = 0;
  private firstY = 0;
  protected count = 0;

  /** @param gamma The furthest that a point may lie above or below its segment's line. */
  constructor(readonly gamma: number) {
    if (!(Number.isFinite(gamma) && gamma >= 0)) {
      throw new RangeError(`gamma must be a finite number, 0 or more, not ${gamma}`);
    }
  }

  /** The slope of the open segment so far: 0 while its points share one x, and NaN if there is none. */
  get slope(): number {
    if (this.count === 0) return Number.NaN;
    return this.stop === this.start ? 0 : this.fittedSlope();
  }

  /**
   * Takes the next point. If it does not fit the open segment, it starts a new one and the finished one is returned.
   * @throws RangeError if x has fallen or a coordinate is not a finite number. The point is then not taken.
   */
  process(x: number, y: number): Segment | undefined {
    if (!Number.isFinite(x)) throw new RangeError(`x must be a finite number, not ${x}`);
    if (!Number.isFinite(y)) throw new RangeError(`y must be a finite number, not ${y}`);
    let finished: Segment | undefined;
    if (this.count > 0) {
      if (x < this.stop) throw new RangeError(`x fell from ${this.stop} to ${x}. Sort the points by x.`);
      if (!this.extend(x - this.start, y - this.firstY)) finished = this.finish();
    }
    if (this.count === 0) {
      this.start = x;
      this.firstY = y;
      this.open();
    }
    this.stop = x;
    this.count++;
    return finished;
  }

  /** Ends and returns the open segment, if there is one. The next point starts afresh, at any x. */
  finish(): Segment | undefined {
    const { start, stop, slope, count } = this;
    if (count === 0) return undefined;
    this.count = 0;
    return { start, stop, slope, intercept: this.firstY + this.fittedOffset(slope) - slope * start, count };
  }

  /** Starts a segment with the point (0, 0). */
  protected abstract open(): void;

  /** Takes the point if it fits; else changes nothing. */
  protected abstract extend(x: number, y: number): boolean;

  /** Asked only of a segment with more than one x. */
  protected abstract fittedSlope(): number;

  /** The fitted line's y at 0. */
  protected abstract fittedOffset(slope: number): number;

  protected saveSegment(): SavedSegment {
    return { start: this.start, stop: this.stop, firstY: this.firstY, count: this.count };
  }

  protected loadSegment(saved: SavedSegment): void {
    const point = saved?.count > 0 ? is.finite : is.number;
    checkShape("a segment", saved, { start: point, stop: point, firstY: point, count: is.count });
    this.start = saved.start;
    this.stop = saved.stop;
    this.firstY = saved.firstY;
    this.count = saved.count;
  }
}
