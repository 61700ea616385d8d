import type { Choice, ColumnAccess, ColumnKind, Mismatch, RowFunction, ValueReading } from "../contract/context.js";
import type { Shape } from "../data/batch.js";
import { plainDecimal } from "../data/cell-reader.js";
import {
  type Column,
  type NumberColumn,
  Output,
  type TextColumn,
  type ValueColumn,
  withValues,
} from "../data/column.js";
import { holdsText, isUntyped, TRAITS } from "../data/column-types.js";
import { BadRow, PipelineError, quote } from "../errors.js";
import { columnNamed, findColumn } from "../input/match-columns.js";
import { nearNumberNote } from "../input/near-numbers.js";
import { PassedOver } from "../input/passed-over.js";
import { Spellings } from "../input/spellings.js";
import { suggest } from "../names.js";
import type { PlannedStep } from "../spec/plan.js";
import type { TimeNotation } from "../time/parser.js";
import type { Environment, Schema } from "./schema.js";
import { Views, valueColumn } from "./views.js";

/** How many values that a step does not know are compared with those that it does. */
const MOST_UNKNOWN = 10_000;

/** Chooses and reads a step's columns: the one place that knows the rules for `columns` and `missing`. */
export class StepColumns implements ColumnAccess {
  /** What must run on each row before the kernel sees it. */
  readonly guards: RowFunction[] = [];
  /** It may turn away a row that the intake has let through. */
  mayReject = false;
  readonly views: Views;
  /** The step's own columns, and all that it reads. */
  readonly chosen = new Map<string, Column>();
  readonly read = new Map<string, Column>();
  /** The step has gone by which columns there are, and not only by names that it found. */
  looksAround = false;
  private readonly mismatches = new WeakMap<Shape, Mismatch>();

  constructor(
    readonly step: PlannedStep,
    readonly schema: Schema,
    readonly environment: Environment,
  ) {
    this.views = new Views(environment, (guard, mayReject) =>
      mayReject ? this.check(guard) : this.guards.push(guard),
    );
  }

  get columns(): readonly Column[] {
    return this.schema.columns;
  }

  everyColumn(): readonly Column[] {
    this.looksAround = true;
    return this.columns;
  }

  check(guard: RowFunction): void {
    this.guards.push(guard);
    this.rejectsRows();
  }

  rejectsRows(): void {
    this.mayReject = true;
  }

  fail(problem: string): never {
    throw new PipelineError(`${this.step.label}: ${problem}`);
  }

  warn(message: string): void {
    this.environment.journal.warn(`${this.step.label}: ${message}`);
  }

  find(name: string): Column | undefined {
    const column = findColumn(this.schema.columns, name);
    if (column === undefined) this.looksAround = true;
    return column;
  }

  column(name: string): Column {
    return columnNamed(this.schema.columns, name, this.step.label);
  }

  byColumn<T>(option: Readonly<Record<string, T>>): Map<string, T> {
    return new Map(Object.entries(option).map(([name, value]) => [this.column(name).name, value]));
  }

  choose(kind: ColumnKind, except: readonly (string | undefined)[] = []): Column[] {
    const { columns: names, missing } = this.step.options;
    const columns =
      names === undefined ? this.pick(kind, except) : [...new Set(names.flatMap((name) => this.named(name, kind)))];
    for (const column of columns) {
      this.chosen.set(column.name, column);
      if (missing === "error") this.refuseGaps(column);
    }
    return columns;
  }

  numbers(choice?: Choice): NumberColumn[] {
    return this.take(choice, "number").map((column) =>
      withValues(column, this.views.numbers(this.ofKind(column, "number"))),
    );
  }

  texts(choice?: Choice): TextColumn[] {
    return this.take(choice, "text").map((column) => withValues(column, this.views.texts(column)));
  }

  categories(choice?: Choice): TextColumn[] {
    return this.take(choice, "category").map((column) => this.asCategories(column));
  }

  /** The same for a column that is already in use. */
  asCategories(column: Column): TextColumn {
    if (!(column.store instanceof Output)) this.warnOfClash(column, column.store.clash);
    return withValues(column, this.views.spellings(column) ?? this.views.categories(column));
  }

  misspellings(column: TextColumn, known: () => Iterable<string>): RowFunction {
    let spellings: Spellings | undefined;
    return (row) => {
      if (spellings?.clash !== undefined) return;
      spellings ??= new Spellings(MOST_UNKNOWN, known());
      spellings.see(column.values[row] ?? "");
      this.warnOfClash(column, spellings.clash);
    };
  }

  times(choice?: Choice, notation: TimeNotation = this.step.options): NumberColumn[] {
    return this.take(choice, "datetime").map((column) => withValues(column, this.views.times(column, notation)));
  }

  values(choice?: Choice, { lenient = false, asIdentities = false }: ValueReading = {}): ValueColumn[] {
    return this.take(choice, "any", lenient).map((column) => {
      const texts = asIdentities ? this.views.spellings(column) : undefined;
      return texts === undefined
        ? this.views.values(column, !lenient)
        : valueColumn(column, texts, (row) => texts[row]);
    });
  }

  gaps(column: Column): (row: number) => boolean {
    return this.views.gaps(this.use(column, false));
  }

  require(columns: readonly Column[]): void {
    const target = this.schema.target === undefined ? undefined : this.find(this.schema.target);
    for (const column of columns) this.use(column, column.name === target?.name);
  }

  mismatch(): Mismatch {
    const { shape } = this.environment.frame.batch;
    return this.mismatches.get(shape) ?? this.compareWith(shape);
  }

  decimal(text: string): number | undefined {
    const x = Number(plainDecimal(text, this.environment.frame.batch.shape.dialect));
    return Number.isFinite(x) ? x : undefined;
  }

  /** Notes that the step reads a column, which input with a header must then have unless it is `optional`. */
  use(column: Column, optional: boolean): Column {
    this.read.set(column.name, column);
    if (column.store instanceof Output && this.step.learns !== "nothing") column.store.isKept = true;
    if (!optional && !column.supplied && !(column.store instanceof Output))
      this.environment.intake.need(column.store, this.step.label);
    return column;
  }

  private compareWith(shape: Shape): Mismatch {
    const { intake } = this.environment;
    const absent = this.columns.filter(({ store }) => !(store instanceof Output) && intake.placeOf(store, shape) < 0);
    const extra = this.schema.open ? intake.lateColumns(shape).map((at) => shape.names[at]) : [];
    const mismatch = { absent: new Set(absent.map(({ name }) => name)), extra };
    this.mismatches.set(shape, mismatch);
    return mismatch;
  }

  private take(choice: Choice | undefined, kind: ColumnKind, optional = false): Column[] {
    const columns = choice?.map((item) => (typeof item === "string" ? this.ofKind(this.column(item), kind) : item));
    return (columns ?? this.choose(kind)).map((column) => this.use(column, optional));
  }

  /** A name also stands for all the fields nested under it. */
  private named(name: string, kind: ColumnKind): Column[] {
    const within = this.schema.columns.filter(({ name: full, path }) => path.length > 1 && full.startsWith(`${name}.`));
    const parent = this.find(name);
    if (this.step.options.confirmColumns && parent === undefined && within.length === 0) return [];
    if (within.length === 0 || (parent !== undefined && !isUntyped(parent.type)))
      return [this.ofKind(this.column(name), kind)];
    this.looksAround = true;
    return [...(parent ? [parent] : []), ...within].filter(({ type }) => TRAITS[type].pickedAs.includes(kind));
  }

  private pick(kind: ColumnKind, except: readonly (string | undefined)[]): Column[] {
    const { options } = this.step;
    const { target, key, time } = this.schema;
    const names = [target, time, ...key, options.target, options.time, ...(options.by ?? []), ...except];
    const reserved = new Set(names.map((name) => (name === undefined ? undefined : this.find(name))));
    const free = this.everyColumn().filter((column) => !column.reserved && !reserved.has(column));
    for (const column of free) this.warnOfType(column, kind);
    const columns = free.filter(({ type }) => TRAITS[type].pickedAs.includes(kind));
    this.watchPassedOver(kind, free);
    if (columns.length === 0)
      this.warn(`found no ${kind === "any" ? "" : `${kind} `}columns to work on. Name some with its columns option.`);
    return columns;
  }

  private watchPassedOver(kind: ColumnKind, free: readonly Column[]): void {
    const { intake, wholeInput } = this.environment;
    const empty = free.flatMap(({ type, store }) =>
      isUntyped(type) && !TRAITS[type].pickedAs.includes(kind) && !(store instanceof Output) ? [store] : [],
    );
    // A model that saw its whole input is often given rows with other fields besides.
    const withLateFields = this.schema.open && !wholeInput;
    const create = () => new PassedOver(intake, kind, new Set(empty), withLateFields, (message) => this.warn(message));
    intake.watch(`${this.step.label} ${kind}`, create);
  }

  private ofKind(column: Column, kind: ColumnKind): Column {
    if (TRAITS[column.type].takenAs.includes(kind)) return column;
    const cast = kind === "number" || kind === "datetime" ? kind : "string";
    const stray = column.store instanceof Output || !holdsText(column.type) ? undefined : column.store.stray;
    // A cast reads bare digits, but would make gaps of numbers with units.
    const note = stray && kind === "number" && /\D/.test(stray.text) ? nearNumberNote(stray.text) : undefined;
    const evidence = stray === undefined ? "" : ` (${stray.where} has ${quote(stray.text)})`;
    const others = this.columns.filter(({ type }) => type === kind).map(({ name }) => name);
    const nearest = others.length === 0 ? "" : ` ${suggest(column.name, others, `${kind} columns`)}`;
    const remedy = note === undefined ? `. To convert it, put cast --type ${cast} first` : `: ${note}`;
    return this.fail(
      `column ${quote(column.name)} is of type ${column.type}${evidence}, not ${kind}${remedy}.${nearest}`,
    );
  }

  /** A column that is text by mishap would be left out, or encoded, without a word. */
  private warnOfType({ name, store }: Column, kind: ColumnKind): void {
    const warning = store instanceof Output ? undefined : store.warning;
    if (warning === undefined || (kind !== warning.like && kind !== "category")) return;
    if (warning.isSure && kind === warning.like) this.fail(`column ${quote(name)}: ${warning.message}`);
    this.environment.journal.warnOfColumn(name, "type", warning.message);
  }

  private warnOfClash({ name }: Column, clash: string | undefined): void {
    if (clash !== undefined) this.environment.journal.warnOfColumn(name, "spelling", clash);
  }

  private refuseGaps(column: Column): void {
    const isGap = this.gaps(column);
    this.check((row) => {
      if (isGap(row)) throw new BadRow("the value is missing", column.name);
    });
  }
}
