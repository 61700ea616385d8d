import { ownText } from "../../stats/own-text.js";
import type { DateOrder } from "../time/spelled.js";
import { BATCH_ROWS } from "./batch.js";
import { type ColumnType, holdsText, TRAITS } from "./column-types.js";
import type { DeclaredType } from "./declared-types.js";

export type { ColumnType };

/** A value of any type: booleans are 0 and 1, datetimes epoch milliseconds, and a gap is undefined. */
export type Value = number | string | undefined;

/** The texts of a batch's rows; undefined is a gap. */
export type Texts = (string | undefined)[];

export function newTexts(): Texts {
  return new Array<string | undefined>(BATCH_ROWS).fill(undefined);
}

/** A value that a message can point to. */
export interface Stray {
  readonly where: string;
  readonly text: string;
}

/** Why a column was probably meant to be of another type. If that `isSure`, no step for the type goes on without it. */
export interface TypeWarning {
  readonly like: ColumnType;
  readonly isSure: boolean;
  readonly message: string;
}

/** A column of the input, as the warm-up found it. Its values stay in the batch until a step reads them. */
export interface InputColumn {
  readonly name: string;
  readonly path: readonly string[];
  readonly type: ColumnType;
  /** What `types`, or the format, says that it is. */
  readonly declared?: DeclaredType | undefined;
  /** Its numbers came as strings in a format with types, so as categories they are what they spell. */
  readonly quoted?: boolean | undefined;
  /** It is declared, and the header lacked it: all its values are gaps. */
  readonly supplied?: boolean | undefined;
  /** It was declared only after the steps were fitted, so none picks it. */
  readonly reserved?: boolean | undefined;
  /** The pipeline's `dateFormat`. */
  readonly format?: string | undefined;
  /** The order of day, month and year in dates that are all digits, if the warm-up's fit only one. */
  readonly order?: DateOrder | undefined;
  /** The order is that of this input, and not of one that a model was fitted on. */
  readonly isOrderSeen?: boolean | undefined;
  /** It has dates to which the order matters, and so far they fit more than one. */
  readonly hasOpenOrder?: boolean | undefined;
  /** The first value that is not of the column's type or, in a text column, the first that is no number. */
  readonly stray?: Stray | undefined;
  readonly warning?: TypeWarning | undefined;
  /** A warning for a text column with two categories that were probably meant to be one. */
  readonly clash?: string | undefined;
}

/** The input column that an output replaces, and the buffer that the step read it from. */
export interface Origin {
  readonly input: InputColumn;
  readonly values: Readonly<Float64Array | Texts>;
}

/** The values that a step writes to a column, for the batch in hand. */
export class Output {
  readonly numbers = new Float64Array(BATCH_ROWS).fill(Number.NaN);
  /** A row's value is its number or, where that is NaN, its text. Only a column that holds text has this buffer filled. */
  texts: Texts;
  /** A later step may keep its texts, which must then not pin the cells that they were cut from. */
  isKept = false;
  /** Its numbers are flags, codes or bin numbers, which a format with types writes as integers. */
  isWhole = false;
  private readonly isText: boolean;
  /** The values that it replaces, if they are of its own kind. */
  private readonly numbersBefore: Readonly<Float64Array> | undefined;
  private readonly textsBefore: Readonly<Texts> | undefined;

  constructor(
    readonly type: ColumnType,
    private readonly tally: { nonFinite: number },
    readonly origin?: Origin,
  ) {
    this.isText = holdsText(type);
    this.texts = this.isText ? newTexts() : [];
    const before = origin?.values;
    this.numbersBefore = !this.isText && before instanceof Float64Array ? before : undefined;
    this.textsBefore = this.isText && Array.isArray(before) ? before : undefined;
  }

  /** Says that all its numbers are whole, and fit 32 bits. */
  whole(isWhole: boolean = true): this {
    this.isWhole = isWhole;
    return this;
  }

  get mayBeUnchanged(): boolean {
    return (this.numbersBefore ?? this.textsBefore) !== undefined;
  }

  /** Writes a row's value. NaN and undefined are gaps; an infinity becomes one, and is counted. */
  set(row: number, value: Value): void {
    if (typeof value === "number" && Number.isFinite(value)) {
      this.numbers[row] = value;
      if (this.isText) this.texts[row] = String(this.numbers[row]);
    } else if (typeof value === "string") {
      this.setText(row, value);
    } else {
      this.setGap(row, value !== undefined && !Number.isNaN(value));
    }
  }

  /** Writes what a formula made of inputs that were all present, so that NaN is counted too. */
  setResult(row: number, result: number): void {
    if (Number.isFinite(result)) this.set(row, result);
    else this.setGap(row, true);
  }

  get(row: number): Value {
    const x = this.numbers[row];
    return Number.isNaN(x) ? this.texts[row] : x;
  }

  /** Whether the row still has the input's value, which then keeps its spelling. */
  isUnchanged(row: number): boolean {
    if (this.numbersBefore !== undefined) return this.numbersBefore[row] === this.numbers[row];
    const before = this.textsBefore?.[row];
    return before !== undefined && before === this.texts[row];
  }

  private setText(row: number, text: string): void {
    if (this.texts.length === 0) this.texts = newTexts();
    this.numbers[row] = Number.NaN;
    this.texts[row] = this.isKept ? ownText(text) : text;
  }

  private setGap(row: number, isCounted: boolean): void {
    this.numbers[row] = Number.NaN;
    if (this.texts.length > 0) this.texts[row] = undefined;
    if (isCounted) this.tally.nonFinite++;
  }
}

/** A column at one point in the pipeline. */
export interface Column {
  readonly name: string;
  readonly type: ColumnType;
  /** The length of the cycle that the values run through, where it is known: 24 for hours. */
  readonly period?: number | undefined;
  /** No step picks this column by itself. */
  readonly reserved?: boolean | undefined;
  /** Rows that lack this column count as having a gap in it. */
  readonly supplied?: boolean | undefined;
  /** Where it goes in nested output. */
  readonly path: readonly string[];
  readonly store: InputColumn | Output;
  /** The step that wrote it, and the columns that it was made from. */
  readonly lineage?: { readonly step: string; readonly from: readonly Column[] };
  /** The first step on whose learning the values depend. */
  readonly learntBy?: string | undefined;
}

/** A column with the buffer that holds its numbers, or epoch milliseconds, for the batch in hand. NaN is a gap. */
export interface NumberColumn extends Column {
  readonly values: Readonly<Float64Array>;
}

/** A column with the buffer that holds its texts for the batch in hand. */
export interface TextColumn extends Column {
  readonly values: Readonly<Texts>;
}

/** A column read as its own type, whichever that is. */
export interface ValueColumn extends Column {
  readonly values: Readonly<Float64Array | Texts>;
  at(row: number): Value;
}

/** Spelt out, since a spread would give each result a hidden class of its own, and slow every kernel that reads one. */
export function withValues<Values>(column: Column, values: Values): Column & { readonly values: Values } {
  const { name, type, period, reserved, supplied, path, store, lineage, learntBy } = column;
  const copy = { name, type, period, reserved, supplied, path, store, lineage, learntBy, values };
  return copy satisfies Record<keyof Column, unknown>;
}

/** How a number of this type reads as a category. */
export function valueText(x: number, type: ColumnType): string {
  return TRAITS[type].toText(x);
}
