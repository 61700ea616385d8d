import { type InputRow, Shape, whereIs } from "../core/data/batch.js";
import { cellText } from "../core/data/cell.js";
import type { InputColumn, Value } from "../core/data/column.js";
import { holdsNumbers, holdsText, TRAITS } from "../core/data/column-types.js";
import { readerFor } from "../core/data/declared-types.js";
import { PipelineError, quote } from "../core/errors.js";
import { dateParser } from "../core/input/dates.js";
import { Intake } from "../core/input/intake.js";
import { columnNamed } from "../core/input/match-columns.js";
import { epochMilliseconds } from "../core/time/epoch.js";
import type { Sample } from "./sample.js";

/** A column of the sample, decoded. What is not of its type is a gap. */
export interface TableColumn extends InputColumn {
  readonly values: readonly Value[];
}

/** The sample by column. A row whose label is not of the target's type is a bad row, and one without a time is left out. */
export function tabulate(sample: Sample): TableColumn[] {
  const { reader, settings } = sample;
  const intake = new Intake(sample.columns(), reader);
  const target = settings.target === undefined ? undefined : columnNamed(intake.columns, settings.target, "target");
  const cellIn = (column: InputColumn, { shape, cells }: InputRow) => cells[intake.placeOf(column, shape)];
  const decoder = (column: InputColumn): ((row: InputRow) => Value) => {
    const parse = dateParser({ format: settings.dateFormat, order: column.order });
    const own = readerFor(reader, column.declared);
    return (row) => {
      const cell = cellIn(column, row);
      if (holdsNumbers(column.type)) return TRAITS[column.type].read(own, cell, row.shape.dialect, parse);
      return holdsText(column.type) ? reader.text(cell)?.normalize("NFC") : undefined;
    };
  };
  let rows = sample.rows();
  if (target !== undefined) {
    const labelOf = decoder(target);
    rows = rows.filter((row) => {
      const [label, cell] = [labelOf(row), cellIn(target, row)];
      if (label === undefined && !reader.isGap(cell)) {
        const reason = `expected a ${target.type}, found ${quote(cellText(cell ?? ""))}`;
        sample.reject({ where: whereIs(row.shape.dialect, row.line), line: row.line, column: target.name, reason });
        return false;
      }
      // A row without a label still has a part in windows.
      return settings.key !== undefined || (label !== undefined && !Number.isNaN(label));
    });
  }
  const table: TableColumn[] = intake.columns.map((column) => ({
    ...column,
    values: rows.map(decoder(column)).map((value) => (Number.isNaN(value) ? undefined : value)),
  }));
  if (settings.time === undefined) return table;
  const given = columnNamed(table, settings.time, "time");
  const time = asTimes(given);
  return takeRows(table.with(table.indexOf(given), time), rowsWith(time));
}

/** Numbers are epoch times, as they are to a pipeline. */
function asTimes(column: TableColumn): TableColumn {
  const { isTime, isNumeric } = TRAITS[column.type];
  if (isTime) return column;
  if (!isNumeric)
    throw new PipelineError(
      `the time column ${quote(column.name)} holds no dates or epoch numbers. If it does, say how they are written with dateFormat (--date-format).`,
    );
  const values = column.values.map((x) => (typeof x === "number" ? epochMilliseconds(x) : undefined));
  return { ...column, type: "datetime", values };
}

/** The rows in which a column has a value. */
export function rowsWith({ values }: TableColumn): number[] {
  return [...values.keys()].filter((row) => values[row] !== undefined);
}

export function takeRows(table: readonly TableColumn[], rows: readonly number[]): TableColumn[] {
  return table.map((column) => ({ ...column, values: rows.map((row) => column.values[row]) }));
}

export function cellOf({ type, values }: TableColumn, row: number): string | number | boolean | Date | null {
  const value = values[row];
  return typeof value === "number" ? TRAITS[type].toCell(value) : (value ?? null);
}

/** Rows of one shape, whose cells have their types already: the engine reads them hundreds of times. */
export function rowsOf(table: readonly TableColumn[]): InputRow[] {
  // Text that spells numbers would be taken for them.
  const texts = table.filter(({ declared }) => declared === "text").map(({ name }) => [name, "text"]);
  const shape = new Shape(
    table.map(({ path }) => path),
    { typed: true, fixed: true, unit: "row", types: Object.fromEntries(texts) },
  );
  return table[0].values.map((_, row) => ({ shape, cells: table.map((column) => cellOf(column, row)), line: row + 1 }));
}
