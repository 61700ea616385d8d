import { type Column, is, type StepContext, type TextColumn } from "../../src/core/contract/index.js";
import { ownText } from "../../src/stats/own-text.js";
import { Random } from "../../src/stats/sampling/random.js";
import { Reservoir } from "../../src/stats/sampling/reservoir.js";
import type { Saveable } from "../../src/stats/saveable.js";
import { checkForm } from "../../src/stats/shape.js";

const MOST_KEYS = 200;
/** Fewer values than this, and than the window, are no reference. */
const LEAST_VALUES = 100;

/** By key, the values of each column. */
type Saved = Map<string, Float64Array[]>;

/** A sample of each key's training values, which a model keeps for its detectors to start from. */
export class DriftReferences implements Saveable<Saved> {
  /** Models of format 1 have none. */
  readonly isOptional = true;
  private samples = new Map<string, Reservoir[]>();
  private readonly keys: readonly TextColumn[];

  constructor(
    private readonly step: StepContext,
    private readonly columns: readonly Column[],
    private readonly size: number,
  ) {
    this.keys = step.wholeInput ? step.categories(step.keys) : [];
    if (step.wholeInput) step.learnt("references", this);
  }

  add(column: Column, row: number, x: number): void {
    if (Number.isNaN(x)) return;
    const key = this.keyOf(row);
    const samples = this.samples.get(key) ?? (this.samples.size < MOST_KEYS ? this.admit(ownText(key)) : undefined);
    if (samples !== undefined) samples[this.columns.indexOf(column)].add([x]);
    else this.step.warn(`a model keeps the references of only ${MOST_KEYS} keys. The others will take their own.`);
  }

  /** Shuffled, so that a trend in the training data does not look like drift. */
  of(column: Column, row: number): number[] | undefined {
    const sample = this.samples.get(this.keyOf(row))?.[this.columns.indexOf(column)];
    if (sample === undefined || sample.size < Math.min(this.size, LEAST_VALUES)) return undefined;
    return new Random(this.step.seed).shuffle([...sample.columns()[0]]);
  }

  save(): Saved {
    return new Map(Array.from(this.samples, ([key, samples]) => [key, samples.map((sample) => sample.columns()[0])]));
  }

  load(saved: Saved): void {
    checkForm("a drift detector", saved, is.map(is.text, is.list(is.vector(is.finite), this.columns.length)));
    this.samples = new Map();
    for (const [key, columns] of saved)
      for (const [at, sample] of this.admit(key).entries()) for (const x of columns[at]) sample.add([x]);
  }

  private keyOf(row: number): string {
    return this.keys.length === 0 ? "" : JSON.stringify(this.keys.map(({ values }) => values[row]));
  }

  private admit(key: string): Reservoir[] {
    const samples = this.columns.map(() => new Reservoir(this.size, 1, this.step.seed));
    this.samples.set(key, samples);
    return samples;
  }
}
