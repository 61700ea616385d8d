import { DistinctCount } from "../counts/distinct-count.js";
import { Moments } from "../moments/moments.js";
import type { Saveable } from "../saveable.js";
import { checkShape, damaged } from "../shape.js";
import { RunningQuantiles } from "./running-quantiles.js";
import type { Measure, Needs, WindowSummary } from "./summary.js";

const FROM_MOMENTS: readonly Measure[] = ["mean", "variance", "shape", "min", "max"];

interface SavedExpanding {
  totals: number[];
  parts: unknown[];
}

/** Statistics of all values so far, in bounded memory. */
export class ExpandingWindow implements WindowSummary, Saveable<SavedExpanding> {
  count = 0;
  private total = 0;
  /** What `total` lost to rounding. */
  private residue = 0;
  /** The sums of the third and fourth powers of the deviations from the mean. */
  private cubes = 0;
  private fourths = 0;
  private readonly moments: Moments | undefined;
  private readonly quantiles: RunningQuantiles | undefined;
  private readonly different: DistinctCount | undefined;

  constructor(private readonly needs: Needs) {
    const { measures, levels } = needs;
    this.moments = FROM_MOMENTS.some((measure) => measures.has(measure)) ? new Moments() : undefined;
    this.quantiles = measures.has("quantile") ? new RunningQuantiles(levels) : undefined;
    this.different = measures.has("distinct") ? new DistinctCount() : undefined;
  }

  get sum(): number {
    return this.total + this.residue;
  }

  get mean(): number {
    return this.moments?.mean ?? Number.NaN;
  }

  get variance(): number {
    return this.moments?.sampleVariance ?? Number.NaN;
  }

  /** The adjusted Fisher-Pearson coefficient. Like `kurtosis`, it is NaN for values that do not vary. */
  get skew(): number {
    const { count: n, spread } = this;
    return (Math.sqrt(n * (n - 1)) / (n - 2)) * (this.cubes / n / spread ** 3);
  }

  /** In excess of the normal distribution's, and corrected for the size of the sample. */
  get kurtosis(): number {
    const { count: n, spread } = this;
    return ((n - 1) / ((n - 2) * (n - 3))) * ((n + 1) * (this.fourths / n / spread ** 4) - 3 * (n - 1));
  }

  get min(): number {
    return this.moments?.min ?? Number.NaN;
  }

  get max(): number {
    return this.moments?.max ?? Number.NaN;
  }

  get distinct(): number {
    return this.different?.count ?? Number.NaN;
  }

  quantile(index: number): number {
    return this.quantiles?.quantile(index) ?? Number.NaN;
  }

  /** `x` is not NaN. */
  add(x: number): void {
    const { measures } = this.needs;
    if (measures.has("sum")) this.addToSum(x);
    if (this.moments?.count && measures.has("shape")) this.addToShape(x, this.moments);
    this.count++;
    this.moments?.add(x);
    this.quantiles?.add(x);
    this.different?.add(x);
  }

  save(): SavedExpanding {
    const totals = [this.count, this.total, this.residue, this.cubes, this.fourths];
    return { totals, parts: this.parts.map((part) => part.save()) };
  }

  load(saved: SavedExpanding): void {
    checkShape("an expanding window", saved, { totals: "list", parts: "list" });
    if (saved.totals.length !== 5) throw damaged("an expanding window", "totals");
    [this.count, this.total, this.residue, this.cubes, this.fourths] = saved.totals;
    for (const [i, part] of this.parts.entries()) part.load(saved.parts[i]);
  }

  private get parts(): Saveable[] {
    return [this.moments, this.quantiles, this.different].filter((part) => part !== undefined);
  }

  private get spread(): number {
    return this.moments?.spread || Number.NaN;
  }

  /** Neumaier's compensated sum (1974). */
  private addToSum(x: number): void {
    const { total } = this;
    this.total += x;
    this.residue += Math.abs(total) >= Math.abs(x) ? total - this.total + x : x - this.total + total;
  }

  /** Pébay's update (2008), from the moments of the values before `x`. */
  private addToShape(x: number, { count: before, mean, variance }: Moments): void {
    const n = before + 1;
    const squares = variance * before;
    const step = (x - mean) / n;
    const gain = step * step * n * before;
    this.fourths += step * (step * (gain * (n * n - 3 * n + 3) + 6 * squares) - 4 * this.cubes);
    this.cubes += step * (gain * (n - 2) - 3 * squares);
  }
}
