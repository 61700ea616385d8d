import { countBelow, countUpTo } from "../search.js";
import { checkShape } from "../shape.js";
import type { Detector } from "./detector.js";

/** Added to each bin's count, so that an empty bin does not make the index infinite. */
const PRIOR = 0.5;

interface StabilitySettings {
  readonly window: number;
  readonly nBins: number;
  readonly threshold: number;
}

interface SavedStability {
  recent: number[];
  oldest: number;
  edges: number[];
  expected: number[];
}

/** The population stability index of the latest `window` values against the first, in bins at the first's quantiles. */
export class StabilityMonitor implements Detector<SavedStability> {
  /** A ring, once it is full. */
  private recent: number[] = [];
  private oldest = 0;
  protected edges: number[] = [];
  /** The counts by bin of the first values, and of `recent`. */
  private expected: number[] = [];
  private observed: number[] = [];

  constructor(protected readonly settings: StabilitySettings) {}

  add(x: number): boolean {
    const { recent, observed } = this;
    const { window, threshold } = this.settings;
    if (recent.length < window) {
      if (recent.push(x) === window) this.takeReference();
      return false;
    }
    observed[this.binOf(recent[this.oldest])]--;
    observed[this.binOf(x)]++;
    recent[this.oldest] = x;
    this.oldest = (this.oldest + 1) % window;
    const changed = this.index() > threshold;
    if (changed) this.load({ recent: [], oldest: 0, edges: [], expected: [] });
    return changed;
  }

  /** A short sample is repeated to fill the window. */
  startFrom(sample: readonly number[]): void {
    this.recent = Array.from({ length: this.settings.window }, (_, i) => sample[i % sample.length]);
    this.takeReference();
  }

  save(): SavedStability {
    return { recent: [...this.recent], oldest: this.oldest, edges: [...this.edges], expected: [...this.expected] };
  }

  load(saved: SavedStability): void {
    checkShape("a stability index", saved, { recent: "list", oldest: "number", edges: "list", expected: "list" });
    this.recent = [...saved.recent];
    this.oldest = saved.oldest;
    this.edges = [...saved.edges];
    this.expected = [...saved.expected];
    this.observed = this.countRecent();
  }

  private takeReference(): void {
    this.edges = this.edgesOf(this.recent);
    this.expected = this.countRecent();
    this.observed = [...this.expected];
  }

  protected edgesOf(reference: readonly number[]): number[] {
    const { window, nBins } = this.settings;
    const sorted = Float64Array.from(reference).sort();
    return Array.from({ length: nBins - 1 }, (_, i) => sorted[Math.ceil(((i + 1) * window) / nBins) - 1]);
  }

  /** A value that is so common as to be several edges has a bin to itself, so a move away from it shows either way. */
  protected binOf(x: number): number {
    return (countBelow(this.edges, x) + countUpTo(this.edges, x)) >> 1;
  }

  private countRecent(): number[] {
    const counts = new Array<number>(this.edges.length + 1).fill(0);
    for (const x of this.recent) counts[this.binOf(x)]++;
    return counts;
  }

  private index(): number {
    const { expected, observed } = this;
    let sum = 0;
    for (let bin = 0; bin < expected.length; bin++)
      sum += (observed[bin] - expected[bin]) * Math.log((observed[bin] + PRIOR) / (expected[bin] + PRIOR));
    return sum / this.settings.window;
  }
}

/** The same for numbers that stand for categories. The reference's commonest have a bin each, and the others share one. */
export class CategoryMonitor extends StabilityMonitor {
  protected override edgesOf(reference: readonly number[]): number[] {
    const counts = new Map<number, number>();
    for (const code of reference) counts.set(code, (counts.get(code) ?? 0) + 1);
    const commonest = [...counts].sort((a, b) => b[1] - a[1]).slice(0, this.settings.nBins - 1);
    return commonest.map(([code]) => code);
  }

  protected override binOf(code: number): number {
    const bin = this.edges.indexOf(code);
    return bin < 0 ? this.edges.length : bin;
  }
}
