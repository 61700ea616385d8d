import { Counts } from "../../src/stats/counts/counts.js";
import * as is from "../../src/stats/forms.js";
import type { Saveable } from "../../src/stats/saveable.js";
import { checkForm } from "../../src/stats/shape.js";

interface SavedMode {
  counts: ReturnType<Counts["save"]>;
  value: string | undefined;
}

/** The most frequent category so far, kept up in constant time. Of equals it is the first by `order`. */
export class Mode implements Saveable<SavedMode> {
  value: string | undefined;
  private readonly counts: Counts;

  constructor(
    capacity: number,
    private readonly order: (a: string, b: string) => number,
  ) {
    this.counts = new Counts(capacity);
  }

  get evicted(): number {
    return this.counts.evicted;
  }

  add(category: string): void {
    this.counts.add(category);
    if (category === this.value) return;
    const lead = this.value === undefined ? 1 : this.counts.get(category) - this.counts.get(this.value);
    if (lead > 0 || (lead === 0 && this.order(category, this.value ?? "") < 0)) this.value = category;
  }

  merge(other: Mode): void {
    this.counts.merge(other.counts);
    this.value = this.counts.mostFrequent(1, this.order)[0]?.[0];
  }

  save(): SavedMode {
    return { counts: this.counts.save(), value: this.value };
  }

  load({ counts, value }: SavedMode): void {
    checkForm("a mode", value, is.optional(is.text));
    this.counts.load(counts);
    this.value = value;
  }
}
