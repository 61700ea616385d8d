import { PipelineError } from "../errors.js";
import type { Plan, PlannedStep } from "../spec/plan.js";
import { Table, type TableCopy, type TableSource } from "./table.js";

/** The tables that some steps read, in order. */
export function tablesOf(steps: readonly PlannedStep[]): Table[] {
  return steps.flatMap(({ options: { table } }) => (table instanceof Table ? [table] : []));
}

function copiesOf({ steps, settings }: Plan): TableCopy[] {
  return steps.flatMap((step) => tablesOf([step]).map((table) => table.copyFor(step, settings)));
}

/** Says where the tables are now. An undefined one is where it was. */
export function placeTables({ steps }: Plan, sources: readonly (TableSource | undefined)[] | undefined): void {
  if (sources === undefined) return;
  const tables = tablesOf(steps);
  if (!Array.isArray(sources) || sources.length !== tables.length)
    throw new PipelineError(`tables: expected a list of ${tables.length}, one for each step that reads a table.`);
  for (const [at, source] of sources.entries()) {
    if (source !== undefined && typeof source !== "string" && !Array.isArray(source))
      throw new PipelineError(`tables: item ${at + 1} is neither a file's name nor an array of rows.`);
    tables[at].source = source ?? tables[at].source;
  }
}

/** Reads the tables that have not been read yet. */
export function loadTables(plan: Plan): void {
  for (const copy of copiesOf(plan)) copy.load(false);
}

/** Reads every table again. One that cannot be read stays as it was, and its error is among those returned. */
export function reloadTables(plan: Plan): unknown[] {
  return copiesOf(plan).flatMap((copy) => {
    try {
      copy.load(true);
      return [];
    } catch (error) {
      return [error];
    }
  });
}
