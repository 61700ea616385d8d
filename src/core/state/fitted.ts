import * as is from "../../stats/forms.js";
import type { Saveable } from "../../stats/saveable.js";
import { checkShape, damaged } from "../../stats/shape.js";
import { PipelineError } from "../errors.js";

/** Given how many rows parameters were derived from, at how many they are due again. */
export type Cadence = (seen: number) => number;

export const EVERY_ROW: Cadence = (seen) => seen + 1;
export const DOUBLING: Cadence = (seen) => Math.max(1, 2 * seen);
export const NEVER: Cadence = () => Number.POSITIVE_INFINITY;

/** When the rows have grown by a sixteenth. A summary that forgets moves faster, so it also goes by its half-life. */
export function periodic(halfLife: number = Number.POSITIVE_INFINITY): Cadence {
  return (seen) => seen + Math.ceil(Math.min(Math.max(1, seen) / 16, halfLife / 8, 65_536));
}

interface SavedFit<Parameters> {
  seen: number;
  due: number;
  value?: Parameters | undefined;
}

/** Parameters that are derived on first use, and again at counts of rows that do not depend on how input was cut. */
export class Fitted<Parameters> implements Saveable<SavedFit<Parameters>> {
  /** How many rows have been learnt. */
  seen = 0;
  private due = 0;
  private current: Parameters | undefined;

  constructor(
    private readonly derive: (previous: Parameters | undefined) => Parameters,
    private readonly cadence: Cadence,
    private readonly warn: (message: string) => void,
    /** What saved parameters must look like. */
    private readonly form: is.Form = is.anything,
  ) {}

  get value(): Parameters {
    if (this.current === undefined) {
      this.current = this.derive(undefined);
      this.due = this.cadence(this.seen);
    }
    return this.current;
  }

  /** The same, without fixing when they were first derived. */
  peek(): Parameters {
    return this.current ?? this.derive(undefined);
  }

  /** How many more rows may be learnt before the parameters change. */
  get lasts(): number {
    return this.due > this.seen ? Math.ceil(this.due - this.seen) : 1;
  }

  /** More rows have been learnt: no more than `lasts`. */
  tick(rows = 1): void {
    this.seen += rows;
    if (this.seen < this.due || this.current === undefined) return;
    this.due = this.cadence(this.seen);
    try {
      this.current = this.derive(this.current);
    } catch (error) {
      if (!(error instanceof PipelineError)) throw error;
      this.warn(`${error.message.replace(/^step .*?\): /, "")} The last fit stays in use.`);
    }
  }

  /** The parameters are derived afresh on next use. */
  forget(): void {
    this.current = undefined;
  }

  merge(other: Fitted<Parameters>): void {
    this.seen += other.seen;
    this.forget();
  }

  save(): SavedFit<Parameters> {
    return { seen: this.seen, due: this.due, value: this.current };
  }

  load(saved: SavedFit<Parameters>): void {
    checkShape("a fit", saved, { seen: is.count, due: is.limit, value: is.optional(this.form) });
    if (!Number.isFinite(saved.due) && Number.isFinite(this.cadence(saved.seen))) throw damaged("a fit", "due");
    const { seen, due, value } = saved;
    [this.seen, this.due, this.current] = [seen, due, value];
  }
}
