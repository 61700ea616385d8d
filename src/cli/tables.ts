// Where the command finds the tables that steps read, and when it reads them again.
import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import * as z from "zod";
import { listOf } from "../core/contract/options.js";
import { messageOf } from "../core/errors.js";
import type { Plan, PlannedStep } from "../core/spec/plan.js";
import { placeTables, reloadTables, tablesOf } from "../core/tables/plan-tables.js";
import { checkFlags } from "./flags.js";
import { willRead } from "./io/overwriting.js";
import type { Signals } from "./signals.js";
import { say } from "./terminal.js";

export const tablesFlag = {
  tables: listOf(z.string().min(1))
    .optional()
    .describe("The files of the model's lookups, in order. Default: where they were, seen from the model."),
};

function beside(document: string, name: string): string {
  return isAbsolute(name) ? name : join(dirname(document), name);
}

function protect({ steps }: Plan): void {
  for (const { source } of tablesOf(steps)) if (typeof source === "string") willRead(source, "a lookup's table");
}

/** The first `count` steps are those of a pipeline file, which names its tables from its own folder. */
export function findTablesOfPipeline(plan: Plan, path: string, count: number): void {
  for (const table of tablesOf(plan.steps.slice(0, count)))
    if (typeof table.source === "string") table.source = beside(path, table.source);
  protect(plan);
}

/** A model that was printed, or saved by a program, did not know its place, and names them from the working folder. */
export function findTablesOfModel(plan: Plan, path: string, flags: Record<string, unknown> = {}): void {
  for (const table of tablesOf(plan.steps)) {
    const { source } = table;
    if (typeof source === "string" && (existsSync(beside(path, source)) || !existsSync(source)))
      table.source = beside(path, source);
  }
  placeTables(plan, checkFlags(tablesFlag, flags).tables);
  protect(plan);
}

/** Names the tables as seen from the model that is about to be written, so that they can be moved together. */
export function nameTablesFrom(model: string | undefined, steps: readonly PlannedStep[]): void {
  const folder = model === undefined || model === "-" ? "." : dirname(model);
  for (const table of tablesOf(steps)) {
    if (typeof table.written !== "string" || typeof table.source !== "string" || isAbsolute(table.written)) continue;
    table.written = relative(folder, resolve(table.source)).replaceAll(sep, "/");
  }
}

/** A table that has become unreadable must not stop a service that has a good copy. */
export function reloadTablesOnHangUp(plan: Plan, signals: Signals): void {
  if (!tablesOf(plan.steps).some(({ source }) => typeof source === "string")) return;
  signals.onReload(() => {
    for (const error of reloadTables(plan)) say(`warning: ${messageOf(error)} The table stays as it was.`);
  });
}
