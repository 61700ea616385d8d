import { BATCH_ROWS, type Batch, Shape } from "../../core/data/batch.js";
import type { Cell } from "../../core/data/cell.js";
import type { DeclaredType } from "../../core/data/declared-types.js";
import { DataError, quote } from "../../core/errors.js";
import type { TimeZone } from "../../core/time/zone.js";
import { DEFAULT_LIMITS, type ReadOptions } from "../reader.js";
import { decoding } from "./faults.js";
import { type Constant, type DataType, declaredTypeOf, type Field, flatten, type StoredDialect } from "./types.js";
import { NULL, type Piece, Values, Words } from "./values.js";

/** Reads one column of a row group. `start` never goes back, but may pass over rows that were not wanted. */
export type ColumnReader = (start: number, count: number) => Piece[];

export interface RowGroup {
  readonly rows: number;
  /** How much of the file it takes. */
  readonly bytes: number;
  /** Opens a column, by its place among the flattened fields. */
  open(column: number): ColumnReader;
}

interface TableOptions extends Pick<ReadOptions, "maxColumns"> {
  /** What a message calls the file. */
  readonly subject: string;
  readonly source?: string | undefined;
  readonly constants?: readonly Constant[] | undefined;
}

/** A file's columns, and its rows as batches. A column is decoded only when a batch is asked for it. */
export class Table {
  readonly shape: Shape;
  readonly types: readonly DataType[];
  private readonly constants: readonly Constant[];
  private readonly subject: string;
  private rowsBefore = 0;
  private latest: ColumnBatch | undefined;

  constructor(
    own: readonly Field[],
    { subject, source, constants = [], maxColumns = DEFAULT_LIMITS.maxColumns }: TableOptions,
  ) {
    this.subject = subject;
    this.constants = constants.filter(({ field }) => !own.some(({ name }) => name === field.name));
    const fields = [...own, ...this.constants.map(({ field }) => field)];
    const columns = flatten(fields);
    if (columns.length > maxColumns)
      throw new DataError(`${subject} has more than ${maxColumns} columns. Raise --max-columns if that is right.`);
    const declared = new Map<string, DeclaredType | undefined>();
    for (const { path, field } of columns) {
      const name = path.join(".");
      if (declared.has(name)) throw new DataError(`${subject} has two columns named ${quote(name)}. Rename one.`);
      declared.set(name, declaredTypeOf(field.type));
    }
    const types = Object.fromEntries([...declared].filter((entry): entry is [string, DeclaredType] => !!entry[1]));
    const dialect: StoredDialect = { typed: true, fixed: true, unit: "row", source, types, fields };
    this.shape = new Shape(
      columns.map(({ path }) => path),
      dialect,
    );
    this.types = columns.map(({ field }) => field.type);
  }

  *batches(group: RowGroup): Generator<ColumnBatch> {
    const readers: ColumnReader[] = [];
    const stored = this.types.length - this.constants.length;
    for (let start = 0; start < group.rows; start += BATCH_ROWS) {
      const length = Math.min(BATCH_ROWS, group.rows - start);
      const read = (column: number): Piece[] =>
        decoding(`${this.subject}, in column ${quote(this.shape.names[column])},`, () => {
          readers[column] ??= column < stored ? group.open(column) : repeat(this.constants[column - stored].cell);
          return readers[column](start, length);
        });
      this.latest = new ColumnBatch(this, length, this.rowsBefore + start + 1, read, this.latest);
      yield this.latest;
    }
    this.rowsBefore += group.rows;
  }
}

function repeat(cell: Cell): ColumnReader {
  const values = Values.of([cell]).asDictionary();
  const slots = new Int32Array(BATCH_ROWS).fill(cell === null ? NULL : 0);
  return (_, count) => [{ values, slots: slots.subarray(0, count) }];
}

function gather(numbers: Float64Array, slots: Int32Array, into: Float64Array, at: number): void {
  for (let i = 0; i < slots.length; i++) into[at + i] = slots[i] < 0 ? Number.NaN : numbers[slots[i]];
}

export class ColumnBatch implements Batch {
  readonly shape: Shape;
  private readonly ready: Piece[][] = [];
  private readonly used: (Piece[] | undefined)[];

  constructor(
    private readonly table: Table,
    readonly length: number,
    private readonly firstLine: number,
    private readonly read: (column: number) => Piece[],
    before: ColumnBatch | undefined,
  ) {
    this.shape = table.shape;
    this.used = table.types.map(() => undefined);
    // What the last batch needed is decoded now, so that damage is not met with a row half written.
    for (const [column, pieces] of before?.used.entries() ?? []) if (pieces) this.ready[column] = read(column);
  }

  /** The column's rows, in order: more than one piece where a page ends among them. */
  pieces(column: number): readonly Piece[] {
    this.used[column] ??= this.ready[column] ?? this.read(column);
    return this.used[column];
  }

  cell(column: number, row: number): Cell {
    const pieces = this.pieces(column);
    let [piece, at] = [0, row];
    while (at >= pieces[piece].slots.length) at -= pieces[piece++].slots.length;
    return pieces[piece].values.cell(pieces[piece].slots[at]);
  }

  line(row: number): number {
    return this.firstLine + row;
  }

  raw(): undefined {
    return undefined;
  }

  numbers(column: number, into: Float64Array): void {
    const { kind } = this.table.types[column];
    this.fill(column, into, kind === "int" || kind === "float" || kind === "duration");
  }

  times(column: number, into: Float64Array, zone: TimeZone): void {
    const type = this.table.types[column];
    this.fill(column, into, type.kind === "date" || type.kind === "timestamp");
    if (type.kind === "timestamp" && type.zone !== undefined) return;
    for (let row = 0; row < this.length; row++) if (!Number.isNaN(into[row])) into[row] = zone.toInstant(into[row]);
  }

  texts(column: number, into: (string | undefined)[]): boolean {
    let row = 0;
    for (const { values, slots } of this.pieces(column)) {
      for (let i = 0; i < slots.length; i++) {
        const cell = values.cell(slots[i]);
        into[row++] = typeof cell === "string" && cell !== "" ? cell : undefined;
      }
    }
    return false;
  }

  private fill(column: number, into: Float64Array, isOfKind: boolean): void {
    into.fill(Number.NaN, 0, this.length);
    let at = 0;
    for (const { values, slots } of isOfKind ? this.pieces(column) : []) {
      if (values instanceof Words) gather(values.numbers, slots, into, at);
      at += slots.length;
    }
  }
}
