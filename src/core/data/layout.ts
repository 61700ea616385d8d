import type { BadRow } from "../errors.js";
import type { Batch } from "./batch.js";
import { type Cell, Verbatim } from "./cell.js";
import { type CellReader, plainDecimal } from "./cell-reader.js";
import type { ColumnType, InputColumn, Output } from "./column.js";
import { holdsText, isUntyped, TRAITS } from "./column-types.js";
import { type DeclaredType, readerFor } from "./declared-types.js";
import { type Nesting, nest } from "./objects.js";
import { VectorOutput } from "./vector.js";

/** An output column, for rows of one shape. */
export interface OutputColumn {
  readonly name: string;
  readonly path: readonly string[];
  readonly type: ColumnType;
  /** What the input's column was declared to be. */
  readonly declared?: DeclaredType | undefined;
  /** The input's column that it passes on or replaces. */
  readonly input?: InputColumn | undefined;
  /** The values, if a step wrote them. */
  readonly output: Output | undefined;
  /** The batch's column that holds the untouched cells, or those that `output` replaces; -1 if there is none. */
  readonly at: number;
  /** The warm-up did not have this column. */
  readonly late: boolean;
  readonly isTarget?: boolean | undefined;
}

const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

/** The output columns for rows of one shape. There is one object a shape, so writers cache their plans by it. */
export class Layout {
  private nested: Nesting | undefined;

  constructor(
    /** The columns that these rows have. */
    readonly outputColumns: readonly OutputColumn[],
    readonly reader: CellReader,
    /** The name of the target, if objects are to be `{features, target}` pairs. */
    readonly pairedTarget?: string,
    /**
     * Those and the ones that only other rows have, as a header needs them. There may be thousands, so ask seldom.
     * With `evenAbsent`, also the pipeline's columns that the input's header lacks.
     */
    readonly allColumns: (evenAbsent?: boolean) => readonly OutputColumn[] = () => outputColumns,
  ) {}

  /** For rows that have nothing in these columns. A header has them still. */
  without(columns: readonly OutputColumn[]): Layout {
    const { outputColumns, reader, pairedTarget, allColumns } = this;
    return new Layout(
      outputColumns.filter((column) => !columns.includes(column)),
      reader,
      pairedTarget,
      allColumns,
    );
  }

  /** The same rows with only some of the columns. */
  only(isKept: (column: OutputColumn) => boolean): Layout {
    const { outputColumns, reader, pairedTarget, allColumns } = this;
    return new Layout(outputColumns.filter(isKept), reader, pairedTarget, (evenAbsent) =>
      allColumns(evenAbsent).filter(isKept),
    );
  }

  /** The columns that these rows have, as the fields of an object. */
  get nesting(): Nesting {
    this.nested ??= nest(this.outputColumns.map(({ path, output, at }) => (output || at >= 0 ? path : undefined)));
    return this.nested;
  }

  /** A value for a format with types. What no step changed keeps its spelling; a gap is null. */
  typedCell({ output, at, type, declared }: OutputColumn, batch: Batch, row: number): Cell {
    if (output === undefined || (at >= 0 && output.isUnchanged(row))) {
      const cell = at < 0 ? undefined : batch.cell(at, row);
      if (typeof cell !== "string") return cell;
      // A string in JSON stays a string, unless a step has read it as something else.
      return batch.shape.dialect.typed && output === undefined ? cell : this.typeText(cell, type, batch, declared);
    }
    if (output instanceof VectorOutput) return output.vectors[row] ?? null;
    const value = output.get(row);
    return typeof value === "number" ? TRAITS[type].toCell(value) : (value ?? null);
  }

  /** A number or a boolean as a number: NaN for a gap, and undefined for any other value. */
  numberAt(column: OutputColumn, batch: Batch, row: number): number | undefined {
    const cell = this.typedCell(column, batch, row);
    if (cell instanceof Verbatim && cell.isNumber) return Number(cell.json);
    return this.reader.number(cell, batch.shape.dialect) ?? this.reader.boolean(cell);
  }

  private typeText(text: string, type: ColumnType, { shape: { dialect } }: Batch, declared?: DeclaredType): Cell {
    if (holdsText(type)) return this.reader.text(text) ?? null;
    const { isTime, isCoded, read, toCell } = TRAITS[type];
    if (isTime) return this.reader.isGap(text) ? null : text;
    const x = read(readerFor(this.reader, declared), text, dialect, () => undefined);
    if (x === undefined) {
      // A field that the warm-up lacked must come out as it would have, had the warm-up been longer.
      const truth = isUntyped(type) ? this.reader.boolean(text) : undefined;
      return truth === undefined ? text : truth !== 0;
    }
    if (Number.isNaN(x)) return isUntyped(type) ? (this.reader.text(text) ?? null) : null;
    if (isCoded) return toCell(x);
    const plain = plainDecimal(text, dialect) ?? text;
    return plain !== String(x) && JSON_NUMBER.test(plain) ? new Verbatim(plain) : x;
  }
}

/** What a sink makes of the columns that the warm-up found. */
export interface SinkForm {
  /** It has no room for a column that comes after its first row. */
  readonly fixesColumns?: boolean;
  /** It writes an untouched cell alike, whatever the type of its column. */
  readonly writesText?: boolean;
}

/** Where rows go when they leave the last step. */
export interface Sink {
  /** Without it, the sink takes any column at any time, and gives values their types. */
  form?(): SinkForm | undefined;
  /** Writes the batch's rows `rows[0]` to `rows[count - 1]`, which rise. `count` may be 0. */
  write(layout: Layout, batch: Batch, rows: Readonly<Int32Array>, count: number): void;
  /** Asked before each `write`: if some rows of this layout may not fit the format, a test that finds them. */
  screen?(layout: Layout, batch: Batch): ((row: number) => BadRow | undefined) | undefined;
}

/** For a run whose rows nobody wants. */
export const NOWHERE: Sink = { write: () => {} };
