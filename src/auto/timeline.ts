import { type Batch, batchesOf } from "../core/data/batch.js";
import type { StepSpec } from "../core/spec/plan.js";
import { sortRows } from "../models/dataset.js";
import type { Check } from "./budget.js";
import { fitAndTransform } from "./matrix.js";
import type { Roles } from "./roles.js";
import { rowsOf, type TableColumn } from "./table.js";

/**
 * The keys' consecutive rows, with a label or not, of which the sample has some. A window learns nothing and looks only
 * back, so it is worked out once over all of them, and its values serve every fold.
 */
export class Timeline {
  /** The milliseconds from each row to its key's next, rising. */
  readonly waits: Float64Array;
  /** The milliseconds from the first row to the last. */
  readonly span: number;
  /** How many milliseconds rows must be held to sort them; 0 if each key's come in order. */
  readonly lateness: number;
  private readonly batches: Batch[];
  /** Where each of the sample's rows is in order of time. */
  private readonly places: number[];
  private readonly settings: { readonly key: string[]; readonly time: string };
  private readonly made = new Map<string, TableColumn[]>();

  /** `sampled` are rows of the table. */
  constructor(
    private readonly table: readonly TableColumn[],
    { keys, time }: Pick<Roles, "keys"> & { readonly time: TableColumn },
    sampled: readonly number[],
  ) {
    const times = Float64Array.from(time.values, Number);
    const keyAt = time.values.map((_, row) => JSON.stringify(keys.map(({ values }) => values[row])));
    const order = sortRows(times);
    const rows = rowsOf(table);
    this.batches = [...batchesOf(Array.from(order, (row) => rows[row]))];
    const placeOf = new Int32Array(order.length);
    const previous = new Map<string, number>();
    const waits: number[] = [];
    let isInOrder = true;
    for (const [place, row] of order.entries()) {
      placeOf[row] = place;
      const before = previous.get(keyAt[row]);
      previous.set(keyAt[row], row);
      if (before === undefined) continue;
      waits.push(times[row] - times[before]);
      isInOrder &&= before < row;
    }
    this.places = sampled.map((row) => placeOf[row]);
    this.waits = Float64Array.from(waits).sort();
    this.span = times[order[order.length - 1]] - times[order[0]];
    this.lateness = isInOrder ? 0 : greatestDelay(times);
    this.settings = { key: keys.map(({ name }) => name), time: time.name };
  }

  /** The columns that a step appends, for the sample's rows. */
  columnsOf(step: StepSpec, check: Check): TableColumn[] {
    const key = JSON.stringify(step);
    const columns = this.made.get(key) ?? this.run(step, check);
    this.made.set(key, columns);
    return columns;
  }

  private run(step: StepSpec, check: Check): TableColumn[] {
    const wanted = { without: this.table.map(({ name }) => name), takesGaps: true };
    const { names, train } = fitAndTransform({ ...this.settings, steps: [step] }, this.batches, [], check, wanted);
    return names.map((name, j) => {
      const values = this.places.map((place) => (Number.isNaN(train[j][place]) ? undefined : train[j][place]));
      return { name, path: [name], type: "number", values };
    });
  }
}

/** How far a time can be behind the latest before it. */
function greatestDelay(times: Float64Array): number {
  let [latest, delay] = [Number.NEGATIVE_INFINITY, 0];
  for (const time of times) {
    latest = Math.max(latest, time);
    delay = Math.max(delay, latest - time);
  }
  return delay;
}
