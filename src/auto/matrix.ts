import { registry } from "../../operators/index.js";
import type { Batch } from "../core/data/batch.js";
import { TRAITS } from "../core/data/column-types.js";
import type { Layout, Sink } from "../core/data/layout.js";
import { DataError, quote } from "../core/errors.js";
import { type PipelineSpec, planPipeline } from "../core/spec/plan.js";
import { Run } from "../driver/run.js";
import type { Columns } from "../models/dataset.js";
import type { Check } from "./budget.js";

/** Collects the numbers that steps have written, by column. The target and the key are no step's, and stay out. */
class MatrixSink implements Sink {
  private readonly byName = new Map<string, Float64Array>();
  private filled = 0;

  constructor(private readonly rowCount: number) {}

  get columns(): Columns {
    return [...this.byName.values()];
  }

  write({ outputColumns }: Layout, _: Batch, rows: Readonly<Int32Array>, count: number): void {
    for (const { name, type, output } of outputColumns) {
      if (output === undefined || !TRAITS[type].isNumeric) continue;
      const column = this.byName.get(name) ?? new Float64Array(this.rowCount);
      this.byName.set(name, column);
      for (let i = 0; i < count; i++) {
        const x = output.numbers[rows[i]];
        if (Number.isNaN(x)) throw new DataError(`column ${quote(name)} has numbers too large to use. Exclude it.`);
        column[this.filled + i] = x;
      }
    }
    this.filled += count;
  }
}

const sinkFor = (batches: readonly Batch[]): MatrixSink =>
  new MatrixSink(batches.reduce((total, { length }) => total + length, 0));

/**
 * Fits a new pipeline on `train` alone, and returns both sets of rows transformed. As in `fitTransform`, no training
 * row's label reaches its own encoding. The result does not go through objects, which would cost more than the steps.
 */
export function fitAndTransform(
  spec: PipelineSpec,
  train: readonly Batch[],
  test: readonly Batch[],
  check: Check,
): { train: Columns; test: Columns } {
  const [trained, tested] = [sinkFor(train), sinkFor(test)];
  const { engine } = new Run(planPipeline(spec, registry), trained);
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
  return { train: trained.columns, test: tested.columns };
}
