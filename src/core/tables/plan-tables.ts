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

/** Reads the tables that have not been read yet; undefined if that needed no waiting. */
export function loadTables(plan: Plan): Promise<unknown> | undefined {
  const loading = copiesOf(plan).flatMap((copy) => copy.load(false) ?? []);
  if (loading.length === 0) return undefined;
  const all = Promise.all(loading);
  // A constructor cannot wait for this. The next to ask tries again, and hears of the error.
  all.catch(() => {});
  return all;
}

/** Reads every table again. One that cannot be read stays as it was, and the first such error is thrown at the end. */
export async function reloadTables(plan: Plan): Promise<void> {
  const loading = copiesOf(plan).map(async (copy) => copy.load(true));
  for (const result of await Promise.allSettled(loading)) if (result.status === "rejected") throw result.reason;
}
