import type { Batch, Shape } from "../data/batch.js";
import type { CellReader } from "../data/cell-reader.js";
import type { InputColumn, Texts } from "../data/column.js";
import { PipelineError, quote } from "../errors.js";
import { suggest } from "../names.js";
import type { Decoder, Faults } from "./decoders.js";
import { matchColumns } from "./match-columns.js";

interface View {
  readonly slot: number;
  readonly reading: string;
  readonly decoder: Decoder;
}

/** The pipeline's input columns: finds them in rows of any shape, and decodes those that steps read. */
export class Intake {
  /** How many of the readings may turn warm-up rows away. */
  strictViews = 0;
  private readonly slots: ReadonlyMap<InputColumn, number>;
  private readonly views: View[] = [];
  /** The steps that cannot do without each column, in order. */
  private readonly neededBy = new Map<InputColumn, Set<string>>();
  private places = new WeakMap<Shape, readonly number[]>();
  private latestShape: Shape | undefined;
  private latestPlaces: readonly number[] = [];

  constructor(
    readonly columns: readonly InputColumn[],
    readonly reader: CellReader,
  ) {
    this.slots = new Map(columns.map((column, slot) => [column, slot]));
  }

  /** The buffer that holds this reading of a column. Steps that read it alike share one. */
  view<Values extends Float64Array | Texts>(
    input: InputColumn,
    reading: string,
    create: () => Decoder<Values>,
    mayReject = false,
  ): Values {
    const slot = this.slots.get(input) ?? -1;
    let view = this.views.find((known) => known.slot === slot && known.reading === reading);
    if (view === undefined) {
      view = { slot, reading, decoder: create() };
      this.views.push(view);
      if (mayReject) this.strictViews++;
    }
    return view.decoder.values as Values;
  }

  need(input: InputColumn, step: string): void {
    if (this.neededBy.get(input)?.add(step)) return;
    this.neededBy.set(input, new Set([step]));
    this.places = new WeakMap();
    this.latestShape = undefined;
  }

  /** The step has no more need of the column. */
  release(input: InputColumn, step: string): void {
    const steps = this.neededBy.get(input);
    if (steps?.delete(step) && steps.size === 0) this.neededBy.delete(input);
  }

  /** The needed columns that rows of this shape lack. */
  lacking(shape: Shape): InputColumn[] {
    return [...this.neededBy.keys()].filter((input) => this.placeOf(input, shape) < 0);
  }

  /** Where rows of this shape have the column; -1 if they lack it. */
  placeOf(input: InputColumn, shape: Shape): number {
    return this.placesIn(shape)[this.slots.get(input) ?? -1];
  }

  /** The columns of this shape that are none of the pipeline's. */
  lateColumns(shape: Shape): number[] {
    const known = new Set(this.placesIn(shape));
    return [...shape.names.keys()].filter((at) => !known.has(at));
  }

  decode(batch: Batch, faults: Faults): void {
    const places = this.placesIn(batch.shape);
    for (const { slot, decoder } of this.views) {
      const { values } = decoder;
      if (places[slot] >= 0) decoder.decode(batch, places[slot], faults);
      else if (values instanceof Float64Array) values.fill(Number.NaN, 0, batch.length);
      else values.fill(undefined, 0, batch.length);
    }
  }

  private placesIn(shape: Shape): readonly number[] {
    if (shape === this.latestShape) return this.latestPlaces;
    const places = this.places.get(shape) ?? this.match(shape);
    this.places.set(shape, places);
    this.latestShape = shape;
    this.latestPlaces = places;
    return places;
  }

  private match({ names, dialect }: Shape): number[] {
    const places = matchColumns(
      this.columns.map(({ name }) => name),
      names,
    );
    for (const [input, [step]] of dialect.fixed ? this.neededBy : []) {
      if (places[this.slots.get(input) ?? -1] >= 0) continue;
      const where = dialect.source ?? "the input";
      throw new PipelineError(
        `${step}: ${where} has no column ${quote(input.name)}. ${suggest(input.name, names, "columns")}`,
      );
    }
    return places;
  }
}
