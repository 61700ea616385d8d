import { type Batch, type InputRow, type Receiver, rowOf, type Shape } from "../core/data/batch.js";
import { CellReader } from "../core/data/cell-reader.js";
import type { ColumnType, InputColumn } from "../core/data/column.js";
import { holdsText } from "../core/data/column-types.js";
import { type Rejection, RowError } from "../core/errors.js";
import { matchColumns } from "../core/input/match-columns.js";
import { Survey } from "../core/input/survey.js";
import { parseSettings } from "../core/spec/plan.js";
import type { Settings } from "../core/spec/settings.js";
import { ItemReservoir } from "../stats/sampling/reservoir.js";
import { type Options, sampleSizeOf } from "./options.js";

/** Takes in the whole input, and keeps its columns' types, its first rows, and a uniform sample of those with a label. */
export class Sample implements Receiver {
  readonly settings: Settings;
  readonly reader: CellReader;
  /** The rows that a stream would warm up on. */
  readonly head: InputRow[] = [];
  skipped = 0;
  private readonly survey: Survey;
  private readonly reservoir: ItemReservoir<InputRow>;
  private readonly targetPlaces = new WeakMap<Shape, number>();

  constructor(options: Options) {
    const { target, seed, onError, types, nullValues, dateFormat } = options;
    this.settings = parseSettings({ target, seed, onError, types, nullValues, dateFormat });
    this.reader = new CellReader(nullValues);
    this.survey = new Survey(this.reader, this.settings);
    this.reservoir = new ItemReservoir(sampleSizeOf(options), seed);
  }

  get rowsRead(): number {
    return this.survey.rows;
  }

  columns(): InputColumn[] {
    return this.survey.columns();
  }

  slips(): string[] {
    return this.survey.slips();
  }

  /** In the order of the input. */
  rows(): InputRow[] {
    return this.reservoir.items();
  }

  push(batch: Batch): void {
    this.survey.add(batch);
    const isLabelled = this.labelTest(batch);
    for (let row = 0; row < batch.length; row++) {
      if (this.head.length < Number(this.settings.warmup)) this.head.push(rowOf(batch, row));
      if (isLabelled(row)) this.reservoir.add(rowOf(batch, row));
    }
  }

  reject(rejection: Rejection): void {
    if (this.settings.onError === "fail") throw new RowError(rejection);
    this.skipped++;
  }

  private labelTest(batch: Batch): (row: number) => boolean {
    const { target } = this.settings;
    if (target === undefined) return () => true;
    const at = this.targetPlaces.get(batch.shape) ?? matchColumns([target], batch.shape.names)[0];
    this.targetPlaces.set(batch.shape, at);
    let type: ColumnType | undefined;
    return (row) => {
      const cell = at < 0 ? undefined : batch.cell(at, row);
      if (!this.reader.isGap(cell)) return true;
      if (this.reader.text(cell) === undefined) return false;
      // `NA` is a gap among numbers, and a class among texts.
      type ??= this.columns().find(({ name }) => name === batch.shape.names[at])?.type;
      return type !== undefined && holdsText(type);
    };
  }
}
