import type { Form } from "../../stats/forms.js";
import type { Saveable } from "../../stats/saveable.js";
import type {
  Choice,
  Derived,
  Fields,
  Kernel,
  PerKey,
  RowFunction,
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
import type { LabelQueue } from "../labels/label-queue.js";
import { isFitted, type PlannedStep } from "../spec/plan.js";
import { DOUBLING, Fitted, NEVER, periodic } from "../state/fitted.js";
import { JumpBackups } from "../state/jump-backups.js";
import { KeyTable } from "../state/key-table.js";
import { ObjectStore } from "../state/object-store.js";
import { remember, rememberAll } from "../state/remember.js";
import { type SavedGroup, StateGroup } from "../state/state-group.js";
import { milliseconds, TIME_UNITS } from "../time/duration.js";
import { ASIDE, WARMUP } from "./frame.js";
import { FreshRows } from "./fresh-rows.js";
import { keyOf, keyReader } from "./key-selection.js";
import type { Environment, Schema } from "./schema.js";
import { StepClock } from "./step-clock.js";
import { StepColumns } from "./step-columns.js";
import { bindTarget, type Classes, targetColumn } from "./target.js";
import { WildValues } from "./wild-values.js";

const NOTHING = (): void => {};
const DEFAULT_MAX_KEYS = 100_000;

export interface SavedLearning {
  learnt: SavedGroup;
  fitted: SavedGroup;
}

/** A row that is further ahead than this is backed up as if it were wild, however long the step's reach. */
const MOST_DISORDER = 30 * TIME_UNITS.days;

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
  /** In a step that emits rows of its own. */
  readonly fresh: FreshRows | undefined;
  /** In the step that stands for the settings of late labels. */
  labelQueue: LabelQueue | undefined;
  admitsRows = true;
  /** In a step that keeps keys by time, or asks for it. */
  ownClock: StepClock | undefined;
  private table: KeyTable | undefined;
  private timeColumn: NumberColumn | undefined;
  private reach: number | undefined;
  private keyAt: (row: number) => string = () => "";
  private hasHinted = false;
  /** How many guards it takes before the key and the time can be read. */
  private keyGuardAt = 0;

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
    if (step.definition.emits) this.fresh = this.history("$fresh", new FreshRows(environment));
    this.kernel = step.definition.create(this, step.options);
    this.guardTime();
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

  override misspellings(column: TextColumn, known: () => Iterable<string>): RowFunction {
    const checkSpelling = super.misspellings(column, known);
    return (row) => {
      if (!this.isTraining(row)) this.environment.journal.tally.unknown++;
      checkSpelling(row);
    };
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

  time(reach?: number): NumberColumn {
    if (reach !== undefined) this.reach = Math.max(this.reach ?? 0, reach);
    if (this.timeColumn !== undefined) return this.timeColumn;
    [this.timeColumn] = this.times([
      this.timeName ?? this.fail("it needs a time column. Name one with time (--time)."),
    ]);
    this.keyGuardAt = this.guards.length;
    return this.timeColumn;
  }

  clock(reach?: number): StepClock {
    const column = this.time(reach);
    this.ownClock ??= new StepClock(this, column);
    return this.ownClock;
  }

  get keyTtl(): number {
    const { keyTtl = this.environment.settings.keyTtl } = this.step.options;
    return keyTtl === undefined ? Number.POSITIVE_INFINITY : milliseconds(keyTtl);
  }

  /** Notes how the history stands, and returns what puts it back. Unless `manyRows`, it may have moved by one row only. */
  remember(manyRows: boolean): () => void {
    const { state } = this;
    if (state.history.members.size === 0) return NOTHING;
    if (manyRows || this.ownClock?.isActive) return rememberAll(state.history);
    const undos: (() => void)[] = [];
    for (const member of state.history.members.values()) undos.push(remember(member));
    return () => {
      for (const undo of undos) undo();
    };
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

  countLate(row: number, hint?: (lateness: number) => string): void {
    const { frame, journal, settings } = this.environment;
    if (hint !== undefined && !this.hasHinted && !journal.rehearsing) {
      this.hasHinted = true;
      const where = whereIs(frame.batch.shape.dialect, frame.batch.line(row));
      this.warn(`${where} ${hint(milliseconds(settings.lateness ?? "0"))}`);
    }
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

  get keepsHistoryByKey(): boolean {
    return this.table !== undefined && !isFitted(this.step) && this.keys.length > 0;
  }

  /** Forgets the history of the other keys, and closes none of their windows. */
  retainKeys(isKept: (key: string) => boolean): void {
    this.keyed.retain(isKept);
    this.ownClock?.clearOrphanTimers();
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
    const { maxKeys = this.environment.settings.maxKeys ?? DEFAULT_MAX_KEYS } = this.step.options;
    const table = new KeyTable(maxKeys, this.keyTtl, isFitted(this.step) ? undefined : () => this.reportLoss(maxKeys));
    this.keyAt = keyReader(this);
    this.keyGuardAt = this.guards.length;
    if (Number.isFinite(this.keyTtl)) this.time();
    return isFitted(this.step) ? this.learnt("$keys", table) : this.history("$keys", table);
  }

  /** Has the clock and the table turn to each row. */
  private guardTime(): void {
    const { table, keyAt, timeColumn, guards } = this;
    if (timeColumn === undefined || (table === undefined && this.ownClock === undefined)) {
      if (table !== undefined) guards.splice(this.keyGuardAt, 0, (row) => table.select(keyAt(row), Number.NaN));
      return;
    }
    const clock = this.clock();
    const { trusted } = clock;
    const times = timeColumn.values;
    if (table === undefined) {
      guards.push((row) => clock.turnTo(row));
      return;
    }
    const expires = Number.isFinite(this.keyTtl);
    let backups: JumpBackups | undefined;
    if (clock.isActive) {
      table.expiresEarly = false;
      trusted.tolerance = Math.max(trusted.tolerance, 2 * (this.reach ?? 0));
    } else if (!isFitted(this.step)) {
      const disorder = Math.min(MOST_DISORDER, 1000 * (this.reach ?? MOST_DISORDER));
      clock.notableJump = Math.max(trusted.tolerance, disorder, 2 * (this.reach ?? 0));
      backups = this.history("$backups", new JumpBackups(table, clock.notableJump));
    }
    guards.splice(this.keyGuardAt, 0, (row) => {
      const key = keyAt(row);
      clock.turnTo(row);
      table.select(key, expires ? times[row] : Number.NaN, trusted.now);
      backups?.see(key, times[row], trusted.now);
    });
  }
}
