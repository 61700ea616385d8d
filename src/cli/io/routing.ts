import type { Batch } from "../../core/data/batch.js";
import { cellText } from "../../core/data/cell.js";
import { Layout, type OutputColumn, type Sink, type SinkForm } from "../../core/data/layout.js";
import { BadRow, PipelineError } from "../../core/errors.js";
import { columnNamed } from "../../core/input/match-columns.js";

type Screen = ((row: number) => BadRow | undefined) | undefined;

export const MOST_PARTS = 200;

function columnOf(layout: Layout, name: string, flag: string): OutputColumn {
  return layout.outputColumns.find((column) => column.name === name) ?? columnNamed(layout.allColumns(), name, flag);
}

/** Writes the target to one sink, and all other columns to another. */
export class TargetSplit implements Sink {
  private readonly halves = new WeakMap<Layout, readonly [Layout, Layout]>();

  constructor(
    private readonly features: Sink,
    private readonly labels: Sink,
    private readonly target: () => string | undefined,
  ) {}

  form(): SinkForm | undefined {
    return this.features.form?.();
  }

  screen(layout: Layout, batch: Batch): Screen {
    const halves = this.split(layout);
    const [features, labels] = [this.features.screen?.(halves[0], batch), this.labels.screen?.(halves[1], batch)];
    return features && labels ? (row) => features(row) ?? labels(row) : (features ?? labels);
  }

  write(layout: Layout, batch: Batch, rows: Readonly<Int32Array>, count: number): void {
    const [features, labels] = this.split(layout);
    this.features.write(features, batch, rows, count);
    this.labels.write(labels, batch, rows, count);
  }

  private split(layout: Layout): readonly [Layout, Layout] {
    let halves = this.halves.get(layout);
    if (halves === undefined) {
      const name = this.target();
      if (name === undefined) throw new PipelineError("--target-out needs a target. Name one with --target.");
      const target = columnOf(layout, name, "--target-out");
      halves = [layout.only((column) => column.name !== target.name), new Layout([target], layout.reader)];
      this.halves.set(layout, halves);
    }
    return halves;
  }
}

/** Writes each row to the sink for its value in one column. */
export class Partition implements Sink {
  private readonly sinks = new Map<string, Sink>();

  /** `open` is given the value in a form that is safe within a file's name, and gives no sink if there are too many. */
  constructor(
    private readonly column: string,
    private readonly open: (part: string) => Sink | undefined,
    readonly form: () => SinkForm | undefined,
  ) {}

  screen(layout: Layout, batch: Batch): Screen {
    const outputColumn = columnOf(layout, this.column, "--out");
    return (row) => {
      const sink = this.sinkFor(layout, outputColumn, batch, row);
      if (sink === undefined)
        return new BadRow(
          `its value would need a file beyond the ${MOST_PARTS} that a run may write`,
          outputColumn.name,
        );
      return sink.screen?.(layout, batch)?.(row);
    };
  }

  write(layout: Layout, batch: Batch, rows: Readonly<Int32Array>, count: number): void {
    const outputColumn = columnOf(layout, this.column, "--out");
    for (let i = 0; i < count; i++)
      this.sinkFor(layout, outputColumn, batch, rows[i])?.write(layout, batch, rows.subarray(i, i + 1), 1);
  }

  private sinkFor(layout: Layout, outputColumn: OutputColumn, batch: Batch, row: number): Sink | undefined {
    const value = cellText(layout.typedCell(outputColumn, batch, row) ?? "");
    let sink = this.sinks.get(value);
    if (sink === undefined) {
      const escaped = value.replace(/[^\p{L}\p{N}_-]/gu, (mark) => `%${Buffer.from(mark).toString("hex")}`);
      sink = this.open(escaped || "%missing");
      if (sink !== undefined) this.sinks.set(value, sink);
    }
    return sink;
  }
}
