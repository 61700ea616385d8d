import { isNoise } from "../moments/moments.js";
import type { ValueSummary } from "./sketches.js";
import type { Cells, Totals } from "./totals.js";
import type { Item, WindowSummary } from "./window-summary.js";

/** Reads whichever run of totals it was last turned to, so that one object serves all the windows of a series. */
export class TotalsView implements WindowSummary {
  private cells: Cells = [];
  private at = 0;
  private values: ValueSummary | undefined;

  constructor(private readonly totals: Totals) {}

  of(cells: Cells, at: number, values: ValueSummary | undefined): this {
    this.cells = cells;
    this.at = at;
    this.values = values;
    return this;
  }

  get count(): number {
    return this.cell(0);
  }

  get sum(): number {
    return this.cell(this.totals.sum) + this.cell(this.totals.sum + 1);
  }

  get mean(): number {
    // Equal values have that very value as their mean, which their rounded sum may not give.
    return this.min === this.max ? this.min : this.sum / this.count;
  }

  /** Welford's mean, which comes with the variance. */
  get centre(): number {
    return this.cell(this.totals.moments);
  }

  get squares(): number {
    return this.cell(this.totals.moments + 2);
  }

  get otherSquares(): number {
    return this.cell(this.totals.pairs + 2);
  }

  get products(): number {
    return this.cell(this.totals.pairs + 3);
  }

  /** The adjusted Fisher-Pearson coefficient. Like `kurtosis`, it is NaN for values that do not vary. */
  get skew(): number {
    const { count: n, spread } = this;
    return (Math.sqrt(n * (n - 1)) / (n - 2)) * (this.cell(this.totals.shape) / n / spread ** 3);
  }

  /** In excess of the normal distribution's, and corrected for the size of the sample. */
  get kurtosis(): number {
    const { count: n, spread } = this;
    const fourths = this.cell(this.totals.shape + 1);
    return ((n - 1) / ((n - 2) * (n - 3))) * ((n + 1) * (fourths / n / spread ** 4) - 3 * (n - 1));
  }

  get min(): number {
    return this.cell(this.totals.min);
  }

  get max(): number {
    return this.cell(this.totals.max);
  }

  get first(): Item {
    return this.values?.first ?? Number.NaN;
  }

  get last(): Item {
    return this.values?.last ?? Number.NaN;
  }

  get distinct(): number {
    return this.values?.distinct ?? 0;
  }

  get mode(): Item {
    return this.values?.frequencies?.mode ?? Number.NaN;
  }

  get entropy(): number {
    return this.values?.frequencies?.entropy ?? Number.NaN;
  }

  quantile(index: number): number {
    return this.values?.quantile(index) ?? Number.NaN;
  }

  private get spread(): number {
    const std = Math.sqrt(this.squares / this.count);
    return isNoise(std, this.centre) ? Number.NaN : std;
  }

  private cell(offset: number): number {
    return this.cells[this.at + offset];
  }
}
