import * as z from "zod";
import {
  Box,
  columnName,
  columnNames,
  defineOperator,
  duration,
  is,
  milliseconds,
  type Options,
  quote,
  type StepContext,
  type TextColumn,
  TRAITS,
  timeOption,
  type Value,
} from "../../src/core/contract/index.js";
import type { Operator } from "../../src/core/contract/operator.js";
import type { BoundStep } from "../../src/core/run/bound-step.js";
import { RowsInCode, tableOption } from "../../src/core/tables/table.js";
import { LoadedTable } from "./loaded-table.js";
import { canStandFor, joinKey, type TableColumn, type TableIndex } from "./table-index.js";

const options = {
  table: tableOption((step, settings) => new LoadedTable(step, settings)).describe(
    "A file in any format that is read, or a list of rows.",
  ),
  on: columnNames.optional().describe("The keys, each column or column=tableColumn. Default: the pipeline's key."),
  columns: columnNames.optional().describe("The table's columns to append. Default: all but the keys and asOf."),
  prefix: z.string().default("").describe("Put this before their names."),
  asOf: columnName.optional().describe("The table's column that says from when each of its rows holds."),
  ttl: duration.optional().describe("With asOf, use no version that is older than this."),
  unknown: z.enum(["missing", "drop", "error"]).default("missing").describe("What to do with a row that has no match."),
  ...timeOption,
};

type LookupOptions = Options<typeof options>;

/** What saved state knows of the table that its rows were last looked up in. */
interface TableRecord {
  readonly columns: readonly TableColumn[];
  readonly rows: number;
  readonly fingerprint: string;
}

const isColumn = is.record<TableColumn>({
  name: is.text,
  path: is.list(is.text),
  type: (type) => Object.hasOwn(TRAITS, String(type)),
});
const isRecord = is.record<TableRecord>({ columns: is.list(isColumn), rows: is.count, fingerprint: is.text });

function recordOf({ columns, rows, fingerprint }: TableIndex): TableRecord {
  return { columns, rows, fingerprint };
}

/** Gives the row of the table that a row of the stream matches, or -1. */
function matcher(
  step: StepContext,
  keys: readonly TextColumn[],
  { asOf, ttl }: LookupOptions,
): (index: TableIndex, row: number) => number {
  const times = asOf === undefined ? undefined : step.time().values;
  const oldest = ttl === undefined ? Number.POSITIVE_INFINITY : milliseconds(ttl);
  const partOf = ({ spellings }: TableIndex, at: number, row: number): string | undefined => {
    const category = keys[at].values[row];
    return category && spellings[at](category);
  };
  return (index: TableIndex, row: number): number => {
    // Most keys are spelt alike on both sides.
    let key = keys.length === 1 ? index.keys.find(keys[0].values[row] ?? "") : -1;
    if (key < 0) key = index.keys.find(joinKey(keys.map((_, at) => partOf(index, at, row))));
    if (key < 0) return -1;
    return index.versions === undefined || times === undefined ? key : index.versions.asOf(key, times[row], oldest);
  };
}

const declared = /* @__PURE__ */ defineOperator({
  name: "Lookup",
  summary: "Appends the columns of a table's matching row, as it was at the row's time if need be.",
  notes: `Two rows of the table with one key are an error, unless \`asOf\` names its column of times. A row then gets the
latest version at or before its own time, as from pandas' \`merge_asof\`, so a backfill sees only what was known then.

The table is read whole, before any row. Saved state holds its name and fingerprint, not its rows: a changed table is used,
with a notice, and SIGHUP reads it again. A name is relative to the pipeline file.`,
  learns: "nothing",
  options,
  positional: "table",
  validate: ({ asOf, ttl, time }) =>
    asOf === undefined && (ttl ?? time) !== undefined
      ? `${ttl === undefined ? "time" : "ttl"} needs asOf, the table's column of times.`
      : undefined,
  example: {
    params: {
      table: [{ id: "ann", since: "2024-01-02", plan: "pro" }],
      on: "user=id",
      asOf: "since",
    },
    settings: { time: "time" },
    input: ["time,user", "2024-01-01,ann", "2024-01-02,ann", "2024-01-03,bob"],
    output: ["time,user,plan", "2024-01-01,ann,", "2024-01-02,ann,pro", "2024-01-03,bob,"],
  },
  create(step: StepContext, given) {
    const { step: planned, environment } = step as BoundStep;
    const table = given.table.copyFor(planned, environment.settings);
    const keys = step.categories(table.keys.map(({ own }) => own));
    const match = matcher(step, keys, given);
    const record = step.learnt("table", new Box<TableRecord | undefined>(undefined, isRecord));
    if (given.unknown === "error") step.rejectsRows();
    let inUse: TableIndex | undefined;
    let values: readonly (readonly Value[])[] = [];

    const turnTo = (index: TableIndex): void => {
      const before = record.value ?? index;
      const change = `rows: ${before.rows} then, ${index.rows} now; fingerprint ${index.fingerprint.slice(0, 8)}`;
      if (before.fingerprint !== index.fingerprint)
        step.warn(`${given.table.name} has changed (${change}). It is used as it is now.`);
      for (const warning of index.warnings) step.warn(warning);
      record.value = { ...recordOf(index), columns: before.columns };
      values = before.columns.map(
        (column) =>
          index.values[index.columns.findIndex((own) => canStandFor(own, column))] ??
          step.fail(`${given.table.name} no longer has a column ${quote(column.name)} of type ${column.type}.`),
      );
      inUse = index;
    };
    const refuse = (row: number): never => {
      const key = keys.map(({ name, values }) => `${name} ${quote(values[row] ?? "")}`).join(", ");
      return step.reject(`${given.table.name} has no row${key && ` for ${key}`}${given.asOf ? " at this time" : ""}`);
    };

    return {
      bind(out) {
        record.value ??= recordOf(table.load());
        const { columns } = record.value;
        table.settle(columns);
        const outputs = columns.map(({ name, path: [first, ...rest], type }) => {
          if (step.columns.some((column) => column.name === given.prefix + name))
            step.fail(`the rows have a column ${quote(given.prefix + name)} already. Give a prefix, or fewer columns.`);
          return out.append(given.prefix + name, { type, from: keys, path: [given.prefix + first, ...rest] });
        });
        const drop = given.unknown === "drop" ? out.dropper() : undefined;
        return (row) => {
          const index = table.load();
          if (index !== inUse) turnTo(index);
          const found = match(index, row);
          if (found < 0 && given.unknown === "error") refuse(row);
          if (found < 0) drop?.();
          for (let at = 0; at < outputs.length; at++) outputs[at].set(row, found < 0 ? undefined : values[at][found]);
        };
      },
      describe: () => ({
        ...(typeof given.table.written === "string" && { table: given.table.written }),
        rows: record.value?.rows,
        fingerprint: record.value?.fingerprint,
      }),
    };
  },
});

function withOwnRows(params: { readonly table?: unknown } = {}, name?: string): unknown {
  const table = Array.isArray(params.table) ? new RowsInCode(params.table) : params.table;
  return declared({ ...params, table } as never, name);
}

export const lookup = /* @__PURE__ */ Object.assign(withOwnRows, {
  definition: declared.definition,
}) as Operator<typeof options, "Lookup">;
