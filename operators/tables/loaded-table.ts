import { openTableFile } from "#table-file";
import { BATCH_ROWS } from "../../src/core/data/batch.js";
import { DataError, PipelineError } from "../../src/core/errors.js";
import type { PlannedStep } from "../../src/core/spec/plan.js";
import type { Settings } from "../../src/core/spec/settings.js";
import type { Table, TableCopy, TableFeed, TableSource } from "../../src/core/tables/table.js";
import { ObjectBatcher } from "../../src/library/object-source.js";
import { readTable, type TablePasses, type TableRequest } from "./read-table.js";
import { canStandFor, type TableColumn, type TableIndex } from "./table-index.js";

/** The options that say what to read. */
interface Reading {
  readonly table: Table;
  readonly on?: readonly string[];
  readonly asOf?: string;
  readonly columns?: readonly string[];
}

function keysOf({ on }: Reading, { key = [] }: Settings): TableRequest["keys"] {
  if (on === undefined) return key.map((name) => ({ own: name, theirs: name }));
  return on.map((item) => {
    const [, own = item, theirs = item] = /^(.+?)=(.+)$/s.exec(item) ?? [];
    return { own, theirs };
  });
}

function feedOf(rows: readonly object[]): TableFeed {
  if (rows.length === 0)
    throw new PipelineError(
      "the table has no rows. Those that a program gave are not saved: " +
        "give them again as { tables: [rows] }, or name a file with --tables.",
    );
  return (receiver): undefined => {
    const batcher = new ObjectBatcher("the table");
    for (let at = 0; at < rows.length && !receiver.done; at += BATCH_ROWS)
      batcher.feed(receiver, rows.slice(at, at + BATCH_ROWS), at + 1);
  };
}

/** Feeds each pass in turn, and returns a promise only if the feed does. */
function drive(passes: TablePasses<TableIndex>, feed: TableFeed): TableIndex | Promise<TableIndex> {
  for (;;) {
    const { done, value } = passes.next();
    if (done) return value;
    const feeding = feed(value);
    if (feeding !== undefined) return feeding.then(() => drive(passes, feed));
  }
}

function read(source: TableSource, request: TableRequest): TableIndex | Promise<TableIndex> {
  if (typeof source !== "string") return drive(readTable(request), feedOf(source));
  const file = openTableFile(source, (message) => request.warnings.push(message));
  let result: TableIndex | Promise<TableIndex> | undefined;
  try {
    result = drive(readTable(request), file.feed);
    return result instanceof Promise ? result.finally(file.close) : result;
  } finally {
    if (!(result instanceof Promise)) file.close();
  }
}

/** A step's table as it was last read. */
export class LoadedTable implements TableCopy {
  readonly keys: TableRequest["keys"];
  index: TableIndex | undefined;
  /** The columns that the step has declared, which every later reading must have. */
  private settled: readonly TableColumn[] | undefined;
  private loading: Promise<void> | undefined;
  private readonly options: Reading;
  private readonly label: string;

  constructor(
    { options, label }: PlannedStep,
    private readonly settings: Settings,
  ) {
    [this.options, this.label] = [options as unknown as Reading, label];
    this.keys = keysOf(this.options, settings);
    if (this.keys.length === 0 && this.options.asOf === undefined)
      throw new PipelineError(`${label}: it needs the columns to match. Name them with on (--on).`);
  }

  /** Until a new reading has succeeded, the last one stands. */
  load(again: boolean): Promise<void> | undefined {
    if (this.loading !== undefined) return again ? this.loading.then(() => this.load(true)) : this.loading;
    if (this.index !== undefined && !again) return undefined;
    const { keys, settled, settings } = this;
    const { table, asOf, columns } = this.options;
    const adopt = (index: TableIndex): undefined => {
      this.index = index;
    };
    const explain = (error: unknown): never => {
      if (error instanceof DataError || error instanceof PipelineError)
        error.message = `${this.label}: ${error.message}`;
      throw error;
    };
    try {
      const index = read(table.source, { name: table.name, keys, asOf, columns, settled, settings, warnings: [] });
      if (!(index instanceof Promise)) return adopt(index);
      this.loading = index.then(adopt, explain).finally(() => {
        this.loading = undefined;
      });
      // `require` and `settle` cannot wait for it.
      this.loading.catch(() => {});
      return this.loading;
    } catch (error) {
      return explain(error);
    }
  }

  /** The table, which is read now if it has not been. */
  require(): TableIndex {
    this.load(false);
    if (this.index !== undefined) return this.index;
    throw new PipelineError(
      `${this.label}: ${this.options.table.name} is still being read. First await pipeline.ready().`,
    );
  }

  /** Saved state may be of a table with other columns than the one in hand, which is then read again. */
  settle(columns: readonly TableColumn[]): void {
    this.settled = columns;
    const own = this.index?.columns;
    if (own === undefined || (own.length === columns.length && own.every((it, at) => canStandFor(it, columns[at]))))
      return;
    this.index = undefined;
    this.load(false);
  }
}
