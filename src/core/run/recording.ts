import { type Batch, type InputRow, RowBatch, rowOf } from "../data/batch.js";
import { Output, type Value } from "../data/column.js";
import type { Faults } from "../input/decoders.js";
import { type Chain, sift } from "./chain.js";
import { FRESH_UNIT } from "./fresh-rows.js";
import { sizeOf } from "./warmup-size.js";

const MOST_BYTES = 2 ** 26;
/** What a value takes, besides its text. */
const VALUE_BYTES = 16;

interface Take {
  readonly batch: Batch;
  readonly restoreFrame: () => void;
  readonly values: readonly (Float64Array | Value[])[];
}

/**
 * The rows to fit on, as they leave the stages so far. Later steps are fitted on these, and so a long pipeline
 * does not take its rows through all earlier steps again for each.
 */
export class Recording {
  /** The index of the stage that the rows go into. */
  readonly from: number;
  private readonly outputs: readonly Output[];
  private readonly firstRequest: number;
  private takes: Take[] = [];
  private bytes = 0;

  /** Make it before that stage, so that it knows what the stage asks of the input. */
  constructor(private readonly chain: Chain) {
    this.from = chain.stages.length;
    this.outputs = chain.schema.columns.flatMap(({ store }) => (store instanceof Output ? [store] : []));
    this.firstRequest = chain.environment.intake.requests;
  }

  /** If not, there were too many rows to keep. */
  get isWhole(): boolean {
    return this.bytes <= MOST_BYTES;
  }

  /** Keeps the frame in hand. */
  add(): void {
    if (!this.isWhole) return;
    const { frame } = this.chain.environment;
    const { batch } = frame;
    const { length } = batch;
    const rows: InputRow[] = Array.from({ length }, (_, row) => rowOf(batch, row));
    const values = this.outputs.map((output) =>
      output.texts.length === 0 ? output.numbers.slice(0, length) : rows.map((_, row) => output.get(row)),
    );
    for (const row of rows) this.bytes += sizeOf(row) + VALUE_BYTES * (row.cells.length + values.length);
    if (!this.isWhole) this.takes = [];
    else if (length > 0) this.takes.push({ batch: new RowBatch(rows), restoreFrame: frame.keep(), values });
  }

  /** Takes the rows through the rest of the chain. */
  play(): void {
    const { chain, outputs } = this;
    const { environment } = chain;
    for (const { batch, restoreFrame, values } of this.takes) {
      environment.frame.load(batch, 0, 0);
      restoreFrame();
      const faults: Faults = new Map();
      if (batch.shape.dialect.unit !== FRESH_UNIT) environment.intake.decode(batch, faults, this.firstRequest);
      if (faults.size > 0) sift(environment, (row) => faults.get(row));
      for (const [i, kept] of values.entries()) {
        if (kept instanceof Float64Array) outputs[i].numbers.set(kept);
        else for (const [row, value] of kept.entries()) outputs[i].set(row, value);
      }
      chain.flow(this.from);
      environment.journal.settle();
    }
  }
}
