import type { Batch } from "../core/data/batch.js";
import { BATCH_ROWS } from "../core/data/batch.js";
import type { Cell } from "../core/data/cell.js";
import { TRAITS } from "../core/data/column-types.js";
import type { OutputColumn } from "../core/data/layout.js";
import { Layout, type Sink } from "../core/data/layout.js";
import { buildObject, buildRecord, type Row, setField } from "../core/data/objects.js";

export type Builder = (batch: Batch, row: number) => Row;

/** Up to this many rows are built one by one. */
const FEW_ROWS = 8;

interface Field {
  readonly key: string;
  readonly column: OutputColumn;
}

/** Undefined if any field holds others. */
function flatFields({ nesting, outputColumns }: Layout): Field[] | undefined {
  const flat = [...nesting].flatMap(([key, at]) => (typeof at === "number" ? { key, column: outputColumns[at] } : []));
  return flat.length < nesting.size ? undefined : flat;
}

/** A copy of it has all its fields at once, and need not grow by each. */
function blankOf(fields: readonly Field[]): Row {
  return Object.fromEntries(fields.map(({ key }) => [key, null]));
}

/** Makes the rows of one layout into objects. */
export function rowBuilder(layout: Layout): Builder {
  const { nesting, outputColumns } = layout;
  const flat = flatFields(layout);
  if (flat === undefined) {
    return (batch, row) => {
      const cellAt = (index: number): Cell => layout.typedCell(outputColumns[index], batch, row);
      return (batch.shape.dialect.types === undefined ? buildObject : buildRecord)(nesting, cellAt);
    };
  }
  const blank = blankOf(flat);
  return (batch, row) => {
    const object = { ...blank };
    for (const { key, column } of flat) setField(object, key, layout.typedCell(column, batch, row));
    return object;
  };
}

function pairBuilder(layout: Layout): Builder {
  const { outputColumns, reader, pairedTarget } = layout;
  const target = outputColumns.find(({ name }) => name === pairedTarget);
  const others = outputColumns.filter((outputColumn) => outputColumn !== target);
  const features = rowBuilder(new Layout(others, reader));
  return (batch, row) => {
    const pair: Row = { features: features(batch, row) };
    setField(pair, "target", (target && layout.typedCell(target, batch, row)) ?? null);
    return pair;
  };
}

/** Fills in a column's field in the objects of a batch's rows. */
type Filler = (objects: readonly Row[], batch: Batch, rows: Readonly<Int32Array>) => void;

const integers = new Float64Array(BATCH_ROWS);

function fillerOf(layout: Layout, key: string, column: OutputColumn): Filler {
  const { at, type, output } = column;
  const hasIntegers = output === undefined && TRAITS[type].isNumeric && layout.reader.nullValues.length === 0;
  return (objects, batch, rows) => {
    const isFast = hasIntegers && batch.integers !== undefined;
    if (isFast) batch.integers?.(at, integers);
    for (let i = 0; i < objects.length; i++) {
      const row = rows[i];
      const isPlain = isFast && !Number.isNaN(integers[row]);
      setField(objects[i], key, isPlain ? integers[row] : layout.typedCell(column, batch, row));
    }
  };
}

/** Makes a batch's rows into objects a column at a time, which is faster. Undefined unless they are flat. */
function batchBuilder(
  layout: Layout,
): ((batch: Batch, rows: Readonly<Int32Array>, count: number) => Row[]) | undefined {
  const flat = layout.pairedTarget === undefined ? flatFields(layout) : undefined;
  if (flat === undefined) return undefined;
  const blank = blankOf(flat);
  const fillers = flat.map(({ key, column }) => fillerOf(layout, key, column));
  return (batch, rows, count) => {
    const objects: Row[] = [];
    for (let i = 0; i < count; i++) objects.push({ ...blank });
    for (const fill of fillers) fill(objects, batch, rows);
    return objects;
  };
}

/** Collects output rows as objects. */
export class ObjectSink implements Sink {
  rows: Row[] = [];
  private latest:
    | { readonly layout: Layout; readonly build: Builder; buildAll?: ReturnType<typeof batchBuilder> }
    | undefined;

  write(layout: Layout, batch: Batch, rows: Readonly<Int32Array>, count: number): void {
    if (layout !== this.latest?.layout) {
      this.latest = { layout, build: layout.pairedTarget === undefined ? rowBuilder(layout) : pairBuilder(layout) };
    }
    const { latest } = this;
    if (count > FEW_ROWS) latest.buildAll ??= batchBuilder(layout);
    if (count > FEW_ROWS && latest.buildAll !== undefined) this.rows.push(...latest.buildAll(batch, rows, count));
    else for (let i = 0; i < count; i++) this.rows.push(latest.build(batch, rows[i]));
  }

  take(): Row[] {
    const { rows } = this;
    this.rows = [];
    return rows;
  }
}
