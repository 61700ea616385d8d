import type { Batch } from "../../core/data/batch.js";
import type { Layout, Sink, SinkForm } from "../../core/data/layout.js";
import type { BadRow } from "../../core/errors.js";
import type { Engine } from "../../core/run/engine.js";
import { FRESH_UNIT } from "../../core/run/fresh-rows.js";

/**
 * Leaves out the input's first `count` rows. A run from file to file saves its checkpoint before it lets out the
 * rows that it holds, so a live run that goes on from there would write those a second time.
 */
export class WithoutWrittenRows implements Sink {
  constructor(
    private readonly sink: Sink,
    private readonly engine: Engine,
    private readonly count: number,
  ) {}

  form(): SinkForm | undefined {
    return this.sink.form?.();
  }

  screen(layout: Layout, batch: Batch): ((row: number) => BadRow | undefined) | undefined {
    const screen = this.sink.screen?.(layout, batch);
    return screen && ((row) => (this.isNew(row) ? screen(row) : undefined));
  }

  write(layout: Layout, batch: Batch, rows: Readonly<Int32Array>, count: number): void {
    const kept = rows.subarray(0, count).filter(this.isNew);
    if (kept.length > 0) this.sink.write(layout, batch, kept, kept.length);
  }

  /** A window that was cut short at the end of the file is news when it closes. */
  private readonly isNew = (row: number): boolean => {
    const frame = this.engine.chain?.environment.frame;
    return frame === undefined || frame.batch.shape.dialect.unit === FRESH_UNIT || frame.numbers[row] >= this.count;
  };
}
