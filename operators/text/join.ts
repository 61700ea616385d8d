import * as z from "zod";
import {
  type Column,
  holdsText,
  type Outputs,
  type RowFunction,
  type StepContext,
  type TextColumn,
} from "../../src/core/contract/index.js";

export const separatorOption = { separator: z.string().default("_").describe("What to put between the values.") };

/** Text as it stands, and anything else as a category, so that 2.0 and 2 join alike. */
export function readParts(step: StepContext, columns: readonly Column[]): TextColumn[] {
  return columns.flatMap((column) => (holdsText(column.type) ? step.texts([column]) : step.categories([column])));
}

/** Appends a column for each group, with its values joined. A group that has no name is called `{a}__{b}`. */
export function joinGroups(
  out: Outputs,
  groups: Iterable<readonly TextColumn[]>,
  separator: string,
  names: readonly string[] = [],
): RowFunction {
  const joins = Array.from(groups, (from, i) => ({
    parts: from.map(({ values }) => values),
    result: out.append(names[i] ?? from.map(({ name }) => name).join("__"), { type: "text", from }),
  }));
  return (row) => {
    for (const { parts, result } of joins) {
      let joined = parts[0][row] ?? "null";
      for (let i = 1; i < parts.length; i++) joined += separator + (parts[i][row] ?? "null");
      result.set(row, joined);
    }
  };
}
