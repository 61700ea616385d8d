import * as is from "../forms.js";
import { checkShape, damaged } from "../shape.js";
import type { Distribution } from "./distribution.js";

const GRID = 2048;

export interface SavedCatchments {
  /** The greatest value of each catchment. The last has no end. */
  ends: Float64Array;
  /** The greatest share of all the weight that each centroid may come to hold. */
  shares: Float64Array;
  /** The value that fell in each most recently. */
  latest: Float64Array;
  weight: number;
}

/**
 * The stretch of values nearest to each of a digest's centroids. On a steady stream a centroid grows no faster than
 * its limit does, so nearly every value can join one at once, and nothing needs sorting.
 */
export class Catchments {
  /** For each step of an even grid over the bulk of the values, the first catchment that reaches into it. */
  private readonly firsts = new Int32Array(GRID + 1);
  private readonly origin: number;
  private readonly scale: number;

  /** Takes over `state`. */
  constructor(private readonly state: SavedCatchments) {
    const { ends } = state;
    const last = ends.length - 1;
    // The outer eighths of the centroids hold the far tails, and would stretch the grid.
    this.origin = ends[last >> 3];
    this.scale = GRID / (ends[Math.max(0, last - 1 - (last >> 3))] - this.origin);
    for (let step = 1, i = 0; step <= GRID; step++) {
      while (i < last && this.stepOf(ends[i]) < step) i++;
      this.firsts[step] = i;
    }
  }

  /** `limit` gives the share that a centroid may hold at a quantile. */
  static around({ values, weights }: Distribution, limit: (q: number) => number): Catchments {
    const weight = weights.reduce((sum, own) => sum + own, 0);
    let below = 0;
    const shares = weights.map((own, i) => {
      below += own;
      // The outermost take nothing, nor one whose mean could overflow.
      return Number.isFinite(values[i + 1] - values[i - 1]) ? limit((below - own / 2) / weight) : 0;
    });
    const ends = values.map((mean, i) => mean / 2 + (values[i + 1] ?? Number.POSITIVE_INFINITY) / 2);
    return new Catchments({ ends, shares, latest: values.slice(), weight });
  }

  static load(saved: SavedCatchments, centroids: number): Catchments {
    checkShape("quantiles", saved, { ends: "numbers", shares: "numbers", latest: "numbers", weight: is.amount });
    if ([saved.ends, saved.shares, saved.latest].some(({ length }) => length !== centroids))
      throw damaged("quantiles", "catchments");
    return new Catchments(structuredClone(saved));
  }

  /**
   * Adds a value to its centroid, and returns true, unless that is full or closed. A tie is not to be smeared, and
   * soon comes twice running, which closes its catchment.
   */
  absorb({ values, weights }: Distribution, value: number, weight: number): boolean {
    const { state } = this;
    const i = this.find(value);
    const grown = weights[i] + weight;
    if (state.latest[i] === value) state.shares[i] = 0;
    state.latest[i] = value;
    if (grown > state.shares[i] * state.weight) return false;
    values[i] += (value - values[i]) * (weight / grown);
    weights[i] = grown;
    state.weight += weight;
    return true;
  }

  close(value: number): void {
    this.state.shares[this.find(value)] = 0;
  }

  save(): SavedCatchments {
    return structuredClone(this.state);
  }

  private stepOf(value: number): number {
    const step = (value - this.origin) * this.scale;
    return step > 0 ? (step < GRID ? step | 0 : GRID - 1) : 0;
  }

  private find(value: number): number {
    const { ends } = this.state;
    const step = this.stepOf(value);
    let low = this.firsts[step];
    let high = this.firsts[step + 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (ends[middle] < value) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
