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
import { Stretch } from "./stretch.js";

/** Windows cost little beside a fit, so they are worked out over this many times the rows that are searched on. */
const STRETCH = 5;

/**
 * Takes in the whole input, and keeps its columns' types, its first rows, and a uniform sample of those with a label.
 * Given a key, it keeps a stretch of consecutive rows in place of that sample.
 */
export class Sample implements Receiver {
  readonly settings: Settings;
  readonly reader: CellReader;
  /** The rows that a stream would warm up on. */
  readonly head: InputRow[] = [];
  skipped = 0;
  private readonly survey: Survey;
  private readonly held: ItemReservoir<InputRow> | Stretch;
  /** Of the key's columns if there are any, and else of the target. */
  private readonly places = new WeakMap<Shape, number[]>();

  constructor(options: Options) {
    const { target, key, time, seed, onError, types, nullValues, dateFormat } = options;
    this.settings = parseSettings({ target, key, time, seed, onError, types, nullValues, dateFormat });
    this.reader = new CellReader(nullValues);
    this.survey = new Survey(this.reader, this.settings);
    const size = sampleSizeOf(options);
    this.held = key === undefined ? new ItemReservoir(size, seed) : new Stretch(STRETCH * size, seed);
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
    return this.held.items();
  }

  push(batch: Batch): void {
    this.survey.add(batch);
    for (let row = 0; row < batch.length && this.head.length < Number(this.settings.warmup); row++)
      this.head.push(rowOf(batch, row));
    const { held } = this;
    if (held instanceof Stretch) {
      const places = this.placesOf(this.settings.key ?? [], batch);
      for (let row = 0; row < batch.length && !held.isFull; row++) {
        const key = places.map((at) => (at < 0 ? undefined : this.reader.text(batch.cell(at, row))));
        held.add(key.join(), () => rowOf(batch, row));
      }
    } else {
      const isLabelled = this.labelTest(batch);
      for (let row = 0; row < batch.length; row++) if (isLabelled(row)) held.add(rowOf(batch, row));
    }
  }

  reject(rejection: Rejection): void {
    if (this.settings.onError === "fail") throw new RowError(rejection);
    this.skipped++;
  }

  private placesOf(names: readonly string[], { shape }: Batch): number[] {
    const places = this.places.get(shape) ?? matchColumns(names, shape.names);
    this.places.set(shape, places);
    return places;
  }

  private labelTest(batch: Batch): (row: number) => boolean {
    const { target } = this.settings;
    if (target === undefined) return () => true;
    const [at] = this.placesOf([target], batch);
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
