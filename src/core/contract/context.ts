import type { Form } from "../../stats/forms.js";
import type { KeyStore } from "../../stats/keyed/key-store.js";
import type { UndoLog } from "../../stats/keyed/undo-log.js";
import type { Saveable } from "../../stats/saveable.js";
import type { InputRow } from "../data/batch.js";
import type { Cell } from "../data/cell.js";
import type { Column, ColumnType, NumberColumn, Output, TextColumn, Value, ValueColumn } from "../data/column.js";
import type { ColumnKind } from "../data/column-types.js";
import type { TimeNotation } from "../time/parser.js";
import type { Emitter, EventClock, FreshRoles } from "./event-time.js";

/** Works on one row of the batch in hand: `row` indexes every column's buffer. */
export type RowFunction = (row: number) => void;

/** Has the effect of the kernel's transform, and if it `learns` of its `learn`, on each row from `from` up to `to`. */
export type Sweep = (from: number, to: number, learns: boolean) => void;

/** Sets a step's outputs for one row. */
export interface Transform extends RowFunction {
  /** @internal A faster way through many rows, for a kernel that rejects none. */
  readonly sweep?: Sweep | undefined;
}

/** A row being turned back into input, by column name. */
export type Fields = Map<string, Cell>;

/**
 * An operator bound to its columns. The engine calls it a row at a time and in order, which is why no result can
 * depend on how the input was cut.
 */
export interface Kernel {
  /** Called for each warm-up row before `bind`, and for each later row after it has been transformed. */
  learn?: RowFunction | undefined;
  /** Declares the output columns, once fitted. Returns the transform, which sets each of them for a row. */
  bind(out: Outputs): Transform | undefined;
  /** Release the warm-up rows that are held: later steps were fitted on them as `finish` let them out, or no more will come. */
  endWarmup?(): void;
  /** The input has ended: release the rows that are held. */
  finish?(): void;
  /** What has been learnt, for people: plain data. It must change nothing. */
  describe?(): unknown;
  /**
   * In a supervised step that is not `heldOut`: the most values (codes, bins, coefficients) that were fitted to the
   * labels for one output. Where the warm-up has few rows for each, the engine warns that their labels show.
   */
  labelParameters?: (() => number) | undefined;
  /** `learn` is shown even the numbers whose squares overflow, which other kernels get as gaps. */
  readonly learnsAnyNumber?: boolean | undefined;
  /** Undoes the transform, in place. */
  inverse?: ((fields: Fields) => void) | undefined;
}

/**
 * Which columns a step works on: by default, those of these types; if named, also those in brackets.
 * `number`; `text`; `category`: text and boolean (any); `datetime` (number, text); `any`.
 */
export type { ColumnKind };

export interface ValueReading {
  /** A value of another type is given as text, and the input may lack the column. */
  readonly lenient?: boolean;
  /** The values are to be told apart, so it matters that `3.1` and `3.10` are one number. */
  readonly asIdentities?: boolean;
}

/** Columns by name, or as `choose` gave them. Left out, they are the step's `columns` option or its default. */
export type Choice = readonly (string | Column)[];

/** The columns that come into a step. Asking for values binds a buffer, which the engine fills for every batch. */
export interface ColumnAccess {
  readonly columns: readonly Column[];
  /** The same, for a step that chooses among them by itself. A pause then ends no warm-up while more may come. */
  everyColumn(): readonly Column[];
  /** The step's own columns, without reading them. The default leaves out the target, the keys, the time and `except`. */
  choose(kind: ColumnKind, except?: readonly (string | undefined)[]): Column[];
  /** The column of this name; it is an error if there is none. */
  column(name: string): Column;
  find(name: string): Column | undefined;
  /** An option that maps column names to values, keyed by the names that the columns really have. */
  byColumn<T>(option: Readonly<Record<string, T>>): Map<string, T>;
  /** A row with anything else in one of these columns is a bad row. */
  numbers(choice?: Choice): NumberColumn[];
  /** Text as it stands. A column that is passed as such, not by name, may be of any type. */
  texts(choice?: Choice): TextColumn[];
  /** Text to compare: in NFC, with numbers in their shortest form. A repeated category is the same string. */
  categories(choice?: Choice): TextColumn[];
  /** Call the result for a category that is not `known`: it warns, once, if only case or spaces make it so. */
  misspellings(column: TextColumn, known: () => Iterable<string>): RowFunction;
  /** Epoch milliseconds, from datetimes, epoch numbers or text. The notation defaults to `format` and `timezone`. */
  times(choice?: Choice, notation?: TimeNotation): NumberColumn[];
  /** Each column as its own type, with text as categories. */
  values(choice?: Choice, reading?: ValueReading): ValueColumn[];
  /** A test for a gap that does not mind what else the column holds. */
  gaps(column: Column): (row: number) => boolean;
  /** Input with a header must have these, although they are read leniently or not at all. The target may be absent. */
  require(columns: readonly Column[]): void;
  /** How the rows in hand differ from the incoming columns. Rows of one shape get the same object. */
  mismatch(): Mismatch;
  /** Text as a decimal in the notation of the rows in hand, leading zeros and all; undefined if it is none. */
  decimal(text: string): number | undefined;
}

/** The names of the columns that rows lack, and of those that they have besides. */
export interface Mismatch {
  readonly absent: ReadonlySet<string>;
  readonly extra: readonly string[];
}

/** Parameters derived from what has been learnt. */
export interface Derived<Parameters> {
  readonly value: Parameters;
}

/** State for each value of the step's key. `current` and `peek` go by the row in hand. */
export interface PerKey<State> {
  /** Made if need be, and marked as used. For a row that `enters` no history it is neither, and may be an empty stand-in. */
  current(enters?: boolean): State;
  peek(): State | undefined;
  /** For a row that is being inverted. */
  lookUp(fields: Fields): State | undefined;
  /** Least recently used first. */
  entries(): Iterable<[key: string, state: State]>;
  /** Forgets every key, and so this step's other keyed state too. */
  clear(): void;
}

/** The keys behind `perKey`, for stores that keep the state of all of them in a few typed arrays. */
export interface KeyedState {
  readonly undoLog: UndoLog;
  /** Whether to evict a key would change its next results. By default it would. */
  isLive: (id: number) => boolean;
  /** The name is unique in the step, and part of the file format. */
  add<Store extends KeyStore>(name: string, store: Store): Store;
  /** The number of the key of the row in hand; see `PerKey.current`. */
  current(enters?: boolean): number;
}

/** A step's state. Only what is registered here is saved; each name is unique in its step and part of the file format. */
export interface StateAccess {
  /** State that `learn` builds. It is saved in models, and merged if it can be. */
  learnt<State extends Saveable>(name: string, state: State): State;
  /**
   * Plain data derived from it: when the warm-up ends, and again at row counts fixed by what the operator learns.
   * If a later attempt fails, the last value stays. A model holds the value, so it is not derived again on loading,
   * but it must then have the `form`, if one is given.
   */
  fitted<Parameters>(
    name: string,
    derive: (previous: Parameters | undefined) => Parameters,
    form?: Form,
  ): Derived<Parameters>;
  /** Runs when the fitting or the loading has ended, before `bind`. */
  whenFitted(settle: () => void): void;
  /** State that the transform advances. It is saved in checkpoints, and empty in a model. */
  history<State extends Saveable>(name: string, state: State): State;
  /** History, or in an operator that fits, learnt state, for each key: bounded by `maxKeys` and `keyTtl`. */
  perKey<State extends Saveable>(name: string, create: () => State, onEvict?: (state: State) => void): PerKey<State>;
  /** @internal False while rows only read the history. */
  readonly admitsRows: boolean;
  /** @internal */
  readonly keyed: KeyedState;
}

export interface Target {
  readonly name: string;
  readonly type: ColumnType;
  /** In sorted order, the positive class last; undefined for a numeric target. */
  readonly classes: readonly string[] | undefined;
  /** The label as a number or an index into `classes`; NaN if the row has none. */
  at(row: number): number;
}

/** Gives texts a type, as the warm-up does for a column of the input. */
export interface Typing {
  /** Call it from `learn`. */
  see(text: string | undefined): void;
  /** Known from `bind` on. */
  readonly type: ColumnType;
  /** The text as a value of that type. What is of another type stays text. */
  read(text: string | undefined): Value;
}

/** The columns that play a part in a pipeline. */
export interface RoleAccess {
  /** Only in an operator that declares `supervision`. */
  readonly target: Target;
  /** The target column as categories, for a step that takes classes as they come. Later input may lack it. */
  labels(): TextColumn;
  /** The step's `by` columns. An operator that keeps history defaults to the pipeline's key. */
  readonly keys: readonly Column[];
  /** The name of the step's `time` column, or else the pipeline's. */
  readonly timeName: string | undefined;
  /**
   * That column, in epoch milliseconds; it is an error if there is none. `reach` is the longest span of time that the step
   * looks at, by which a wild time is told from mere disorder.
   */
  time(reach?: number): NumberColumn;
  /** The stream's clock, by that column, to set timers on. */
  clock(reach?: number): EventClock;
}

/** What a row is to the pipeline. */
export interface RowAccess {
  /** The row's place in the input, from 0. */
  rowNumber(row: number): number;
  /** Whether this row is one that the pipeline learns from, or has learnt from in the warm-up. */
  isTraining(row: number): boolean;
  /** Whether the steps were fitted on this row before they came to transform it. */
  isWarmup(row: number): boolean;
  /** No later step will learn from this row. */
  setAside(row: number): void;
}

/** How a step says that something is wrong. */
export interface Reporting {
  /** Runs before `learn` and the transform. It is the place to reject a row that both must refuse. */
  check(guard: RowFunction): void;
  /** Turns the row in hand away. Do it before changing any state. */
  reject(reason: string, column?: string): never;
  /** @internal Says that the transform may `reject`, so that earlier steps keep such a row out of their history. */
  rejectsRows(): void;
  /** The step cannot run on these columns, or be fitted on these rows. */
  fail(problem: string): never;
  /** Each message is given once. */
  warn(message: string): void;
  /** Counts the row as out of time order, once however many steps find it so. `hint` is given the lateness in force. */
  countLate(row: number, hint?: (lateness: number) => string): void;
  /** Counts a result that became a gap on its way to an output, which counts its own. */
  countNonFinite(): void;
  reportDrift(row: number, column: string): void;
}

/** All that an operator is given. A simple one needs only its columns. */
export interface StepContext extends ColumnAccess, StateAccess, RoleAccess, RowAccess, Reporting {
  /** The step's `seed`, or else the pipeline's. */
  readonly seed: number;
  /** The step's `suffix`, which `Outputs.replace` applies. */
  readonly suffix: string | undefined;
  /** The step is fitted on all of the input, not on a warm-up. */
  readonly wholeInput: boolean;
  /** Only in an operator that declares `findsTypes`. It is saved under `name`. */
  typing(name: string): Typing;
  /** @internal */
  readonly keyed: KeyedState;
}

export interface OutputOptions {
  /** The default is `number`. */
  readonly type?: ColumnType | undefined;
  /** What it is made from. The default is the step's columns. */
  readonly from?: readonly Column[];
  /** Columns that it depends on besides, and that `dropOriginal` leaves. */
  readonly guidedBy?: readonly Column[] | undefined;
  readonly period?: number | undefined;
  /** Of a `vector`. The default is that of the vector which it is made from. */
  readonly size?: number | undefined;
  /** @internal In `append`: where it goes in nested output. The default is beside the first column of `from`. */
  readonly path?: readonly string[];
  /** No later step picks it by itself. */
  readonly reserved?: boolean;
  /** In `replace`: write every value afresh, also one that has not changed. */
  readonly respell?: boolean;
}

/** A row taken out of the stream. It is immutable, and may be kept in saved history as it is. */
export interface HeldRow extends InputRow {
  /** What earlier steps wrote. */
  readonly values: readonly Value[];
  readonly number: number;
  readonly role: number;
  /** It was added after the row whose number it has, and shares its label. */
  readonly isCopy?: boolean;
}

/** For a step that delays, reorders or adds rows. Only the rows that it releases go on; `fill` sets its own columns. */
export interface Holder {
  hold(row: number): HeldRow;
  release(row: HeldRow, fill?: RowFunction): void;
  /** Releases a new row, like this one but for what `fill` sets. */
  add(like: HeldRow, fill?: RowFunction): void;
  drop(row: HeldRow): void;
}

/** What a step does to the columns and the rows. `suffix` and `dropOriginal` are applied here. */
export interface Outputs {
  /** The result takes the column's place. Pass the column as it was read, and unchanged values keep their spelling. */
  replace(column: Column, options?: OutputOptions): Output;
  append(name: string, options?: OutputOptions): Output;
  /** Appends `{column}_{label}`. */
  derive(column: Column, label: string | number, options?: OutputOptions): Output;
  remove(columns: readonly Column[]): void;
  /** Keeps `dropOriginal` off these of the step's columns, which it has looked at and makes nothing from. */
  spare(columns: readonly Column[]): void;
  /** Keeps only these of the incoming columns, in this order, and none that turn up after the warm-up. */
  select(columns: readonly Column[]): void;
  /** Where rows lack one of these columns, later steps and the output find it there, and empty. */
  supply(columns: readonly Column[]): void;
  rename(column: Column, name: string): void;
  /** Makes this the target of the later steps. */
  setTarget(column: Column): void;
  /** Rows that leave the pipeline as objects will be `{features, target}` pairs. */
  pairWithTarget(): void;
  /** Returns a function that sends the row in hand to the side output. The step still learns from it. */
  dropper(): () => void;
  holder(): Holder;
  /** Only in an operator that declares `emits`. The rows that it does not drop count as absorbed. */
  emitter(roles?: FreshRoles): Emitter;
}
