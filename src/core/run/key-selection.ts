import { whereIs } from "../data/batch.js";
import { quote } from "../errors.js";
import type { BoundStep } from "./bound-step.js";

/** A gap is a key like any other. */
export function keyOf(parts: readonly (string | undefined)[]): string {
  return parts.length === 1 ? (parts[0] ?? "") : JSON.stringify(parts);
}

/** Returns what gives the key of a row. */
export function keyReader(step: BoundStep): (row: number) => string {
  const { frame, journal } = step.environment;
  const columns = step.categories(step.keys);
  const parts = columns.map(({ values }) => values);

  /** Rows that belong to nobody would otherwise pass for one busy user. */
  function lackKey(row: number, part: number): undefined {
    if (frame.unkeyed[row] === 1 || journal.rehearsing) return;
    frame.unkeyed[row] = 1;
    if (journal.tally.unkeyed++ > 0) return;
    const { name } = columns[part];
    journal.warn(
      `column ${quote(name)}: ${whereIs(frame.batch.shape.dialect, frame.batch.line(row))} has no key, and all such rows ` +
        `count as one key. To leave them out, put filter '${name} present' first.`,
    );
  }

  if (parts.length === 0) return () => "";
  const [only] = parts;
  if (parts.length === 1) return (row) => only[row] ?? lackKey(row, 0) ?? "";
  return (row) => keyOf(parts.map((part, i) => part[row] ?? lackKey(row, i)));
}
