import * as is from "../../stats/forms.js";
import { Reservoir, type SavedReservoir } from "../../stats/sampling/reservoir.js";
import type { Sampling, Saveable } from "../../stats/saveable.js";
import { checkForm } from "../../stats/shape.js";
import type { NumberColumn } from "../data/column.js";
import { type Cadence, DOUBLING, EVERY_ROW, Fitted, NEVER, periodic } from "../state/fitted.js";
import type { Fields, RowFunction, StepContext, Transform } from "./context.js";
import { withSweep } from "./kernels.js";

/** A summary of numbers, such as Moments or Quantiles. */
export interface Statistic extends Saveable {
  add(x: number): void;
  /** A faster way to add the values from `from` up to `to`, among which is no gap. */
  addRun?(values: Readonly<Float64Array>, from: number, to: number): void;
  /** A row has passed that had no value. */
  age?(): void;
}

/** How a column is summarised, and what is made of the summary. */
export interface Estimator<Summary extends Statistic, Parameters> {
  summary(): Summary;
  /** Plain data. The summary may be empty. */
  fit(summary: Summary, previous: Parameters | undefined, column: NumberColumn): Parameters;
  /**
   * When the parameters catch up after the warm-up: with every `row`, for moments; at a `periodic` count of values,
   * for quantiles; when that count is `doubled`, for a sample; or `never`.
   */
  readonly refresh: "row" | "periodic" | "doubled" | "never";
  /** What saved parameters must look like, if the summary had a value. */
  readonly form?: is.Form | undefined;
  /** Of a summary that forgets, which then needs refreshing sooner. */
  readonly halfLife?: number | undefined;
}

/** What has been learnt of one column: for the row's key, if the step has `by` and has met that key, else for all rows. */
export interface Estimate<Parameters> {
  readonly learn: RowFunction;
  /** For the row in hand. */
  current(): Parameters;
  /** For a row that is being inverted. */
  lookUp(fields: Fields): Parameters;
  describe(): unknown;
  /** Lets the engine sweep a kernel whose `learn` is this one, and that rejects no row. */
  sweeping(transform: RowFunction): Transform;
}

/** A seeded sample of one column's values, as a Statistic. */
export class ValueSample implements Statistic {
  private readonly reservoir: Reservoir;
  private readonly row = new Float64Array(1);

  constructor(capacity: number, seed: number) {
    this.reservoir = new Reservoir(capacity, 1, seed);
  }

  add(x: number): void {
    this.row[0] = x;
    this.reservoir.add(this.row);
  }

  get sampling(): Sampling | undefined {
    return this.reservoir.sampling;
  }

  /** In order of arrival. */
  values(): Float64Array {
    return this.reservoir.columns()[0];
  }

  merge(other: ValueSample): void {
    this.reservoir.merge(other.reservoir);
  }

  save(): SavedReservoir {
    return this.reservoir.save();
  }

  load(saved: SavedReservoir): void {
    this.reservoir.load(saved);
  }
}

class Tracker<Summary extends Statistic, Parameters> implements Saveable<[unknown, unknown]> {
  constructor(
    readonly summary: Summary,
    readonly fitted: Fitted<Parameters>,
    private readonly form: is.Form = is.anything,
  ) {}

  get sampling(): Sampling | undefined {
    return this.summary.sampling;
  }

  add(x: number): void {
    this.summary.add(x);
    this.fitted.tick();
  }

  /** Learns no more rows than the parameters last for. */
  addAll(values: Readonly<Float64Array>, from: number, to: number): void {
    const { summary } = this;
    let added = 0;
    for (let start = from, end = from; start < to; start = ++end) {
      while (end < to && !Number.isNaN(values[end])) end++;
      if (summary.addRun) summary.addRun(values, start, end);
      else for (let row = start; row < end; row++) summary.add(values[row]);
      added += end - start;
      if (end < to) summary.age?.();
    }
    if (added > 0) this.fitted.tick(added);
  }

  merge(other: this): void {
    this.summary.merge?.(other.summary);
    this.fitted.merge(other.fitted);
  }

  save(): [unknown, unknown] {
    return [this.summary.save(), this.fitted.save()];
  }

  load(saved: [unknown, unknown]): void {
    checkForm("a column", saved, is.list(is.anything, 2));
    const fit = saved[1] as ReturnType<Fitted<Parameters>["save"]>;
    this.summary.load(saved[0]);
    this.fitted.load(fit);
    if (fit.seen > 0) checkForm("a fit", fit.value, is.optional(this.form));
  }
}

/** Learns a numeric column. `by`, `halfLife` and the timing of refits are all dealt with here. `name` is the state's. */
export function estimate<Summary extends Statistic, Parameters>(
  step: StepContext,
  column: NumberColumn,
  { summary: createSummary, fit, form, refresh, halfLife }: Estimator<Summary, Parameters>,
  name: string = column.name,
): Estimate<Parameters> {
  const cadence: Cadence = { row: EVERY_ROW, periodic: periodic(halfLife), doubled: DOUBLING, never: NEVER }[refresh];
  const warn = (message: string): void => step.warn(message);
  const track = (): Tracker<Summary, Parameters> => {
    const summary = createSummary();
    return new Tracker(summary, new Fitted((previous) => fit(summary, previous, column), cadence, warn), form);
  };
  const { values } = column;
  const overall = step.learnt(name, track());
  step.whenFitted(() => overall.fitted.value);
  const keyed = step.keys.length > 0 ? step.perKey(name, track) : undefined;
  const best = (own: typeof overall | undefined): Fitted<Parameters> => (own?.fitted.seen ? own : overall).fitted;
  return {
    learn(row): void {
      const x = values[row];
      if (Number.isNaN(x)) {
        overall.summary.age?.();
        keyed?.peek()?.summary.age?.();
      } else {
        overall.add(x);
        keyed?.current().add(x);
      }
    },
    current: keyed === undefined ? () => overall.fitted.value : () => best(keyed.peek()).value,
    sweeping(transform): Transform {
      if (keyed !== undefined) return transform;
      const stretch = (from: number, to: number): void => {
        for (let row = from; row < to; row++) transform(row);
      };
      return withSweep(transform, (from, to, learns) => {
        if (!learns) return stretch(from, to);
        for (let start = from, end = from; end < to; start = end) {
          end = Math.min(to, start + overall.fitted.lasts) | 0;
          stretch(start, end);
          overall.addAll(values, start, end);
        }
      });
    },
    lookUp: (fields) => best(keyed?.lookUp(fields)).peek(),
    describe(): unknown {
      if (keyed === undefined) return overall.fitted.peek();
      const own = Array.from(keyed.entries()).filter(([, { fitted }]) => fitted.seen > 0);
      return {
        ...overall.fitted.peek(),
        byKey: Object.fromEntries(own.map(([key, { fitted }]) => [key, fitted.peek()])),
      };
    },
  };
}
