import { PipelineError, quote } from "../core/errors.js";
import { columnNamed } from "../core/input/match-columns.js";
import type { Options } from "./options.js";
import type { TableColumn } from "./table.js";

/** The columns that options name. */
export interface Roles {
  readonly target: TableColumn | undefined;
  readonly group: TableColumn | undefined;
  readonly time: TableColumn | undefined;
  readonly foldColumn: TableColumn | undefined;
  readonly keys: readonly TableColumn[];
  readonly excluded: readonly TableColumn[];
}

export function rolesIn(table: readonly TableColumn[], options: Options): Roles {
  const [target, group, time, foldColumn] = (["target", "group", "time", "foldColumn"] as const).map((role) =>
    options[role] === undefined ? undefined : columnNamed(table, options[role], role),
  );
  const [keys, excluded] = (["key", "exclude"] as const).map((role) => [
    ...new Set(options[role]?.map((name) => columnNamed(table, name, role))),
  ]);
  // The key and the time are features too, so they may be excluded as such.
  for (const others of [excluded, [time, ...keys]]) {
    const named = [target, group, foldColumn, ...others].filter((column) => column !== undefined);
    const twice = named.find((column, i) => named.indexOf(column) < i);
    if (twice !== undefined)
      throw new PipelineError(
        `column ${quote(twice.name)} can be only one of the target, the group, the key, the time, the fold column and excluded.`,
      );
  }
  return { target, group, time, foldColumn, keys, excluded };
}
