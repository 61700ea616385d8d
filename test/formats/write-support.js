import { RowBatch, Shape } from "../../src/core/data/batch.js";
import { CellReader } from "../../src/core/data/cell-reader.js";
import { Output } from "../../src/core/data/column.js";
import { Layout } from "../../src/core/data/layout.js";

export const CSV = { typed: false, fixed: true, unit: "line" };
export const TYPED = { typed: true, fixed: false, unit: "line" };

export function batchOf(names, rows, dialect = CSV) {
  const paths = names.map((name) => name.split("."));
  const shape = new Shape(paths, dialect);
  return new RowBatch(rows.map((cells, row) => ({ shape, cells, line: row + 1 })));
}

/** What a step wrote, and what it had read there, if anything. */
export function outputOf(type, values, before) {
  const origin = before && { input: {}, values: type === "text" ? before : Float64Array.from(before) };
  const output = new Output(type, { nonFinite: 0 }, origin);
  for (const [row, value] of values.entries()) output.set(row, value);
  return output;
}

/** The batch's columns as text, but for what `changes` says of each by name. */
export function layoutOf({ shape }, changes = {}, nullValues = []) {
  const changed = new Map(Object.entries(changes));
  const outputColumns = [...new Set([...shape.names, ...changed.keys()])].map((name) => {
    const at = shape.names.indexOf(name);
    const { output, type = output?.type ?? "text" } = changed.get(name) ?? {};
    return { name, path: shape.paths[at] ?? name.split("."), type, output, at, late: false };
  });
  return new Layout(outputColumns, new CellReader(nullValues));
}

export function writeAll(writer, batch, layout = layoutOf(batch), count = batch.length) {
  const rows = Int32Array.from({ length: count }, (_, row) => row);
  writer.write(layout, batch, rows, count);
  return taken(writer);
}

export function taken(writer) {
  return Buffer.from(writer.take()).toString();
}
