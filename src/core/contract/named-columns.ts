// For columns that a step finds by some other option than `columns`.

import type { NumberColumn, TextColumn, ValueColumn } from "../data/column.js";
import { TRAITS } from "../data/column-types.js";
import { quote } from "../errors.js";
import type { StepContext } from "./context.js";

/** Applies `missing` to them, as the engine does to `columns`. */
export function guardGaps<Read extends NumberColumn | TextColumn>(
  step: StepContext,
  columns: Read[],
  missing: string,
): Read[] {
  for (const { name, values } of missing === "error" ? columns : []) {
    step.check((row) => {
      if (values[row] === undefined || Number.isNaN(values[row])) step.reject("the value is missing", name);
    });
  }
  return columns;
}

/** The numeric columns of a step whose option `name` has a setting for each: those, or the ones that `columns` picks of them. */
export function configuredColumns<Setting>(
  step: StepContext,
  { columns, missing }: { readonly columns?: readonly string[] | undefined; readonly missing: string },
  name: string,
  option: Readonly<Record<string, Setting>>,
): (NumberColumn & { readonly setting: Setting })[] {
  const settings = step.byColumn(option);
  if (settings.size === 0) step.fail(`${name} names no column. Give it at least one.`);
  const chosen = columns === undefined ? guardGaps(step, step.numbers([...settings.keys()]), missing) : step.numbers();
  return chosen.map((column) => {
    const setting = settings.get(column.name);
    if (setting === undefined)
      step.fail(`${name} has nothing for column ${quote(column.name)}. Add it there, or take it out of columns.`);
    return { ...column, setting };
  });
}

/** A numeric column that the input of a fitted step may lack, such as its labels or weights. It is then all gaps. */
export function optionalNumbers(step: StepContext, name: string): NumberColumn & ValueColumn {
  const [column] = step.values([name], { lenient: true });
  const { values, type } = column;
  if (TRAITS[type].isNumeric && values instanceof Float64Array) return { ...column, values };
  return step.fail(
    `column ${quote(column.name)} is of type ${type}, not number. To convert it, put cast --type number first.`,
  );
}

/** Weights serve only to learn, so other rows may have any or none. */
export function weightColumn(step: StepContext, name: string): NumberColumn {
  const column = optionalNumbers(step, name);
  step.check((row) => {
    const weight = column.at(row) ?? 0;
    if (step.isTraining(row) && (typeof weight === "string" || weight < 0))
      step.reject(`expected a weight of 0 or more, found ${quote(String(weight))}`, column.name);
  });
  return column;
}
