import { BATCH_ROWS, type Batch, type Dialect } from "../data/batch.js";
import { type Cell, cellText } from "../data/cell.js";
import { type CellReader, isInfinity } from "../data/cell-reader.js";
import { type InputColumn, newTexts, type Texts, valueText } from "../data/column.js";
import { holdsNumbers, readsNumbers, TRAITS } from "../data/column-types.js";
import { declarationOf, isEpoch } from "../data/declared-types.js";
import { BadRow, quote } from "../errors.js";
import type { TimeNotation } from "../time/parser.js";
import { TimeZone } from "../time/zone.js";
import { assumedOrder, dateParser, noTime, numberParser } from "./dates.js";
import { nearNumberNote, UNIT_NOTE } from "./near-numbers.js";

/** The first fault of each row of a batch that has one. */
export type Faults = Map<number, BadRow>;

/** Fills a buffer with one input column of a batch. */
export interface Decoder<Values extends Float64Array | Texts = Float64Array | Texts> {
  readonly values: Values;
  /** May return how many of the cells were infinities, which it read as gaps. */
  decode(batch: Batch, at: number, faults: Faults): number | undefined;
}

/** NFC, which leaves text below the combining marks as it is. */
export function normalised(text: string): string {
  for (let i = 0; i < text.length; i++) if (text.charCodeAt(i) >= 0x300) return text.normalize("NFC");
  return text;
}

function noNumber(text: string): string {
  const note = nearNumberNote(text);
  // A unit speaks for itself.
  return `expected a number, found ${quote(text)}${note === undefined || note === UNIT_NOTE ? "" : ` (${note})`}`;
}

function unfit(input: InputColumn, text: string): string | undefined {
  const { expected } = declarationOf(input);
  return expected && `expected ${expected}, found ${quote(text)} (the column is declared as ${input.declared})`;
}

const noBoolean = (text: string): string => `expected true or false, found ${quote(text)}`;

/** Fills in what it can of a column at once, and NaN elsewhere. Returns false if the batch has no such fast path. */
type FastPath = (batch: Batch, at: number, into: Float64Array) => boolean;

const NO_FAST_PATH: FastPath = () => false;

const PLAIN_NUMBERS: FastPath = (batch, at, into) => {
  batch.numbers?.(at, into);
  return batch.numbers !== undefined;
};

/** `read` gives undefined for a value of another kind. That is a fault if there is an `objection` to word it. */
function numeric(
  { name }: InputColumn,
  read: (cell: Cell, dialect: Dialect) => number | undefined,
  fastPath: FastPath,
  objection?: (text: string) => string,
): Decoder<Float64Array> {
  const values = new Float64Array(BATCH_ROWS);
  const decode = (batch: Batch, at: number, faults: Faults): number => {
    let infinities = 0;
    const fast = fastPath(batch, at, values);
    for (let row = 0; row < batch.length; row++) {
      if (fast && !Number.isNaN(values[row])) continue;
      const cell = batch.cell(at, row);
      const x = read(cell, batch.shape.dialect);
      values[row] = x ?? Number.NaN;
      if (Number.isNaN(x) && isInfinity(cell)) infinities++;
      if (x === undefined && objection !== undefined && !faults.has(row)) {
        faults.set(row, new BadRow(objection(cellText(cell ?? "")), name));
      }
    }
    return infinities;
  };
  return { values, decode };
}

/** The numbers that stand for a column's values. If not `strict`, a stray value is NaN, as a gap is. */
export function numberDecoder(
  input: InputColumn,
  reader: CellReader,
  strict: boolean,
  warn?: (message: string) => void,
): Decoder<Float64Array> {
  if (TRAITS[input.type].isTime) return timeDecoder(input, reader, strict, {}, warn);
  if (TRAITS[input.type].isCoded)
    return numeric(input, (cell) => reader.boolean(cell), NO_FAST_PATH, strict ? noBoolean : undefined);
  const read = (cell: Cell, dialect: Dialect): number | undefined => reader.number(cell, dialect);
  return numeric(
    input,
    read,
    reader.takesPlainNumbers ? PLAIN_NUMBERS : NO_FAST_PATH,
    strict ? (text) => unfit(input, text) ?? noNumber(text) : undefined,
  );
}

export function timeDecoder(
  input: InputColumn,
  reader: CellReader,
  strict: boolean,
  notation: TimeNotation,
  warn?: (message: string) => void,
): Decoder<Float64Array> {
  const parse = dateParser(input, notation);
  const epochs = notation.format === undefined && readsNumbers(input.type) && !isEpoch(input);
  const parseNumber = numberParser(input, notation, warn);
  const read = (cell: Cell, dialect: Dialect): number | undefined => {
    const x = epochs ? reader.number(cell, dialect) : undefined;
    if (x === undefined) return reader.time(cell, parse, dialect);
    return parseNumber(x, input.format === undefined ? undefined : reader.text(cell));
  };
  const hasFormat = (notation.format ?? input.format) !== undefined;
  const isPlain = !hasFormat && !isEpoch(input) && reader.nullValues.length === 0;
  const fastPath = !isPlain ? NO_FAST_PATH : epochs ? plainEpochs(parseNumber) : isoTimes(notation);
  const objection = (text: string): string => unfit(input, text) ?? noTime(text, input, notation);
  const { values, decode } = numeric(input, read, fastPath, strict ? objection : undefined);
  let assumed = hasFormat || input.isOrderSeen ? undefined : input.order;
  return {
    values,
    decode(batch, at, faults) {
      decode(batch, at, faults);
      if (assumed === undefined) return;
      const texts = Array.from({ length: batch.length }, (_, row) => reader.text(batch.cell(at, row)) ?? []).flat();
      const warning = assumedOrder(texts, assumed);
      if (warning !== undefined) warn?.(warning);
      if (texts.length > 0) assumed = undefined;
    },
  };
}

function isoTimes({ timezone }: TimeNotation): FastPath {
  const zone = new TimeZone(timezone);
  return (batch, at, into) => {
    batch.times?.(at, into, zone);
    return batch.times !== undefined;
  };
}

function plainEpochs(parse: (x: number) => number | undefined): FastPath {
  return (batch, at, into) => {
    if (!PLAIN_NUMBERS(batch, at, into)) return false;
    for (let row = 0; row < batch.length; row++) into[row] = parse(into[row]) ?? Number.NaN;
    return true;
  };
}

/** NaN for a gap, and a number for anything else. */
export function gapDecoder(input: InputColumn, reader: CellReader): Decoder<Float64Array> {
  const plainNumbers = TRAITS[input.type].isNumeric && reader.takesPlainNumbers;
  const read = (cell: Cell, dialect: Dialect): number => reader.number(cell, dialect) ?? 0;
  return numeric(input, read, plainNumbers ? PLAIN_NUMBERS : NO_FAST_PATH);
}

export function textDecoder(input: InputColumn, reader: CellReader, inNfc = false): Decoder<Texts> {
  const values = newTexts();
  const marksAreGaps = holdsNumbers(input.type);
  const plainTexts = !marksAreGaps && reader.nullValues.length === 0;
  const decode = (batch: Batch, at: number): undefined => {
    const fast = plainTexts && batch.texts !== undefined;
    const isAscii = fast && batch.texts?.(at, values);
    const isFinal = isAscii || !inNfc;
    for (let row = 0; row < batch.length; row++) {
      let text = fast ? values[row] : undefined;
      if (text === undefined) {
        const cell = batch.cell(at, row);
        text = marksAreGaps && reader.isGap(cell) ? undefined : reader.text(cell);
      } else if (isFinal) {
        continue;
      }
      values[row] = inNfc && text !== undefined ? normalised(text) : text;
    }
  };
  return { values, decode };
}

/** The text of each cell that is no gap and yet has no number in `numbers`, which must be decoded first. */
export function strayDecoder(numbers: Float64Array, reader: CellReader): Decoder<Texts> {
  const values = newTexts();
  const decode = (batch: Batch, at: number): undefined => {
    for (let row = 0; row < batch.length; row++) {
      if (!Number.isNaN(numbers[row])) continue;
      const cell = batch.cell(at, row);
      values[row] = Number.isNaN(reader.number(cell, batch.shape.dialect)) ? undefined : reader.text(cell);
    }
  };
  return { values, decode };
}

export function categoryDecoder(input: InputColumn, reader: CellReader): Decoder<Texts> {
  if (holdsNumbers(input.type) && !TRAITS[input.type].isTime) return numberCategoryDecoder(input, reader);
  return textDecoder(input, reader, true);
}

/** `2.0` and `2` are one category. A stray value is a category of its own. */
function numberCategoryDecoder(input: InputColumn, reader: CellReader): Decoder<Texts> {
  const numbers = numberDecoder(input, reader, false);
  const values = newTexts();
  const decode = (batch: Batch, at: number, faults: Faults): number | undefined => {
    const infinities = numbers.decode(batch, at, faults);
    for (let row = 0; row < batch.length; row++) {
      const x = numbers.values[row];
      if (Number.isNaN(x)) {
        const cell = batch.cell(at, row);
        values[row] = Number.isNaN(reader.number(cell, batch.shape.dialect))
          ? undefined
          : normalised(cellText(cell ?? ""));
      } else {
        values[row] = valueText(x, input.type);
      }
    }
    return infinities;
  };
  return { values, decode };
}
