import { Moments } from "./moments.js";

const MOST_CELLS = 4096;

/** Values, each of which stands for `weights` of them. */
export interface WeightedPoints {
  readonly values: Float64Array;
  readonly weights: Float64Array;
}

/**
 * Any number of values as a few thousand weighted points, over which a smooth function has nearly the same mean.
 * Values fall into cells of one width, which doubles as need be, and two points keep each cell's mean and variance.
 */
export class Condensed {
  private width = 2 ** -40;
  private cells = new Map<number, Moments>();

  add(x: number): void {
    const place = Math.floor(x / this.width);
    let cell = this.cells.get(place);
    if (cell === undefined) {
      cell = new Moments();
      this.cells.set(place, cell);
    }
    cell.add(x);
    while (this.cells.size > MOST_CELLS) this.widen();
  }

  points(): WeightedPoints {
    const cells = [...this.cells.values()];
    return {
      values: Float64Array.from(cells.flatMap(({ mean, std }) => [mean - std, mean + std])),
      weights: Float64Array.from(cells.flatMap(({ count }) => [count / 2, count / 2])),
    };
  }

  private widen(): void {
    const narrow = this.cells;
    this.width *= 2;
    this.cells = new Map();
    for (const [place, cell] of narrow) {
      const wide = this.cells.get(Math.floor(place / 2));
      if (wide === undefined) this.cells.set(Math.floor(place / 2), cell);
      else wide.merge(cell);
    }
  }
}
