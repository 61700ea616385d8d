import type { BinnedColumns } from "./bins.js";

/** Keeps a leaf's value finite where the model is sure of all its rows. */
export const LEAST_HESSIAN = 1e-3;

/** The first and second derivatives of each row's loss by its score. */
export interface Derivatives {
  readonly gradients: Float64Array;
  readonly hessians: Float64Array;
}

export interface Split {
  /** Twice the fall in the loss. */
  readonly gain: number;
  readonly column: number;
  /** The last bin of values that goes left. */
  readonly bin: number;
  readonly gapsGoLeft: boolean;
  /** For categories, in place of `bin`. */
  readonly leftBins?: readonly number[];
}

/** The sums of the derivatives of a leaf's rows, in all and by bin. */
export class Histogram {
  gradient = 0;
  hessian = 0;
  count = 0;
  /** Those three for each bin in turn. */
  readonly sums: Float64Array;

  constructor(private readonly data: BinnedColumns) {
    this.sums = new Float64Array(3 * data.firstBin[data.bins.length]);
  }

  fill(rows: Int32Array, { gradients, hessians }: Derivatives): void {
    const { sums } = this;
    const { firstEntry, entries } = this.data;
    sums.fill(0);
    let gradient = 0;
    let hessian = 0;
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      const g = gradients[row];
      const h = hessians[row];
      gradient += g;
      hessian += h;
      for (let entry = firstEntry[row], end = firstEntry[row + 1]; entry < end; entry++) {
        const at = 3 * entries[entry];
        sums[at] += g;
        sums[at + 1] += h;
        sums[at + 2]++;
      }
    }
    this.gradient = gradient;
    this.hessian = hessian;
    this.count = rows.length;
    this.fillCommonest();
  }

  /** Takes out some of the rows. So only the smaller side of a split is ever read. */
  subtract(part: Histogram): void {
    const { sums } = this;
    const theirs = part.sums;
    for (let at = 0; at < sums.length; at++) sums[at] -= theirs[at];
    this.gradient -= part.gradient;
    this.hessian -= part.hessian;
    this.count -= part.count;
  }

  /** The split of a number that lowers the loss most, with `fewest` rows on each side or more. Gaps are tried on both. */
  bestSplit(fewest: number): Split | undefined {
    const { sums, gradient, hessian, count } = this;
    if (count < 2 * fewest) return undefined;
    const { firstBin, categorical } = this.data;
    const unsplit = (gradient * gradient) / hessian;
    // What rounding alone can gain is no split.
    let best = unsplit * (1 + 1e-10);
    let column = -1;
    let bin = 0;
    let gapsGoLeft = false;
    for (let j = 0; j < firstBin.length - 1; j++) {
      if (categorical.includes(j)) continue;
      const gaps = 3 * firstBin[j];
      const end = 3 * firstBin[j + 1];
      const hasGaps = sums[gaps + 2] > 0;
      for (let gapsLeft = 0; gapsLeft <= (hasGaps ? 1 : 0); gapsLeft++) {
        let g = gapsLeft * sums[gaps];
        let h = gapsLeft * sums[gaps + 1];
        let n = gapsLeft * sums[gaps + 2];
        for (let at = gaps + 3; at < end; at += 3) {
          g += sums[at];
          h += sums[at + 1];
          n += sums[at + 2];
          if (n < fewest) continue;
          if (count - n < fewest) break;
          const otherG = gradient - g;
          const otherH = hessian - h;
          // g² / h on the two sides, compared without dividing.
          const scaled = g * g * otherH + otherG * otherG * h;
          if (scaled <= best * h * otherH || h < LEAST_HESSIAN || otherH < LEAST_HESSIAN || sums[at + 2] === 0)
            continue;
          best = scaled / (h * otherH);
          column = j;
          bin = at / 3;
          // Gaps that training never met go with the most rows.
          gapsGoLeft = hasGaps ? gapsLeft === 1 : 2 * n > count;
        }
      }
    }
    return column < 0 ? undefined : { gain: best - unsplit, column, bin, gapsGoLeft };
  }

  /** A column's commonest bin has what its other bins leave. */
  private fillCommonest(): void {
    const { sums } = this;
    const { firstBin, commonest } = this.data;
    for (let j = 0; j < commonest.length; j++) {
      let { gradient, hessian, count } = this;
      for (let at = 3 * firstBin[j], end = 3 * firstBin[j + 1]; at < end; at += 3) {
        gradient -= sums[at];
        hessian -= sums[at + 1];
        count -= sums[at + 2];
      }
      sums[3 * commonest[j]] = gradient;
      sums[3 * commonest[j] + 1] = hessian;
      sums[3 * commonest[j] + 2] = count;
    }
  }
}
