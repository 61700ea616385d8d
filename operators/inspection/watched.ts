import {
  type ColumnType,
  columnOptions,
  type Options,
  type StepContext,
  TRAITS,
  type Value,
  type ValueColumn,
  valueText,
} from "../../src/core/contract/index.js";

export const watchOptions = { ...columnOptions("all, the target, keys and time too") };

/** A value as JSON would have it. A gap is null. */
export type Shown = number | string | boolean | null;

/** The columns that a step looks at. It turns no row away for what they hold, and later input may lack them. */
export function watched(step: StepContext, { columns, missing }: Options<typeof watchOptions>): ValueColumn[] {
  const chosen = columns !== undefined || missing === "error" ? step.choose("any") : [];
  return step.values(columns === undefined ? step.everyColumn() : chosen, { lenient: true });
}

export function shown(value: Value, type: ColumnType): Shown {
  if (typeof value !== "number") return value ?? null;
  const cell = TRAITS[type].toCell(value);
  return cell instanceof Date ? valueText(value, type) : cell;
}

export function shownRow(columns: readonly ValueColumn[], row: number): Record<string, Shown> {
  return Object.fromEntries(columns.map(({ name, type, at }) => [name, shown(at(row), type)]));
}
