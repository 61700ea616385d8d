import type { Form } from "../../stats/forms.js";
import type { Saveable } from "../../stats/saveable.js";
import type {
  Choice,
  Derived,
  Fields,
  Kernel,
  PerKey,
  StepContext,
  Target,
  Typing,
  ValueReading,
} from "../contract/context.js";
import { rowOf, whereIs } from "../data/batch.js";
import { cellText } from "../data/cell.js";
import type { Column, NumberColumn, TextColumn, ValueColumn } from "../data/column.js";
import { BadRow, quote } from "../errors.js";
import { normalised } from "../input/decoders.js";
import { TextTyping } from "../input/typing.js";
import { isFitted, type PlannedStep } from "../spec/plan.js";
import { DOUBLING, Fitted, NEVER, periodic } from "../state/fitted.js";
import { KeyTable } from "../state/key-table.js";
import { ObjectStore } from "../state/object-store.js";
import { type SavedGroup, StateGroup } from "../state/state-group.js";
import { milliseconds } from "../time/duration.js";
import { ASIDE, WARMUP } from "./frame.js";
import type { Environment, Schema } from "./schema.js";
import { StepColumns } from "./step-columns.js";
import { bindTarget, type Classes, targetColumn } from "./target.js";
import { WildValues } from "./wild-values.js";

const DEFAULT_MAX_KEYS = 100_000;

export interface SavedLearning {
  learnt: SavedGroup;
  fitted: SavedGroup;
}

/** A gap is a key like any other. */
function keyOf(parts: readonly (string | undefined)[]): string {
  return parts.length === 1 ? (parts[0] ?? "") : JSON.stringify(parts);
}

/** A step's kernel, with the context that it was made in and the state that it registered there. */
export class BoundStep extends StepColumns implements StepContext {
  readonly state = { learnt: new StateGroup(), fitted: new StateGroup<Fitted<unknown>>(), history: new StateGroup() };
  readonly kernel: Kernel;
  /** The kernel has asked where in the input a row stands. */
  countsRows = false;
  /** How many rows have taught a supervised kernel since it was made, not counting copies. */
  labelledRows = 0;
  readonly wild = new WildValues(this.environment);
  private readonly label: Target | undefined;
  private readonly refits: Fitted<unknown>[] = [];
  private readonly settlers: (() => void)[] = [];
  private table: KeyTable | undefined;

  constructor(
    step: PlannedStep,
    schema: Schema,
    environment: Environment,
    private readonly classes: Classes,
  ) {
    super(step, schema, environment);
    if (step.definition.supervision?.(step.options)) this.label = bindTarget(this, classes);
    if (this.label !== undefined && classes === undefined)
      this.wild.watch(this.label.name, this.views.numbers(targetColumn(this)));
    this.kernel = step.definition.create(this, step.options);
  }

  /** The same step on the same columns, with nothing learnt. */
  copy(): BoundStep {
    return new BoundStep(this.step, this.schema, this.environment, this.classes);
  }

  saveLearning(): SavedLearning {
    return { learnt: this.state.learnt.save(), fitted: this.state.fitted.save() };
  }

  loadLearning({ learnt, fitted }: SavedLearning): void {
    this.state.learnt.load(learnt);
    this.state.fitted.load(fitted);
  }

  guard(row: number): void {
    const { guards } = this;
    for (let i = 0; i < guards.length; i++) guards[i](row);
  }

  override numbers(choice?: Choice): NumberColumn[] {
    return this.watched(super.numbers(choice));
  }

  override values(choice?: Choice, reading?: ValueReading): ValueColumn[] {
    return this.watched(super.values(choice, reading));
  }

  /** A fit that fails for want of rows must own up to those that it was kept from. */
  override fail(problem: string): never {
    const column = this.wild.firstColumn;
    return super.fail(
      column === undefined ? problem : `${problem} Column ${quote(column)} has values too large to learn.`,
    );
  }

  get isSupervised(): boolean {
    return this.label !== undefined;
  }

  /** Teaches the kernel a row, if it has the label that the kernel needs. */
  learn(row: number): void {
    if (this.label !== undefined) {
      if (Number.isNaN(this.label.at(row))) return;
      this.labelledRows += 1 - this.environment.frame.copies[row];
    }
    this.kernel.learn?.(row);
    for (let i = 0; i < this.refits.length; i++) this.refits[i].tick();
  }

  /** There is nothing to do for a row but to call the kernel. */
  get isPlain(): boolean {
    return this.guards.length === 0 && this.label === undefined && this.refits.length === 0;
  }

  /** Derives every parameter that is not there yet, so that a fit that fails does so now. */
  settle(): void {
    for (const settle of this.settlers) settle();
  }

  get seed(): number {
    return this.step.options.seed ?? this.environment.settings.seed;
  }

  get suffix(): string | undefined {
    return this.step.options.suffix;
  }

  get wholeInput(): boolean {
    return this.environment.wholeInput;
  }

  get target(): Target {
    if (this.label === undefined)
      throw new Error(`${this.step.definition.name} reads a target but declares no supervision`);
    return this.label;
  }

  labels(): TextColumn {
    return this.asCategories(targetColumn(this));
  }

  get keys(): readonly Column[] {
    const { options, learns } = this.step;
    return (options.by ?? (learns === "history" ? this.schema.key : [])).map((name) => this.column(name));
  }

  get timeName(): string | undefined {
    return this.step.options.time ?? this.schema.time;
  }

  time(): NumberColumn {
    return this.times([this.timeName ?? this.fail("it needs a time column. Name one with time (--time).")])[0];
  }

  typing(name: string): Typing {
    const { intake, settings } = this.environment;
    const { format = settings.dateFormat, timezone } = this.step.options;
    return this.learnt(name, new TextTyping(intake.reader, { format, timezone }));
  }

  rowNumber(row: number): number {
    this.countsRows = true;
    return this.environment.frame.numbers[row];
  }

  isTraining(row: number): boolean {
    return this.environment.frame.roles[row] !== ASIDE;
  }

  isWarmup(row: number): boolean {
    return this.environment.frame.roles[row] === WARMUP;
  }

  setAside(row: number): void {
    this.environment.frame.roles[row] = ASIDE;
  }

  reject(reason: string, column?: string): never {
    throw new BadRow(reason, column);
  }

  countNonFinite(): void {
    this.environment.journal.tally.nonFinite++;
  }

  countLate(row: number): void {
    const { frame, journal } = this.environment;
    journal.tally.late += 1 - frame.late[row];
    frame.late[row] = 1;
  }

  reportDrift(row: number, column: string): void {
    const { frame, journal } = this.environment;
    journal.drift(rowOf(frame.batch, row), frame.numbers[row], this.step.label, column);
  }

  learnt<State extends Saveable>(name: string, state: State): State {
    return this.state.learnt.add(name, state);
  }

  history<State extends Saveable>(name: string, state: State): State {
    return this.state.history.add(name, state);
  }

  fitted<Parameters>(
    name: string,
    derive: (previous: Parameters | undefined) => Parameters,
    form?: Form,
  ): Derived<Parameters> {
    const { learns } = this.step;
    const cadence = learns === "sketch" ? periodic() : learns === "sample" ? DOUBLING : NEVER;
    const fitted = new Fitted(derive, cadence, (message) => this.warn(message), form);
    this.refits.push(this.state.fitted.add(name, fitted as Fitted<unknown>));
    this.whenFitted(() => fitted.value);
    return fitted;
  }

  whenFitted(settle: () => void): void {
    this.settlers.push(settle);
  }

  get keyed(): KeyTable {
    this.table ??= this.createTable();
    return this.table;
  }

  perKey<State extends Saveable>(name: string, create: () => State, onEvict?: (state: State) => void): PerKey<State> {
    const { keyed: table, keys } = this;
    const store = table.add(name, new ObjectStore(table.undoLog, create, onEvict));
    const stateOf = (id: number | undefined): State | undefined => (id === undefined ? undefined : store.at(id));
    const keyIn = (fields: Fields): string =>
      keyOf(keys.map((key) => normalised(cellText(fields.get(key.name) ?? "")) || undefined));
    return {
      current: (enters) => store.at(table.current(enters)),
      peek: () => stateOf(table.peek()),
      lookUp: (fields) => stateOf(table.idOf(keyIn(fields))),
      *entries() {
        for (const [key, id] of table.inOrderOfUse()) yield [key, store.at(id)];
      },
      clear: () => table.clear(),
    };
  }

  private watched<Read extends NumberColumn | ValueColumn>(columns: Read[]): Read[] {
    for (const { name, values } of columns) this.wild.watch(name, values);
    return columns;
  }

  /** Rows that belong to nobody would otherwise pass for one busy user. */
  private lackKey(row: number, part: number): undefined {
    const { frame, journal } = this.environment;
    if (frame.unkeyed[row] === 1 || journal.rehearsing) return;
    frame.unkeyed[row] = 1;
    if (journal.tally.unkeyed++ > 0) return;
    const { name } = this.keys[part];
    journal.warn(
      `column ${quote(name)}: ${whereIs(frame.batch.shape.dialect, frame.batch.line(row))} has no key, and all such rows ` +
        `count as one key. To leave them out, put filter '${name} present' first.`,
    );
  }

  /** Returns whether it was heard. */
  private reportLoss(maxKeys: number): boolean {
    if (this.environment.journal.rehearsing) return false;
    this.warn(
      `there are more than ${maxKeys} keys, so the least recently used are losing history that they still need, and ` +
        "start afresh if they come again. Raise maxKeys (--max-keys).",
    );
    return true;
  }

  private createTable(): KeyTable {
    const { settings } = this.environment;
    const { maxKeys = settings.maxKeys ?? DEFAULT_MAX_KEYS, keyTtl = settings.keyTtl } = this.step.options;
    const ttl = keyTtl === undefined ? Number.POSITIVE_INFINITY : milliseconds(keyTtl);
    const table = new KeyTable(maxKeys, ttl, isFitted(this.step) ? undefined : () => this.reportLoss(maxKeys));
    const parts = this.categories(this.keys).map(({ values }) => values);
    const times = keyTtl === undefined ? undefined : this.time().values;
    const [only] = parts;
    if (parts.length > 1)
      this.check((row) =>
        table.select(keyOf(parts.map((part, i) => part[row] ?? this.lackKey(row, i))), times?.[row] ?? Number.NaN),
      );
    else
      this.check((row) =>
        table.select(only?.[row] ?? (only && this.lackKey(row, 0)) ?? "", times?.[row] ?? Number.NaN),
      );
    return isFitted(this.step) ? this.learnt("$keys", table) : this.history("$keys", table);
  }
}
