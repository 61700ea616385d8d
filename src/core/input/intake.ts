import type { Batch, Shape } from "../data/batch.js";
import type { CellReader } from "../data/cell-reader.js";
import type { InputColumn, Texts } from "../data/column.js";
import { PipelineError, quote } from "../errors.js";
import { foldColumn, suggest } from "../names.js";
import type { Decoder, Faults } from "./decoders.js";
import { matchColumns } from "./match-columns.js";
import { type Check, nestingCheck } from "./nesting-faults.js";

interface View {
  readonly input: InputColumn;
  readonly decoder: Decoder;
  /** The latest request for it. */
  request: number;
}

interface Watcher {
  look(batch: Batch): void;
}

/** Which of a shape's columns are which of the pipeline's. */
interface Match {
  readonly shape: Shape;
  readonly places: ReadonlyMap<InputColumn, number>;
  readonly inputs: readonly (InputColumn | undefined)[];
  readonly checks: readonly Check[];
}

/** The pipeline's input columns: finds them in rows of any shape, and decodes those that steps read. */
export class Intake {
  /** How many of the readings may turn warm-up rows away. */
  strictViews = 0;
  /** How often a reading has been asked for. */
  requests = 0;
  private readonly byName = new Map<string, InputColumn>();
  private readonly byFoldedName = new Map<string, InputColumn[]>();
  private readonly views: View[] = [];
  private readonly readings = new Map<InputColumn, Map<string, View>>();
  private readonly watchers: Watcher[] = [];
  private readonly watched = new Set<string>();
  /** The steps that cannot do without each column, in order. */
  private readonly neededBy = new Map<InputColumn, Set<string>>();
  private matches = new WeakMap<Shape, Match>();
  private latest: Match | undefined;

  constructor(
    readonly columns: readonly InputColumn[],
    readonly reader: CellReader,
  ) {
    for (const column of columns) {
      this.byName.set(column.name, column);
      const folded = foldColumn(column.name);
      this.byFoldedName.set(folded, [...(this.byFoldedName.get(folded) ?? []), column]);
    }
  }

  /** The buffer that holds this reading of a column. Steps that read it alike share one. */
  view<Values extends Float64Array | Texts>(
    input: InputColumn,
    reading: string,
    create: () => Decoder<Values>,
    mayReject = false,
  ): Values {
    const readings = this.readings.get(input) ?? new Map<string, View>();
    let view = readings.get(reading);
    if (view === undefined) {
      view = { input, decoder: create(), request: 0 };
      this.readings.set(input, readings.set(reading, view));
      this.views.push(view);
      if (mayReject) this.strictViews++;
    }
    view.request = this.requests++;
    return view.decoder.values as Values;
  }

  /** Whether some step takes the column's values from a buffer, and so by its type. */
  isDecoded(input: InputColumn): boolean {
    return this.readings.has(input);
  }

  /** Every buffer that holds a reading of the column. */
  buffersOf(input: InputColumn): (Float64Array | Texts)[] {
    return Array.from(this.readings.get(input)?.values() ?? [], ({ decoder }) => decoder.values);
  }

  need(input: InputColumn, step: string): void {
    if (this.neededBy.get(input)?.add(step)) return;
    this.neededBy.set(input, new Set([step]));
    this.matches = new WeakMap();
    this.latest = undefined;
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
    return this.matchOf(shape).places.get(input) ?? -1;
  }

  /** For each column of the shape, the pipeline's that it is. */
  columnsOf(shape: Shape): readonly (InputColumn | undefined)[] {
    return this.matchOf(shape).inputs;
  }

  /** The columns of this shape that are none of the pipeline's. */
  lateColumns(shape: Shape): number[] {
    const inputs = this.columnsOf(shape);
    return inputs.includes(undefined) ? [...inputs.keys()].filter((at) => inputs[at] === undefined) : [];
  }

  /** Shows each batch to a watcher. Of those with one name, only the first is made. */
  watch(name: string, create: () => Watcher): void {
    if (this.watched.has(name)) return;
    this.watched.add(name);
    this.watchers.push(create());
  }

  /** Returns how many of the cells that it read as gaps were infinities. Readings last asked for before `firstRequest` are left. */
  decode(batch: Batch, faults: Faults, firstRequest: number = 0): number {
    const { places, checks } = this.matchOf(batch.shape);
    for (let i = 0; i < checks.length; i++) checks[i](batch, faults);
    let infinities: Map<InputColumn, number> | undefined;
    for (let i = 0; i < this.views.length; i++) {
      const { input, decoder, request } = this.views[i];
      if (request < firstRequest) continue;
      const { values } = decoder;
      const at = places.get(input) ?? -1;
      if (at >= 0) {
        const count = decoder.decode(batch, at, faults);
        if (count) infinities = (infinities ?? new Map()).set(input, count);
      } else if (values instanceof Float64Array) values.fill(Number.NaN, 0, batch.length);
      else values.fill(undefined, 0, batch.length);
    }
    for (let i = 0; i < this.watchers.length; i++) this.watchers[i].look(batch);
    return infinities === undefined ? 0 : [...infinities.values()].reduce((a, b) => a + b);
  }

  private matchOf(shape: Shape): Match {
    if (shape === this.latest?.shape) return this.latest;
    this.latest = this.matches.get(shape) ?? this.match(shape);
    return this.latest;
  }

  /** It costs as much as the shape is wide, however many columns the pipeline has. */
  private match(shape: Shape): Match {
    const { names, dialect } = shape;
    const inputs = this.identify(names);
    const places = new Map<InputColumn, number>();
    for (let at = 0; at < inputs.length; at++) {
      const input = inputs[at];
      if (input !== undefined) places.set(input, at);
    }
    for (const [input, [step]] of dialect.fixed ? this.neededBy : []) {
      if (places.has(input)) continue;
      const where = dialect.source ?? "the input";
      throw new PipelineError(
        `${step}: ${where} has no column ${quote(input.name)}. ${suggest(input.name, names, "columns")}`,
      );
    }
    const lacking = [...this.neededBy.keys()].filter((input) => !places.has(input));
    const checks = lacking.flatMap((input) => nestingCheck(input, shape) ?? []);
    const match = { shape, places, inputs, checks };
    this.matches.set(shape, match);
    return match;
  }

  private identify(names: readonly string[]): (InputColumn | undefined)[] {
    const inputs = names.map((name) => this.byName.get(name));
    const isMisspelt = (name: string, at: number): boolean => !inputs[at] && this.byFoldedName.has(foldColumn(name));
    if (!names.some(isMisspelt)) return inputs;
    const candidates = [...new Set(names.flatMap((name) => this.byFoldedName.get(foldColumn(name)) ?? []))];
    const places = matchColumns(
      candidates.map(({ name }) => name),
      names,
    );
    for (const [i, at] of places.entries()) if (at >= 0) inputs[at] = candidates[i];
    return inputs;
  }
}
