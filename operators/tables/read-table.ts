import { holdsText, isUntyped, quote, TRAITS, type Value } from "../../src/core/contract/index.js";
import { type Batch, type Receiver, type Shape, whereIs } from "../../src/core/data/batch.js";
import { CellReader, parseNumber } from "../../src/core/data/cell-reader.js";
import type { Column, Texts } from "../../src/core/data/column.js";
import { DECLARATIONS, type DeclaredType } from "../../src/core/data/declared-types.js";
import { DataError, explainRejection, type Rejection } from "../../src/core/errors.js";
import { dateParser, habitsOf } from "../../src/core/input/dates.js";
import type { Faults } from "../../src/core/input/decoders.js";
import { findColumn } from "../../src/core/input/match-columns.js";
import { Survey } from "../../src/core/input/survey.js";
import { suggest } from "../../src/core/names.js";
import { environmentFor } from "../../src/core/run/environment.js";
import { Journal } from "../../src/core/run/journal.js";
import { type Environment, inputSchema } from "../../src/core/run/schema.js";
import { Views } from "../../src/core/run/views.js";
import type { Settings } from "../../src/core/spec/settings.js";
import { Fingerprint } from "../../src/stats/hashing/fingerprint.js";
import { TextIds } from "../../src/stats/hashing/text-ids.js";
import { joinKey, type TableColumn, type TableIndex, Versions } from "./table-index.js";

/** The types are first taken from so many rows. Only if a later row does not fit them are they taken from all. */
const FIRST_ROWS = 1000;

/** What a step wants of a table. */
export interface TableRequest {
  readonly name: string;
  readonly keys: readonly { readonly own: string; readonly theirs: string }[];
  readonly asOf: string | undefined;
  /** Undefined for all but the keys and the times. */
  readonly columns: readonly string[] | undefined;
  /** The columns as an earlier reading found them, whose types this one must keep. */
  readonly settled: readonly TableColumn[] | undefined;
  readonly settings: Settings;
  readonly warnings: string[];
}

/** Asks for passes over the table: each receiver that it yields is to be given the rows until it is `done`. */
export type TablePasses<Result> = Generator<Receiver & { readonly done: boolean }, Result, void>;

function malformed(rejection: Rejection): never {
  throw new DataError(`${explainRejection(rejection)}. Mend the table.`);
}

/** A key column is declared as the stream's is, so that both sides read a key alike. */
function declaredTypes({ keys, settled = [], settings: { types = {} } }: TableRequest): Record<string, DeclaredType> {
  const declared = new Map(Object.entries(types));
  for (const { own, theirs } of keys) if (Object.hasOwn(types, own)) declared.set(theirs, types[own]);
  for (const { name, type } of settled) {
    const given = declared.get(name);
    if (!isUntyped(type) && (given === undefined || DECLARATIONS[given].type !== type))
      declared.set(name, type as DeclaredType);
  }
  return Object.fromEntries(declared);
}

function* surveyed(request: TableRequest, rows: number): TablePasses<Environment> {
  const settings = { ...request.settings, types: declaredTypes(request) };
  const survey = new Survey(new CellReader(settings.nullValues), settings);
  const shapes = new Set<Shape>();
  const pass = {
    done: false,
    reject: malformed,
    push(batch: Batch): void {
      survey.add(batch);
      shapes.add(batch.shape);
      pass.done = survey.rows > rows;
    },
  };
  yield pass;
  if (survey.rows === 0) throw new DataError(`${request.name} has no rows.`);
  const names = new Set([...shapes].flatMap((shape) => shape.names));
  const journal = new Journal({ warning: (message) => request.warnings.push(`${request.name}, ${message}`) }, false);
  const columns = survey.columns().filter(({ name }) => names.has(name));
  return environmentFor({ settings, journal, wholeInput: !pass.done }, columns);
}

/** One part of the table's key. Numbers and times match by value, however either side spells them. */
interface KeyPart {
  at(row: number): string | undefined;
  spell(category: string): string;
}

function keyPart(column: Column, views: Views): KeyPart {
  const { isNumeric, isTime, isCoded } = TRAITS[column.type];
  const spelt = views.spellings(column);
  const values: Texts = spelt ?? views.categories(column);
  const at = (row: number): string | undefined => values[row];
  if (isTime) {
    const parse = dateParser(habitsOf(column));
    const spell = (category: string): string => String(parse(category) ?? category);
    return { at: (row) => values[row] && spell(values[row]), spell };
  }
  if (isNumeric && spelt === undefined) return { at, spell: (category) => String(parseNumber(category) ?? category) };
  return { at, spell: isCoded ? (category) => category.toLowerCase() : (category) => category };
}

/** Takes in a table's rows, whose columns have been surveyed. */
class IndexBuilder implements Receiver {
  /** The rows that were surveyed have misled, and the rest need not be read. */
  done = false;
  private readonly all: readonly Column[];
  private readonly columns: readonly Column[];
  private readonly buffers: readonly (Float64Array | Texts)[];
  private readonly values: Value[][];
  private readonly parts: readonly KeyPart[];
  private readonly timeBuffer: Float64Array | undefined;
  private readonly keys = new TextIds();
  private readonly keyOfRow: number[] = [];
  private readonly times: number[] = [];
  private readonly fingerprint = new Fingerprint();
  private readonly faults: Faults = new Map();
  private rows = 0;

  constructor(
    private readonly request: TableRequest,
    private readonly environment: Environment,
  ) {
    const views = new Views(environment, () => {});
    this.all = inputSchema(environment.intake.columns, environment.settings).columns;
    const keys = request.keys.map(({ theirs }) => this.column(theirs));
    const time = request.asOf === undefined ? undefined : this.column(request.asOf);
    const names = request.settled?.map(({ name }) => name) ?? request.columns;
    const chosen = names?.flatMap((name) => this.named(name));
    const columns = new Set(chosen ?? this.all.filter((column) => column !== time && !keys.includes(column)));
    // An output that had no type to begin with can hold numbers and text, but not booleans or times.
    const wasUntyped = ({ name }: Column): boolean =>
      !!request.settled?.some((it) => it.name === name && isUntyped(it.type));
    this.columns = Array.from(columns, (column) =>
      TRAITS[column.type].isCoded && wasUntyped(column) ? { ...column, type: "text" } : column,
    );
    this.parts = keys.map((key) => keyPart(key, views));
    this.timeBuffer = time && views.times(time, {});
    this.buffers = this.columns.map((column) => (holdsText(column.type) ? views.texts(column) : views.numbers(column)));
    this.values = this.columns.map(() => []);
    this.done = !environment.wholeInput && [...keys, ...this.columns].some(({ type }) => isUntyped(type));
  }

  readonly reject = malformed;

  push(batch: Batch): void {
    const { environment, faults, fingerprint } = this;
    if (this.done) return;
    environment.intake.decode(batch, faults);
    this.done = !environment.wholeInput && faults.size + environment.intake.lateColumns(batch.shape).length > 0;
    if (this.done) return;
    if (faults.size > 0) this.refuseStray(batch);
    for (let row = 0; row < batch.length; row++) {
      this.addKey(batch, row);
      for (let at = 0; at < this.buffers.length; at++) {
        const value = this.buffers[at][row];
        this.values[at].push(value);
        fingerprint.add(Number.isNaN(value) ? undefined : value);
      }
      this.rows++;
    }
  }

  finish(): TableIndex {
    const { rows, values, keys } = this;
    return {
      rows,
      columns: this.columns.map(({ name, path, type }) => ({ name, path, type })),
      values,
      keys,
      spellings: this.parts.map(({ spell }) => spell),
      versions: this.timeBuffer && new Versions(keys.size, this.keyOfRow, this.times),
      fingerprint: Array.from(this.fingerprint.words, (word) => (word >>> 0).toString(16).padStart(8, "0")).join(""),
      warnings: this.request.warnings,
    };
  }

  private addKey(batch: Batch, row: number): void {
    const { parts, keys, timeBuffer } = this;
    const key = parts.length === 1 ? (parts[0].at(row) ?? "") : joinKey(parts.map((part) => part.at(row)));
    this.fingerprint.add(key);
    if (timeBuffer === undefined) {
      if (keys.add(key) < this.rows) this.refuseTwin(batch, row);
      return;
    }
    const time = timeBuffer[row];
    if (Number.isNaN(time)) malformed({ ...placeOf(batch, row), column: this.request.asOf, reason: "it has no time" });
    this.keyOfRow.push(keys.add(key));
    this.times.push(time);
    this.fingerprint.add(time);
  }

  private refuseTwin(batch: Batch, row: number): never {
    const key = this.request.keys.map(({ theirs }) => {
      const cell = batch.cell(batch.shape.names.indexOf(this.column(theirs).name), row);
      return `${theirs} ${quote(this.environment.intake.reader.text(cell) ?? "")}`;
    });
    throw new DataError(
      `${placeOf(batch, row).where}: a second row for ${key.join(", ")}. ` +
        "Keep one or, if they are versions, name their column of times with asOf (--as-of).",
    );
  }

  private refuseStray(batch: Batch): never {
    const row = Math.min(...this.faults.keys());
    const { reason = "", column } = this.faults.get(row) ?? {};
    const isSettled = this.request.settled !== undefined;
    const remedy = isSettled
      ? "Mend the table, or fit the pipeline again"
      : `Mend the table${column === this.request.asOf ? "" : `, or pass --types ${column}=text`}`;
    throw new DataError(`${explainRejection({ ...placeOf(batch, row), column, reason })}. ${remedy}.`);
  }

  /** A name also stands for all the fields nested under it. */
  private named(name: string): Column[] {
    const within = this.all.filter((column) => column.path.length > 1 && column.name.startsWith(`${name}.`));
    return within.length > 0 && this.request.settled === undefined ? within : [this.column(name)];
  }

  private column(name: string): Column {
    const column = findColumn(this.all, name);
    if (column !== undefined) return column;
    const names = this.all.map((other) => other.name);
    throw new AbsentColumn(`${this.request.name} has no column ${quote(name)}. ${suggest(name, names, "columns")}`);
  }
}

class AbsentColumn extends DataError {}

function placeOf(batch: Batch, row: number): { where: string; line: number } {
  return { where: whereIs(batch.shape.dialect, batch.line(row)), line: batch.line(row) };
}

/** Reads a table by the rules for the input, but for this: any bad row is an error. */
export function* readTable(request: TableRequest): TablePasses<TableIndex> {
  for (let rows = FIRST_ROWS; ; rows = Number.POSITIVE_INFINITY) {
    const environment = yield* surveyed(request, rows);
    try {
      const builder = new IndexBuilder(request, environment);
      if (!builder.done) yield builder;
      if (!builder.done) return builder.finish();
    } catch (error) {
      if (!(error instanceof AbsentColumn) || environment.wholeInput) throw error;
    }
  }
}
