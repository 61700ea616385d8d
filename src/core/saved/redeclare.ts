import type { InputColumn } from "../data/column.js";
import { TRAITS } from "../data/column-types.js";
import { DECLARATIONS, type DeclaredTypes, isEpoch } from "../data/declared-types.js";
import { PipelineError, quote } from "../errors.js";
import { findColumn } from "../input/match-columns.js";
import { unseenColumn } from "../input/survey.js";

/**
 * A model's columns under the `types` of the run that applies it. A declaration may say how a column is written now,
 * but what the steps were fitted on must keep its type, and they must pick no column that they did not pick then.
 */
export function redeclare(
  saved: readonly InputColumn[],
  types: DeclaredTypes,
  isRead: (name: string) => boolean,
): InputColumn[] {
  const columns = [...saved];
  for (const [name, declared] of Object.entries(types)) {
    const column = findColumn(saved, name);
    const { type } = DECLARATIONS[declared];
    if (column === undefined) {
      columns.push({ ...unseenColumn(name, declared), reserved: true });
    } else if (type === column.type || (TRAITS[column.type].isNumeric && isEpoch({ declared }))) {
      columns[saved.indexOf(column)] = { ...column, declared };
    } else if (isRead(column.name)) {
      throw new PipelineError(
        `types: the steps were fitted on column ${quote(column.name)} as ${column.type}, not ${declared}. ` +
          `Fit again with --types ${column.name}=${declared}.`,
      );
    } else {
      columns[saved.indexOf(column)] = { ...column, type, declared, reserved: true };
    }
  }
  return columns;
}
