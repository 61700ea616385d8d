import type { RowFunction } from "../contract/context.js";
import { BATCH_ROWS } from "../data/batch.js";
import { type CellReader, parseNumber } from "../data/cell-reader.js";
import {
  type Column,
  type InputColumn,
  newTexts,
  Output,
  type Texts,
  type ValueColumn,
  valueText,
  withValues,
} from "../data/column.js";
import { holdsNumbers, holdsText, isUntyped, TRAITS } from "../data/column-types.js";
import { readerFor } from "../data/declared-types.js";
import { BadRow, quote } from "../errors.js";
import { dateParser, noTime, numberParser } from "../input/dates.js";
import {
  categoryDecoder,
  gapDecoder,
  normalised,
  numberDecoder,
  strayDecoder,
  textDecoder,
  timeDecoder,
} from "../input/decoders.js";
import type { Intake } from "../input/intake.js";
import { spellingWatcher } from "../input/number-spellings.js";
import type { TimeNotation } from "../time/parser.js";
import type { Environment } from "./schema.js";

/**
 * The buffers through which one step reads its columns. The intake fills those of input columns a batch at a time.
 * An earlier step's output is read in place where it can be, and otherwise converted as each row comes up.
 */
export class Views {
  /** Outputs that are read as numbers, and must not turn out to hold text. */
  private readonly numeric: { readonly name: string; readonly output: Output }[] = [];
  private readonly intake: Intake;

  constructor(
    private readonly environment: Environment,
    private readonly onEachRow: (guard: RowFunction, mayReject?: boolean) => unknown,
  ) {
    this.intake = environment.intake;
  }

  /** Whether `refuseText` has anything to look for. Few numeric outputs ever hold text. */
  get mayHoldText(): boolean {
    const { numeric } = this;
    for (let i = 0; i < numeric.length; i++) if (numeric[i].output.texts.length > 0) return true;
    return false;
  }

  refuseText(row: number): void {
    for (const { name, output } of this.numeric) {
      const value = output.get(row);
      if (typeof value === "string") throw new BadRow(`expected a ${output.type}, found ${quote(value)}`, name);
    }
  }

  numbers({ name, store }: Column, strict: boolean = true): Float64Array {
    if (store instanceof Output) {
      if (strict) this.numeric.push({ name, output: store });
      return store.numbers;
    }
    const create = () => numberDecoder(store, this.readerOf(store), strict, this.timeWarning(store.name));
    return this.intake.view(store, strict ? "numbers" : "any numbers", create, strict && store.stray !== undefined);
  }

  texts(column: Column): Texts {
    const { store } = column;
    if (!(store instanceof Output))
      return this.intake.view(store, "texts", () => textDecoder(store, this.readerOf(store)));
    return holdsText(store.type) && !TRAITS[store.type].isVector ? store.texts : this.categories(column);
  }

  categories(column: Column): Texts {
    const { store } = column;
    // A stray value is a category like any other, unless it breaks a declaration.
    if (!(store instanceof Output) && store.declared !== undefined && holdsNumbers(store.type)) this.numbers(column);
    if (!(store instanceof Output))
      return this.intake.view(store, "categories", () => categoryDecoder(store, this.readerOf(store)));
    const values = newTexts();
    this.onEachRow((row) => {
      const value = store.get(row);
      values[row] = typeof value === "number" ? valueText(value, store.type) : value && normalised(value);
    });
    return values;
  }

  times(column: Column, notation: TimeNotation): Float64Array {
    const { name, store } = column;
    if (!(store instanceof Output)) return this.inputTimes(store, notation);
    if (TRAITS[store.type].isTime) return this.numbers(column);
    const values = new Float64Array(BATCH_ROWS);
    const habits = { format: this.environment.settings.dateFormat };
    const parse = dateParser(habits, notation);
    const parseCount = numberParser(habits, notation, this.timeWarning(name));
    this.onEachRow((row) => {
      const value = store.get(row) ?? Number.NaN;
      const time = typeof value === "number" ? parseCount(value) : parse(value);
      if (time === undefined) throw new BadRow(noTime(String(value), habits, notation), name);
      values[row] = time;
    }, true);
    return values;
  }

  values(column: Column, strict: boolean): ValueColumn {
    const { type, store } = column;
    if (holdsText(type)) {
      const values = this.categories(column);
      return valueColumn(column, values, (row) => values[row]);
    }
    if (isUntyped(type)) {
      const values = this.categories(column);
      return valueColumn(column, values, (row) => parseNumber(values[row] ?? "") ?? values[row]);
    }
    const values = this.numbers(column, strict);
    if (store instanceof Output) return valueColumn(column, values, (row) => store.get(row));
    const strays = strict ? [] : this.intake.view(store, "strays", () => strayDecoder(values, this.readerOf(store)));
    return valueColumn(column, values, (row) => (Number.isNaN(values[row]) ? strays[row] : values[row]));
  }

  gaps(column: Column): (row: number) => boolean {
    const { store } = column;
    if (store instanceof Output) return (row) => store.get(row) === undefined;
    if (holdsText(store.type)) {
      const texts = this.texts(column);
      return (row) => texts[row] === undefined;
    }
    const marks = this.intake.view(store, "gaps", () => gapDecoder(store, this.readerOf(store)));
    return (row) => Number.isNaN(marks[row]);
  }

  /**
   * For a step that tells values apart. Numbers that came as strings are given as they are spelt. Other columns give
   * undefined and are read by value, with a warning if two spellings fall together, unless they are declared numbers.
   */
  spellings({ store }: Column): Texts | undefined {
    if (store instanceof Output || !TRAITS[store.type].isNumeric || store.declared !== undefined) return undefined;
    const { reader } = this.intake;
    if (store.quoted) return this.intake.view(store, "spelt", () => textDecoder(store, reader, true));
    const warn = (warning: string): void => this.environment.journal.warnOfColumn(store.name, "spelling", warning);
    this.intake.view(store, "spellings", () => spellingWatcher(store, reader, warn));
    return undefined;
  }

  private readerOf({ declared }: InputColumn): CellReader {
    return readerFor(this.intake.reader, declared);
  }

  private timeWarning(name: string): (warning: string) => void {
    return (warning) => this.environment.journal.warnOfColumn(name, "time", warning);
  }

  private inputTimes(input: InputColumn, { format, timezone = "UTC" }: TimeNotation): Float64Array {
    const surveyed = TRAITS[input.type].isTime && format === undefined && input.stray === undefined;
    const warn = this.timeWarning(input.name);
    const create = () => timeDecoder(input, this.readerOf(input), true, { format, timezone }, warn);
    return this.intake.view(input, `times ${timezone} ${format}`, create, !surveyed);
  }
}

export function valueColumn(column: Column, values: ValueColumn["values"], at: ValueColumn["at"]): ValueColumn {
  return Object.assign(withValues(column, values), { at });
}
