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
  return (receiver) => {
    const batcher = new ObjectBatcher("the table");
    for (let at = 0; at < rows.length && !receiver.done; at += BATCH_ROWS)
      batcher.feed(receiver, rows.slice(at, at + BATCH_ROWS), at + 1);
  };
}

function drive(passes: TablePasses<TableIndex>, feed: TableFeed): TableIndex {
  for (let pass = passes.next(); ; pass = passes.next()) {
    if (pass.done) return pass.value;
    feed(pass.value);
  }
}

function read(source: TableSource, request: TableRequest): TableIndex {
  if (typeof source !== "string") return drive(readTable(request), feedOf(source));
  const file = openTableFile(source, (message) => request.warnings.push(message));
  try {
    return drive(readTable(request), file.feed);
  } finally {
    file.close();
  }
}

/** A step's table as it was last read. */
export class LoadedTable implements TableCopy {
  readonly keys: TableRequest["keys"];
  private index: TableIndex | undefined;
  /** The columns that the step has declared, which every later reading must have. */
  private settled: readonly TableColumn[] | undefined;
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
  load(again: boolean = false): TableIndex {
    if (this.index !== undefined && !again) return this.index;
    const { keys, settled, settings } = this;
    const { table, asOf, columns } = this.options;
    try {
      this.index = read(table.source, { name: table.name, keys, asOf, columns, settled, settings, warnings: [] });
      return this.index;
    } catch (error) {
      if (error instanceof DataError || error instanceof PipelineError)
        error.message = `${this.label}: ${error.message}`;
      throw error;
    }
  }

  /** Saved state may be of a table with other columns than the one in hand, which is then read again. */
  settle(columns: readonly TableColumn[]): void {
    this.settled = columns;
    const own = this.index?.columns;
    if (own === undefined || (own.length === columns.length && own.every((it, at) => canStandFor(it, columns[at]))))
      return;
    this.load(true);
  }
}
