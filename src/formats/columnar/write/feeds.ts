// How the values of one output column get into a builder, and which type they ask for.
import { BATCH_ROWS, type Batch, type Dialect } from "../../../core/data/batch.js";
import { type Cell, Verbatim } from "../../../core/data/cell.js";
import type { Output } from "../../../core/data/column.js";
import { type ColumnType, holdsText, isUntyped, TRAITS } from "../../../core/data/column-types.js";
import { declarationOf, readerFor } from "../../../core/data/declared-types.js";
import type { Layout, OutputColumn } from "../../../core/data/layout.js";
import type { VectorOutput } from "../../../core/data/vector.js";
import { dateParser } from "../../../core/input/dates.js";
import type { TimeParser } from "../../../core/time/parser.js";
import { roundedText } from "../../write/rounded-double.js";
import { ColumnBatch } from "../batch.js";
import { timestampText } from "../spellings.js";
import { type DataType, DOUBLE, declaredTypeOf, type Field, INT32, INT64, isSameType, STRING } from "../types.js";
import { type Builder, WordBuilder } from "./builders.js";
import { fits, scaled, stampOf } from "./fit.js";

export interface Feed {
  /** The type that the column asks for, unless only its cells can tell. */
  readonly type: DataType | undefined;
  readonly isTime: boolean;
  cell(batch: Batch, row: number): Cell;
  /** A quick test that a row of this batch fits, or undefined if all do. The rest are tried by their cells. */
  sureOf(field: Field, batch: Batch): ((row: number) => boolean) | undefined;
  add(builder: Builder, batch: Batch, rows: Readonly<Int32Array>, count: number): void;
}

const BOOLEAN: DataType = { kind: "boolean" };
const INSTANT: DataType = { kind: "timestamp", digits: 6, zone: "UTC" };
const NEVER_SURE = (): boolean => false;
/** For fewer rows, it does not pay to decode a whole batch's column. */
const FEW_ROWS = 8;

const holdsAnything = ({ type, nullable }: Field): boolean => type.kind === "string" && nullable;
const holdsDoubles = ({ type, nullable }: Field): boolean => type.kind === "float" && type.bits === 64 && nullable;

function addCells(feed: Feed, builder: Builder, batch: Batch, rows: Readonly<Int32Array>, count: number): void {
  for (let i = 0; i < count; i++) builder.add(feed.cell(batch, rows[i]));
}

function timeCell(milliseconds: number, isInstant: boolean): string {
  const whole = Math.floor(milliseconds);
  return timestampText(BigInt(whole) * 1000n + BigInt(Math.round((milliseconds - whole) * 1000)), 6, isInstant);
}

/** What a step wrote. */
export class OutputFeed implements Feed {
  readonly type: DataType | undefined;
  readonly isTime = false;

  constructor(
    private readonly output: Output,
    type: ColumnType,
    private readonly precision: number | undefined,
  ) {
    const { isNumeric, isTime, isCoded } = TRAITS[type];
    if (!isUntyped(type))
      this.type = isNumeric ? (output.isWhole ? INT32 : DOUBLE) : isTime ? INSTANT : isCoded ? BOOLEAN : STRING;
  }

  cell(_: Batch, row: number): Cell {
    const { output, precision } = this;
    const value = output.get(row);
    if (typeof value !== "number") return value ?? null;
    if (this.type === INSTANT) return timeCell(value, true);
    const isRounded = precision !== undefined && !output.isUnchanged(row);
    return TRAITS[output.type].toCell(isRounded ? Number(roundedText(value, precision)) : value);
  }

  sureOf(field: Field): ((row: number) => boolean) | undefined {
    const { numbers, texts } = this.output;
    if (holdsAnything(field)) return undefined;
    if (texts.length > 0 || field.type !== this.type) return NEVER_SURE;
    if (this.type === INT32) return (row) => (numbers[row] | 0) === numbers[row];
    return this.type === INSTANT ? NEVER_SURE : undefined;
  }

  add(builder: Builder, batch: Batch, rows: Readonly<Int32Array>, count: number): void {
    const isPlain =
      builder.field.type === this.type &&
      this.type !== INSTANT &&
      (this.precision === undefined || this.type !== DOUBLE);
    if (isPlain && builder instanceof WordBuilder) builder.addDoubles(this.output.numbers, rows, count);
    else addCells(this, builder, batch, rows, count);
  }
}

const fieldOf = (name: string, type: DataType): Field => ({ name, type, nullable: true });
const listOf = (type: DataType): DataType => ({ kind: "list", item: fieldOf("item", type) });

/** The vectors that a step wrote. */
export class VectorFeed implements Feed {
  readonly type: DataType = {
    kind: "struct",
    fields: [fieldOf("size", INT32), fieldOf("indices", listOf(INT32)), fieldOf("values", listOf(DOUBLE))],
  };
  readonly isTime = false;

  constructor(
    private readonly output: VectorOutput,
    private readonly precision: number | undefined,
  ) {}

  cell(_: Batch, row: number): Cell {
    const { precision } = this;
    const vector = this.output.vectors[row];
    if (vector === undefined || precision === undefined) return vector ?? null;
    return { ...vector, values: vector.values.map((x) => Number(roundedText(x, precision))) };
  }

  sureOf(field: Field): ((row: number) => boolean) | undefined {
    return isSameType(field.type, this.type) ? undefined : NEVER_SURE;
  }

  add(builder: Builder, batch: Batch, rows: Readonly<Int32Array>, count: number): void {
    addCells(this, builder, batch, rows, count);
  }
}

/** An untouched column of a Parquet or Arrow file. */
export class StoredFeed implements Feed {
  readonly type: DataType;
  readonly isTime = false;
  private readonly verdicts = new WeakMap<Field, boolean>();

  constructor(
    readonly at: number,
    private readonly stored: Field,
  ) {
    this.type = stored.type;
  }

  /** Unless `types` has declared it to be something else. */
  static suits({ output, declared }: OutputColumn, { type }: Field): boolean {
    return output === undefined && (declared === undefined || declared === declaredTypeOf(type));
  }

  cell(batch: Batch, row: number): Cell {
    return batch.cell(this.at, row);
  }

  sureOf(field: Field): ((row: number) => boolean) | undefined {
    return this.isLike(field) || holdsAnything(field) ? undefined : NEVER_SURE;
  }

  add(builder: Builder, batch: Batch, rows: Readonly<Int32Array>, count: number): void {
    if (!(batch instanceof ColumnBatch && this.isLike(builder.field))) {
      addCells(this, builder, batch, rows, count);
      return;
    }
    let [i, first] = [0, 0];
    for (const { values, slots } of batch.pieces(this.at)) {
      for (; i < count && rows[i] - first < slots.length; i++) builder.addFrom(values, slots[rows[i] - first]);
      first += slots.length;
    }
  }

  private isLike(field: Field): boolean {
    const isLike =
      this.verdicts.get(field) ?? (isSameType(field.type, this.type) && (field.nullable || !this.stored.nullable));
    this.verdicts.set(field, isLike);
    return isLike;
  }
}

const HAS_OFFSET = /(?:Z|UTC|GMT|:\d\d(?:\.\d+)? ?[+-]\d\d:?\d\d)\b/;
const numbers = /* @__PURE__ */ new Float64Array(BATCH_ROWS);

/** An untouched column of text, JSON or objects, which has the type that the warm-up found or `types` declared. */
export class InputFeed implements Feed {
  readonly type: DataType | undefined;
  readonly isTime: boolean;
  private readonly epochPower: number | undefined;
  private readonly hasPlainNumbers: boolean;
  private parseTime: TimeParser | undefined;

  constructor(
    private readonly layout: Layout,
    private readonly column: OutputColumn,
    private readonly dialect: Dialect,
    firstCell: Cell,
  ) {
    const { type, declared, input } = column;
    const { isNumeric, isTime, isCoded } = TRAITS[type];
    const { isWhole, epochPower } = declarationOf(column);
    [this.isTime, this.epochPower] = [isTime, epochPower];
    if (epochPower !== undefined)
      this.type = declared === "epoch_ns" ? { kind: "timestamp", digits: 9, zone: "UTC" } : INSTANT;
    else if (input?.quoted || (holdsText(type) && (declared !== undefined || !dialect.typed))) this.type = STRING;
    else if (isNumeric)
      this.type = isWhole || (declared === undefined && typeof firstCell === "bigint") ? INT64 : DOUBLE;
    else if (isCoded && !isTime) this.type = BOOLEAN;
    this.hasPlainNumbers = this.type === DOUBLE && column.at >= 0 && layout.reader.takesPlainNumbers;
  }

  cell(batch: Batch, row: number): Cell {
    const { layout, column, type, epochPower } = this;
    const raw = layout.typedCell(column, batch, row);
    const cell = typeof raw === "string" && (type === STRING || !(type || this.isTime)) ? raw : this.read(raw);
    const count =
      epochPower === undefined || cell === null || cell === undefined ? undefined : scaled(cell, epochPower + 6);
    return count === undefined ? cell : timestampText(count, 9, true);
  }

  sureOf(field: Field, batch: Batch): ((row: number) => boolean) | undefined {
    if (holdsAnything(field)) return undefined;
    if (!(this.hasPlainNumbers && holdsDoubles(field) && batch.numbers)) return NEVER_SURE;
    let [asked, plain]: [number, Float64Array | undefined] = [0, undefined];
    return (row) => {
      if (++asked === FEW_ROWS) {
        plain = new Float64Array(batch.length);
        batch.numbers?.(this.column.at, plain);
      }
      return plain !== undefined && !Number.isNaN(plain[row]);
    };
  }

  add(builder: Builder, batch: Batch, rows: Readonly<Int32Array>, count: number): void {
    if (
      !(
        this.hasPlainNumbers &&
        count > FEW_ROWS &&
        holdsDoubles(builder.field) &&
        batch.numbers &&
        builder instanceof WordBuilder
      )
    ) {
      addCells(this, builder, batch, rows, count);
      return;
    }
    batch.numbers(this.column.at, numbers);
    for (let i = 0; i < count; i++) {
      if (Number.isNaN(numbers[rows[i]])) builder.add(this.cell(batch, rows[i]));
      else builder.addWord(numbers[rows[i]]);
    }
  }

  /** JSON leaves its strings as they are, and no format respells a time. Here both have to be values of the type. */
  private read(cell: Cell): Cell {
    if (cell instanceof Date && Number.isNaN(cell.getTime())) return null;
    if (typeof cell !== "string" || (this.isTime && stampOf(cell) !== undefined)) return cell;
    const { type, declared, input = {} } = this.column;
    if (this.type !== DOUBLE && TRAITS[type].isNumeric && /^-?[1-9]\d*$/.test(cell)) return new Verbatim(cell);
    this.parseTime ??= dateParser(input);
    const x = TRAITS[type].read(readerFor(this.layout.reader, declared), cell, this.dialect, this.parseTime);
    if (x === undefined || Number.isNaN(x)) return x === undefined ? cell : null;
    if (!this.isTime) return TRAITS[type].toCell(x);
    const text = timeCell(x, HAS_OFFSET.test(cell));
    return cell.includes(":") ? text : text.replace(/T00:00:00$/, "");
  }
}

/** Whether a row can go into a column. A field of a struct that is null has no need of a value. */
export function rowFits(feed: Feed, field: Field, isInStruct: boolean, batch: Batch, row: number): boolean {
  const cell = feed.cell(batch, row);
  return (cell === undefined && isInStruct) || fits(field, cell);
}
