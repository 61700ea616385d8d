import type { HalfSpaceForest } from "../../src/models/trees/half-space-trees.js";
import { Quantiles } from "../../src/stats/quantiles/quantiles.js";
import type { Bounds } from "../outliers/actions.js";
import { splitByScore } from "../outliers/scores.js";

/** Where a value lies in its column's range. A column that never varied has only a below, an at and an above. */
function position(x: number, { lower, upper }: Bounds): number {
  return upper > lower ? (x - lower) / (upper - lower) : (1 + Math.sign(x - lower)) / 2;
}

/** A window of rows, as the trees see it: what the rows of the next window are judged by. */
export class ReferenceWindow {
  readonly threshold: number;
  private readonly masses: Int32Array;
  /** Each row's score against the others. */
  private readonly scores: Float64Array;
  private readonly point: Float64Array;
  private readonly leaves: Int32Array;
  private summary: { inliers: Bounds[]; medians: number[] } | undefined;

  constructor(
    readonly rows: Float64Array,
    private readonly forest: HalfSpaceForest,
    private readonly ranges: readonly Bounds[],
    private readonly contamination: number,
  ) {
    const [width, { trees }] = [ranges.length, forest];
    this.point = new Float64Array(width);
    this.leaves = new Int32Array(trees);
    this.scores = new Float64Array(rows.length / width);
    const leaves = new Int32Array(this.scores.length * trees);
    for (let i = 0; i < this.scores.length; i++) forest.findLeaves(this.pointAt(rows, i * width), leaves, i * trees);
    this.masses = forest.massesOf(leaves);
    for (let i = 0; i < this.scores.length; i++) this.scores[i] = forest.score(this.masses, leaves, i * trees, true);
    this.threshold = Quantiles.of(this.scores).quantile(1 - contamination);
  }

  /** A row that `isOwn` is one of this window's, and is scored against the others. */
  score(row: Readonly<Float64Array>, isOwn: boolean): number {
    this.forest.findLeaves(this.pointAt(row, 0), this.leaves, 0);
    return this.forest.score(this.masses, this.leaves, 0, isOwn);
  }

  /** What replaces an outlier's values. Most actions never ask. */
  get replacements(): { inliers: Bounds[]; medians: number[] } {
    if (this.summary === undefined) {
      const columns = this.ranges.map((_, j) => this.scores.map((_, i) => this.rows[i * this.ranges.length + j]));
      const { inliers } = splitByScore(columns, this.scores, this.contamination);
      this.summary = { inliers, medians: columns.map((column) => Quantiles.of(column).quantile(0.5)) };
    }
    return this.summary;
  }

  private pointAt(values: Readonly<Float64Array>, at: number): Float64Array {
    const { point, ranges } = this;
    for (let i = 0; i < point.length; i++) point[i] = position(values[at + i], ranges[i]);
    return point;
  }
}
