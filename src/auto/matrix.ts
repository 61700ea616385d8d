import { registry } from "../../operators/index.js";
import type { Batch } from "../core/data/batch.js";
import { TRAITS } from "../core/data/column-types.js";
import type { Layout, Sink } from "../core/data/layout.js";
import { DataError, quote } from "../core/errors.js";
import { type PipelineSpec, planPipeline } from "../core/spec/plan.js";
import { Run } from "../driver/run.js";
import type { Columns } from "../models/dataset.js";
import type { Check } from "./budget.js";

/** Which columns a model is to be given. */
export interface Wanted {
  /** By default the target, the key and the time. */
  readonly without?: readonly string[];
  readonly takesGaps?: boolean | undefined;
}

/** Collects the output's numbers, by column. Those that no step wrote count only where their cells are numbers. */
class MatrixSink implements Sink {
  readonly byName = new Map<string, Float64Array>();
  private readonly rowCount: number;
  private filled = 0;

  constructor(
    batches: readonly Batch[],
    private readonly wanted: Wanted,
  ) {
    this.rowCount = batches.reduce((total, { length }) => total + length, 0);
  }

  write({ outputColumns }: Layout, batch: Batch, rows: Readonly<Int32Array>, count: number): void {
    const { without, takesGaps } = this.wanted;
    for (const { name, type, output, at } of outputColumns) {
      // Where gaps are not taken, every feature has been through the imputer.
      if (!TRAITS[type].isNumeric || without?.includes(name) || (output === undefined && !takesGaps)) continue;
      const column = this.byName.get(name) ?? new Float64Array(this.rowCount);
      this.byName.set(name, column);
      for (let i = 0; i < count; i++) {
        const cell = output?.numbers[rows[i]] ?? (at < 0 ? undefined : batch.cell(at, rows[i]));
        const x = typeof cell === "number" ? cell : Number.NaN;
        if (Number.isNaN(x) && !takesGaps)
          throw new DataError(`column ${quote(name)} has numbers too large to use. Exclude it.`);
        column[this.filled + i] = x;
      }
    }
    this.filled += count;
  }
}

/**
 * Fits a new pipeline on `train` alone, and returns both sets of rows transformed. As in `fitTransform`, no training
 * row's label reaches its own encoding. The result does not go through objects, which would cost more than the steps.
 */
export function fitAndTransform(
  spec: PipelineSpec,
  train: readonly Batch[],
  test: readonly Batch[],
  check: Check,
  wanted: Wanted = {},
): { names: string[]; train: Columns; test: Columns } {
  const plan = planPipeline(spec, registry);
  const { target, key = [], time } = plan.settings;
  const without = wanted.without ?? [target ?? [], key, time ?? []].flat();
  const [trained, tested] = [train, test].map((batches) => new MatrixSink(batches, { ...wanted, without }));
  const { engine } = new Run(plan, trained);
  for (const pass of engine.passes()) {
    for (const batch of train) {
      check();
      pass.push(batch);
    }
  }
  engine.finish();
  engine.becomeModel();
  engine.redirect(tested);
  engine.frozen = true;
  for (const batch of test) engine.push(batch);
  engine.finish();
  return { names: [...trained.byName.keys()], train: [...trained.byName.values()], test: [...tested.byName.values()] };
}
