import type { Batch } from "../../../core/data/batch.js";
import { type Cell, cellText } from "../../../core/data/cell.js";
import { isUntyped } from "../../../core/data/column-types.js";
import type { Layout, OutputColumn } from "../../../core/data/layout.js";
import { type Nesting, nest } from "../../../core/data/objects.js";
import { VectorOutput } from "../../../core/data/vector.js";
import { BadRow, quote } from "../../../core/errors.js";
import { type DataType, type Field, flatten, isList, type StoredDialect, typeName } from "../types.js";
import { type Builder, builderOf, columnBuilders, StructBuilder } from "./builders.js";
import { type Feed, InputFeed, OutputFeed, rowFits, StoredFeed, VectorFeed } from "./feeds.js";
import { stampOf } from "./fit.js";
import { inferType } from "./infer.js";

/** So many rows decide the types that only cells can tell: of arrays, of times, and of columns that had no value. */
const SAMPLE_ROWS = 1000;

const NOT_IN_SCHEMA =
  "the output's schema is already fixed and lacks this column; declare it with --types, or write NDJSON";

interface Target {
  readonly name: string;
  readonly isInStruct: boolean;
  readonly isTime: boolean;
  /** Undefined while its cells are gathered in `sample`. */
  builder: Builder | undefined;
  sample: Cell[];
}

/** A field at the top of the schema. */
export interface Root {
  /** The places of its columns among the targets. */
  readonly targets: readonly number[];
  build(): Builder;
}

interface Plan {
  /** By target. Undefined if the rows lack it. */
  readonly feeds: readonly (Feed | undefined)[];
  /** The columns that the schema has no place for. */
  readonly extras: readonly OutputColumn[];
}

export interface ColumnOptions {
  readonly precision: number | undefined;
  /** The nearest type that the format has. */
  storable(type: DataType): DataType;
}

function isHollow(cell: Cell): boolean {
  return cell === null || cell === undefined || cell === "" || (typeof cell === "object" && cellText(cell) === "{}");
}

function placesIn(entry: number | Nesting): number[] {
  return typeof entry === "number" ? [entry] : [...entry.values()].flatMap(placesIn);
}

/** The columns of a typed file. The first layout fixes them, and later ones are matched to them by name. */
export class Columns {
  readonly roots: readonly Root[];
  private readonly targets: readonly Target[];
  private readonly plans = new WeakMap<Layout, Plan>();
  private sampled = 0;
  private settled: readonly Builder[] | undefined;

  constructor(
    layout: Layout,
    batch: Batch,
    private readonly options: ColumnOptions,
  ) {
    const all = layout.allColumns();
    // `{"geo": null}` among rows with `geo.lat` is the struct's null, and no column.
    const parents = new Set(all.flatMap(({ path }) => path.map((_, depth) => JSON.stringify(path.slice(0, depth)))));
    const columns = all.filter(({ type, path }) => !(isUntyped(type) && parents.has(JSON.stringify(path))));
    const feeds = this.feedsOf(layout, columns, batch);
    this.targets = columns.map(({ name, path }, i) => ({
      name,
      isInStruct: path.length > 1,
      isTime: feeds[i].isTime,
      builder: undefined,
      sample: [],
    }));
    const stored = new Map<number, Field>();
    let first = 0;
    for (const field of (batch.shape.dialect as StoredDialect).fields ?? []) {
      stored.set(first, field);
      first += flatten([field]).length;
    }
    this.roots = Array.from(nest(columns.map(({ path }) => path)), ([name, entry]): Root => {
      const targets = placesIn(entry);
      const { at } = columns[targets[0]];
      const field = stored.get(at);
      const paths = field === undefined ? [] : flatten([{ ...field, name }]).map(({ path }) => path.join("\0"));
      const isKept = (target: number, i: number): boolean =>
        feeds[target] instanceof StoredFeed &&
        columns[target].at === at + i &&
        columns[target].path.join("\0") === paths[i];
      const isWhole = field !== undefined && paths.length === targets.length && targets.every(isKept);
      return { targets, build: isWhole ? this.adopt({ ...field, name }, targets) : this.assemble(name, entry, feeds) };
    });
  }

  /** One for each root. Asking for them settles the types that were still open. */
  get builders(): readonly Builder[] {
    this.settled ??= this.roots.map((root) => root.build());
    return this.settled;
  }

  get areTypesKnown(): boolean {
    return this.targets.every(({ builder }) => builder !== undefined);
  }

  get bytes(): number {
    return this.targets.reduce((total, { builder }) => total + (builder?.bytes ?? 0), 0);
  }

  feeds(layout: Layout, batch: Batch): readonly (Feed | undefined)[] {
    return this.planFor(layout, batch).feeds;
  }

  builderAt(target: number): Builder | undefined {
    return this.targets[target].builder;
  }

  screen(layout: Layout, batch: Batch): ((row: number) => BadRow | undefined) | undefined {
    const { feeds, extras } = this.planFor(layout, batch);
    const tests = extras.map(
      (column) =>
        (row: number): BadRow | undefined =>
          isHollow(layout.typedCell(column, batch, row)) ? undefined : new BadRow(NOT_IN_SCHEMA, column.name),
    );
    for (const [i, target] of this.targets.entries()) {
      const test = this.testOf(target, feeds[i], batch);
      if (test !== undefined) tests.push(test);
    }
    if (tests.length === 0) return undefined;
    return (row) => {
      let fault: BadRow | undefined;
      for (let i = 0; i < tests.length && fault === undefined; i++) fault = tests[i](row);
      return fault;
    };
  }

  /** Adds rows to every column but those that are `skipped`. */
  add(layout: Layout, batch: Batch, rows: Readonly<Int32Array>, count: number, skipped?: ReadonlySet<number>): void {
    const { feeds } = this.planFor(layout, batch);
    for (const [i, { builder, sample }] of this.targets.entries()) {
      const feed = feeds[i];
      if (skipped?.has(i)) continue;
      if (builder === undefined) for (let j = 0; j < count; j++) sample.push(feed?.cell(batch, rows[j]));
      else if (feed === undefined) for (let j = 0; j < count; j++) builder.add(undefined);
      else feed.add(builder, batch, rows, count);
    }
    this.sampled += count;
    if (this.sampled >= SAMPLE_ROWS) this.settled = this.builders;
  }

  private testOf(
    { name, builder, isTime, isInStruct }: Target,
    feed: Feed | undefined,
    batch: Batch,
  ): ((row: number) => BadRow | undefined) | undefined {
    const objection = (row: number, type: string): BadRow => {
      const cell = feed?.cell(batch, row) ?? null;
      const widen = feed instanceof OutputFeed ? "add cast --type string for it" : "declare a wider type with --types";
      const remedy = cell === null ? "" : `; ${widen}`;
      return new BadRow(
        `the output has ${type} here, which cannot hold ${cell === null ? "a gap" : quote(cellText(cell))}${remedy}`,
        name,
      );
    };
    if (builder === undefined) {
      const isReadable = (cell: Cell): boolean => cell === null || cell === undefined || stampOf(cell) !== undefined;
      return isTime
        ? (row) => (isReadable(feed?.cell(batch, row)) ? undefined : objection(row, "timestamp"))
        : undefined;
    }
    const { field } = builder;
    const type = (): string => `${field.nullable ? "" : "a required "}${typeName(field.type)}`;
    if (feed === undefined) return field.nullable ? undefined : (row) => objection(row, type());
    const isSure = feed.sureOf(field, batch);
    return (
      isSure &&
      ((row) => (isSure(row) || rowFits(feed, field, isInStruct, batch, row) ? undefined : objection(row, type())))
    );
  }

  /** A field of the input that is passed on whole keeps all that its schema said. */
  private adopt(field: Field, targets: readonly number[]): () => Builder {
    const builder = builderOf(this.storable(field));
    for (const [i, column] of columnBuilders(builder).entries()) this.targets[targets[i]].builder = column;
    return () => builder;
  }

  private assemble(name: string, entry: number | Nesting, feeds: readonly Feed[]): () => Builder {
    if (typeof entry !== "number") {
      const parts = Array.from(entry, ([inner, each]) => this.assemble(inner, each, feeds));
      return () => {
        const children = parts.map((build) => build());
        return new StructBuilder(
          { name, type: { kind: "struct", fields: children.map(({ field }) => field) }, nullable: true },
          children,
        );
      };
    }
    const [target, { type }] = [this.targets[entry], feeds[entry]];
    target.builder = type && builderOf(this.storable({ name, type, nullable: true }));
    return () => {
      target.builder ??= builderOf({ name, type: inferType(target.sample, target.isTime), nullable: true });
      for (const cell of target.sample.splice(0)) target.builder.add(cell);
      return target.builder;
    };
  }

  private storable(field: Field): Field {
    const { type } = field;
    if (type.kind === "struct")
      return { ...field, type: { ...type, fields: type.fields.map((inner) => this.storable(inner)) } };
    if (isList(type)) return { ...field, type: { ...type, item: this.storable(type.item) } };
    return {
      ...field,
      type: this.options.storable(type.kind === "timestamp" && type.isInt96 ? { kind: "timestamp", digits: 9 } : type),
    };
  }

  private feedsOf(layout: Layout, columns: readonly OutputColumn[], batch: Batch): Feed[] {
    const dialect: StoredDialect = batch.shape.dialect;
    const stored = flatten(dialect.fields ?? []);
    return columns.map((column) => {
      const { output, at } = column;
      const field = stored[at]?.field;
      if (output instanceof VectorOutput) return new VectorFeed(output, this.options.precision);
      if (output !== undefined) return new OutputFeed(output, column.type, this.options.precision);
      if (field !== undefined && StoredFeed.suits(column, field)) return new StoredFeed(at, field);
      return new InputFeed(layout, column, dialect, at < 0 || batch.length === 0 ? undefined : batch.cell(at, 0));
    });
  }

  private planFor(layout: Layout, batch: Batch): Plan {
    let plan = this.plans.get(layout);
    if (plan === undefined) {
      const { outputColumns } = layout;
      const own = this.feedsOf(layout, outputColumns, batch);
      const places = new Map(outputColumns.map(({ name }, i) => [name, i]));
      const feeds = this.targets.map(({ name }) => {
        const place = places.get(name);
        places.delete(name);
        return place === undefined ? undefined : own[place];
      });
      plan = { feeds, extras: Array.from(places.values(), (place) => outputColumns[place]) };
      this.plans.set(layout, plan);
    }
    return plan;
  }
}
