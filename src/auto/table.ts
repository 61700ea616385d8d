import { type InputRow, Shape, whereIs } from "../core/data/batch.js";
import { cellText } from "../core/data/cell.js";
import type { InputColumn, Value } from "../core/data/column.js";
import { holdsNumbers, holdsText, TRAITS } from "../core/data/column-types.js";
import { readerFor } from "../core/data/declared-types.js";
import { quote } from "../core/errors.js";
import { dateParser } from "../core/input/dates.js";
import { Intake } from "../core/input/intake.js";
import { columnNamed } from "../core/input/match-columns.js";

import type { Sample } from "./sample.js";

/** A column of the sample, decoded. What is not of its type is a gap. */
export interface TableColumn extends InputColumn {
  readonly values: readonly Value[];
}

/** The sample by column. A row whose label is not of the target's type is a bad row. */
export function tabulate(sample: Sample): TableColumn[] {
  const { reader, settings } = sample;
  const intake = new Intake(sample.columns(), reader);
  const target = settings.target === undefined ? undefined : columnNamed(intake.columns, settings.target, "target");
  const cellOf = (column: InputColumn, { shape, cells }: InputRow) => cells[intake.placeOf(column, shape)];
  const decoder = (column: InputColumn): ((row: InputRow) => Value) => {
    const parse = dateParser({ format: settings.dateFormat, order: column.order });
    const own = readerFor(reader, column.declared);
    return (row) => {
      const cell = cellOf(column, row);
      if (holdsNumbers(column.type)) return TRAITS[column.type].read(own, cell, row.shape.dialect, parse);
      return holdsText(column.type) ? reader.text(cell)?.normalize("NFC") : undefined;
    };
  };
  let rows = sample.rows();
  if (target !== undefined) {
    const labelOf = decoder(target);
    rows = rows.filter((row) => {
      const [label, cell] = [labelOf(row), cellOf(target, row)];
      if (label === undefined && !reader.isGap(cell)) {
        const reason = `expected a ${target.type}, found ${quote(cellText(cell ?? ""))}`;
        sample.reject({ where: whereIs(row.shape.dialect, row.line), line: row.line, column: target.name, reason });
      }
      return label !== undefined && !Number.isNaN(label);
    });
  }
  return intake.columns.map((column) => ({
    ...column,
    values: rows.map(decoder(column)).map((value) => (Number.isNaN(value) ? undefined : value)),
  }));
}

/** Rows of one shape, whose cells have their types already: the engine reads them hundreds of times. */
export function rowsOf(table: readonly TableColumn[]): InputRow[] {
  // Text that spells numbers would be taken for them.
  const texts = table.filter(({ declared }) => declared === "text").map(({ name }) => [name, "text"]);
  const shape = new Shape(
    table.map(({ path }) => path),
    { typed: true, fixed: true, unit: "row", types: Object.fromEntries(texts) },
  );
  return table[0].values.map((_, row) => {
    const cells = table.map(({ type, values }) => {
      const value = values[row];
      return typeof value === "number" ? TRAITS[type].toCell(value) : (value ?? null);
    });
    return { shape, cells, line: row + 1 };
  });
}
