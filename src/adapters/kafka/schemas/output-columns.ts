// The columns of an output's schema, which follow from the layout alone, so that a replay has the same.
import type { Batch } from "../../../core/data/batch.js";
import { type Cell, cellText } from "../../../core/data/cell.js";
import { isUntyped } from "../../../core/data/column-types.js";
import type { Layout, OutputColumn } from "../../../core/data/layout.js";
import { type Nesting, nest } from "../../../core/data/objects.js";
import { VectorOutput } from "../../../core/data/vector.js";
import { BadRow, quote } from "../../../core/errors.js";
import { FRESH_UNIT } from "../../../core/run/fresh-rows.js";
import { type DataType, flatten, type StoredDialect } from "../../../formats/columnar/types.js";
import { InputFeed, OutputFeed, StoredFeed, VectorFeed } from "../../../formats/columnar/write/feeds.js";

export interface TypedColumn {
  readonly column: OutputColumn;
  /** Undefined if only its cells could tell. */
  readonly type: DataType | undefined;
  /** Whether the input's schema, or `types`, or a step has settled that it holds nothing else. */
  readonly isStated: boolean;
  /** It was in the input when the pipeline was fitted, and this version of the input's schema has it no more. */
  readonly isGone: boolean;
  cell(batch: Batch, row: number): Cell;
}

export interface OutputColumns {
  readonly columns: readonly TypedColumn[];
  readonly nesting: Nesting;
  /** Throws a BadRow if a row has a value where the schema has a record. */
  check(batch: Batch, row: number): void;
}

/** How rows of one layout are written. */
export interface OutputFormat {
  readonly schemaType: "AVRO" | "JSON";
  readonly schema: string;
  /** Undefined for a row that goes out as its JSON. It throws a BadRow if the schema does not hold the row. */
  encode(batch: Batch, row: number): Buffer | undefined;
}

const INSTANT: DataType = { kind: "timestamp", digits: 6, zone: "UTC" };

export function misfit(name: string, type: string, cell: NonNullable<Cell>): BadRow {
  const found = quote(cellText(cell));
  return new BadRow(`the output's schema has ${type} here, which cannot hold ${found}; declare it with --types`, name);
}

export function outputColumnsOf(layout: Layout, dialect: StoredDialect, precision: number | undefined): OutputColumns {
  const stated = new Map(flatten(dialect.fields ?? []).map(({ path, field }) => [path.join("."), field]));
  const typed = (column: OutputColumn): TypedColumn => {
    const { output, input, name, at, declared } = column;
    if (output !== undefined) {
      const feed =
        output instanceof VectorOutput
          ? new VectorFeed(output, precision)
          : new OutputFeed(output, column.type, precision);
      return { column, type: feed.type, isStated: true, isGone: false, cell: (batch, row) => feed.cell(batch, row) };
    }
    const field = stated.get(input?.name ?? name);
    if (field !== undefined && field.type.kind !== "null" && StoredFeed.suits(column, field)) {
      const cell = (batch: Batch, row: number): Cell => layout.typedCell(column, batch, row);
      return { column, type: field.type.kind === "json" ? undefined : field.type, isStated: true, isGone: false, cell };
    }
    const feed = new InputFeed(layout, column, dialect, undefined);
    const type = feed.type ?? (feed.isTime && dialect.unit === FRESH_UNIT ? INSTANT : undefined);
    return {
      column,
      type,
      isStated: declared !== undefined,
      isGone: at < 0 && field === undefined && dialect.fields !== undefined,
      cell: (batch, row) => (type === undefined ? layout.typedCell(column, batch, row) : feed.cell(batch, row)),
    };
  };
  const all = layout.allColumns();
  // `{"geo": null}` among rows with `geo.lat` is the record's null, and no column.
  const keyOf = (path: readonly string[]): string => JSON.stringify(path);
  const paths = [...all.map(({ path }) => path), ...flatten(dialect.fields ?? []).map(({ path }) => path)];
  const parents = new Set(paths.flatMap((path) => path.map((_, depth) => keyOf(path.slice(0, depth)))));
  const isRecord = ({ path, output, type, at }: OutputColumn): boolean =>
    parents.has(keyOf(path)) && output === undefined && (at < 0 || isUntyped(type));
  const held = all.filter((column) => !isRecord(column));
  // The reverse: the field was a record once, and is a value in these rows.
  const values = new Set(held.filter(({ at, output }) => at >= 0 || output).map(({ path }) => keyOf(path)));
  const kept = held.filter(
    ({ path, at, output }) => at >= 0 || output || !path.some((_, depth) => values.has(keyOf(path.slice(0, depth)))),
  );
  const records = all.filter((column) => isRecord(column) && column.at >= 0);
  return {
    columns: kept.map(typed),
    nesting: nest(kept.map(({ path }) => path)),
    check(batch, row) {
      for (const { name, at } of records) {
        const cell = batch.cell(at, row) ?? {};
        if (cellText(cell) !== "{}") throw misfit(name, "a record", cell);
      }
    },
  };
}
