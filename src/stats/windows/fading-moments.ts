import * as is from "../forms.js";
import { Records } from "../keyed/records.js";
import type { UndoLog } from "../keyed/undo-log.js";
import { isNoise } from "../moments/moments.js";

const STAMP = 0;
const WEIGHT = 1;
/** The square of the total weight less the squares of the weights, kept as such because that difference cancels. */
const CROSS_WEIGHT = 2;
const MEAN = 3;
const SQUARES = 4;

/** Format 1 named the cells. */
const OLD_NAMES = ["stamp", "weight", "crossWeight", "mean", "squares"];

/**
 * For each key, the mean and deviation of stamped values whose weights halve with each `halfLife` of age. Unlike
 * `Moments`, it stays accurate when a pause has left the earlier values almost no weight, as is common with a half-life
 * in time.
 */
export class FadingMoments extends Records {
  /** With a `halfLife` of 0 only the latest value counts. */
  constructor(
    undo: UndoLog,
    private readonly halfLife: number,
  ) {
    super(
      undo,
      [Number.NEGATIVE_INFINITY, 0, 0, Number.NaN, 0],
      [is.limit, is.amount, is.amount, is.derived, is.number],
      (saved?: Record<string, unknown>) => OLD_NAMES.map((name) => saved?.[name]),
    );
  }

  /** NaN until there is a value. */
  mean(id: number): number {
    return this.cells[id * this.width + MEAN];
  }

  /** Corrected for bias, and so NaN while only one value has any weight. */
  std(id: number): number {
    const { cells } = this;
    const at = id * this.width;
    return Math.sqrt((cells[at + SQUARES] / cells[at + CROSS_WEIGHT]) * cells[at + WEIGHT]);
  }

  /** `std`, but 0 where the values differ only by rounding. */
  spread(id: number): number {
    const std = this.std(id);
    return isNoise(std, this.mean(id)) ? 0 : std;
  }

  /** `x` is not NaN, and stamps never fall. */
  add(id: number, stamp: number, x: number): void {
    const { cells } = this;
    const at = id * this.width;
    const mean = cells[at + MEAN];
    const fade = stamp > cells[at + STAMP] ? 2 ** ((cells[at + STAMP] - stamp) / this.halfLife) : 1;
    const earlier = cells[at + WEIGHT] * fade;
    const deviation = earlier > 0 ? x - mean : 0;
    const weight = earlier + 1;
    const share = earlier / weight;
    cells[at + STAMP] = stamp;
    cells[at + WEIGHT] = weight;
    cells[at + CROSS_WEIGHT] = cells[at + CROSS_WEIGHT] * fade * fade + 2 * earlier;
    cells[at + SQUARES] = cells[at + SQUARES] * fade + share * deviation * deviation;
    // Stepping from the heavier side keeps the rounding of the lighter one out of the result.
    cells[at + MEAN] = earlier < 1 ? x - deviation * share : mean + deviation / weight;
  }
}
